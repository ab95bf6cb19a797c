// test/fixtures/released/850ebb3 is what that release generated from the files in input/. It is
// never regenerated: Vitest runs its own tests where they lie, and these call it as a user would.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { INIT_LIST_HEAD, IS_ERR, ListHead, PTR_ERR, same } from 'krefgen/runtime';
import * as committed from '../fixtures/released/850ebb3/pin.js';
import { folderWith, krefgen, ROOT, typeErrors } from './support.js';

const RELEASED = join(ROOT, 'test/fixtures/released');

async function regenerated(...inputs) {
  const folder = folderWith();
  const paths = inputs.map((name) => join(RELEASED, name));
  const { status, stderr } = await krefgen(folder, 'generate', ...paths, '--out', '.');
  expect(status, stderr).toBe(0);
  return import(join(folder, 'pin.ts'));
}

describe.each([
  ['as it was committed', () => committed],
  ['from its version 1 spec', () => regenerated('850ebb3/spec.json')],
  ['from its header', () => regenerated('input/pin.h')],
])('a program on the module, %s', (_, load) => {
  test('links objects from byte 0 on, and gets error pointers and out-parameters', async () => {
    const { Peg, Rail, pin_first, pin_mark, pin_push, pin_take_all } = await load();
    const buffer = new SharedArrayBuffer(128);
    const [first, second, rail] = [Peg.at(buffer, 0), Peg.at(buffer, 32), Rail.at(buffer, 64)];
    pin_push(rail, first);
    pin_push(rail, second);
    const top = pin_take_all(rail);
    expect([top.byteOffset, top.next.byteOffset, top.next.next]).toEqual([32, 0, null]);
    expect([IS_ERR(top), IS_ERR(top.next), PTR_ERR(pin_take_all(rail))]).toEqual([
      false,
      false,
      -2,
    ]);

    const before = { value: 7 };
    expect([pin_mark(first, 1, before), before.value]).toEqual([2 ** 32 - 1, 0]);
    expect(() => pin_mark(first, 2, before)).toThrow('index 2 is outside an array of 2');

    const head = ListHead.at(buffer, 96);
    INIT_LIST_HEAD(head);
    expect(same(pin_first(head, first), first)).toBe(true);
  });
});

test('the committed output still compiles strictly', async () => {
  const folder = folderWith();
  cpSync(join(RELEASED, '850ebb3'), folder, { recursive: true });
  expect(await typeErrors(folder)).toEqual([]);
});
