// Modules generated from Linux 6.12's headers, beside clang's wasm32 build of the same source.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { folderWith, krefgen, runGeneratedTests, typeErrors } from '../generator/support.js';
import { seededBelow } from '../support/random.js';
import { APIS } from './clang/call-sequences.js';
import { Twins } from './clang/twins.js';
import { kernelTree } from './support/kernel-trees.js';

const [SEQUENCES, STEPS] = [100, 120];
const NO_CHOICE = Symbol('no object suits this call');
const output = folderWith();

describe.each(Object.keys(APIS))('%s.h', (name) => {
  const folder = join(output, name);
  let inputs, module, documented;

  beforeAll(async () => {
    inputs = [`include/linux/${name}.h`, `lib/${name}.c`]
      .map((path) => join(kernelTree('6.12'), path))
      .filter(existsSync);
    const { status, stderr } = await krefgen(output, 'generate', ...inputs, '--out', name);
    expect(status, stderr).toBe(0);
    expect(stderr).not.toMatch(/unknown-layout|missing-include|bad-directive/);
    const [file] = readdirSync(folder).filter((each) => /^\w+\.ts$/.test(each));
    expect(file).toBe(`${name === 'rbtree' ? 'rb' : name}.ts`);
    module = await import(join(folder, file));
    const { symbols } = JSON.parse(readFileSync(join(folder, 'spec.json'), 'utf8'));
    documented = symbols.filter(({ kind }) => kind === 'function').map((symbol) => symbol.name);
  });

  test('every documented function is emitted', () => {
    expect(documented.length).toBeGreaterThan(5);
    expect(documented.filter((each) => typeof module[each] !== 'function')).toEqual([]);
  });

  test('each is called in seeded sequences, with the results, warnings and bytes of the C', () => {
    const twins = new Twins(module, kernelTree('6.12'), inputs, folderWith());
    const below = seededBelow(9);
    const pick = (list) => {
      if (list.length === 0) throw NO_CHOICE;
      return list[below(list.length)];
    };
    let calls = 0;
    for (let sequence = 0; sequence < SEQUENCES; sequence++) {
      twins.clear();
      const steps = APIS[name](twins, pick);
      for (let step = 0; step < STEPS; step++) {
        try {
          pick(steps)();
        } catch (error) {
          if (error !== NO_CHOICE) throw error;
        }
      }
      calls += twins.history.length;
    }
    console.log(`${name}.h: ${documented.length} documented functions, ${calls} calls`);
    expect(documented.filter((each) => !twins.called.has(each))).toEqual([]);
  });
});

test('all the modules compile strictly, and pass their own tests', async () => {
  expect(await typeErrors(output)).toEqual([]);
  const { passed, failed } = await runGeneratedTests(output);
  expect(failed).toEqual([]);
  expect(passed.length).toBeGreaterThan(50);
});
