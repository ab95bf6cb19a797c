// One kernel API twice over: as a generated module, and as clang's wasm32 build of the same source.
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import * as runtime from 'krefgen/runtime';
import { compile, FREE_FROM, hexOf, instantiate, sharedMemory } from './wasm.js';

const SHIM = fileURLToPath(new URL('../../fixtures/kernel-shim/wasm.h', import.meta.url));
const REAL =
  /^linux\/(?:list|rculist|llist|poison|refcount|rcuref|lockref|rbtree|seqlock)(?:_\w+)?\.h$/;
const BYTES = 2048;

const keyOf = (view) => runtime.C.Int32.load(view, 12);
const CALLBACKS = {
  compare: (a, b) => keyOf(a) - keyOf(b),
  less: (a, b) => keyOf(a) < keyOf(b),
  nothing() {},
};

function holderWord() {
  const lock = runtime.Spinlock.at(new SharedArrayBuffer(4));
  runtime.spin_lock(lock);
  const word = lock.words[0];
  runtime.spin_unlock(lock);
  return word;
}

function buildInClang(tree, inputs, folder) {
  const texts = new Set(inputs.map((path) => readFileSync(path, 'utf8')));
  for (const text of texts) {
    for (const [, name] of text.matchAll(/#include <(.+)>/g)) {
      const [real, copy] = [join(tree, 'include', name), join(folder, name)];
      mkdirSync(dirname(copy), { recursive: true });
      // The shim is all that the other headers would have given.
      if (!REAL.test(name) || !existsSync(real)) writeFileSync(copy, '');
      else copyFileSync(real, copy);
      texts.add(readFileSync(copy, 'utf8'));
    }
  }
  writeFileSync(join(folder, 'all.c'), inputs.map((path) => `#include "${path}"\n`).join(''));
  return compile(folder, '-w', '-O1', `-DHOLDER=${holderWord()}`, '-include', SHIM, '-I.', 'all.c');
}

/** An argument is a number, a truth value, null, the name of a callback, or a view from `place`. */
export class Twins {
  called = new Set();
  warnings = { ours: 0, theirs: 0 };
  buffer = sharedMemory().buffer;
  history = [];
  end = FREE_FROM;

  constructor(module, tree, inputs, folder) {
    this.module = module;
    this.theirs = instantiate(buildInClang(tree, inputs, folder), {
      warned: () => this.warnings.theirs++,
    });
  }

  clear() {
    for (const { buffer } of [this, this.theirs]) new Uint8Array(buffer, FREE_FROM, BYTES).fill(0);
    [this.end, this.history] = [FREE_FROM, []];
  }

  /** `count` new objects of a class of the module's or the runtime's. */
  place(name, count = 1) {
    const type = this.module[name] ?? runtime[name] ?? runtime.C[name];
    return Array.from({ length: count }, () => type.at(this.buffer, (this.end += 32)));
  }

  /** Writes one word on both sides, as the code around the API would. */
  poke(view, offset, value) {
    for (const { buffer } of [this, this.theirs])
      new Int32Array(buffer, view.byteOffset + offset)[0] = value;
  }

  call(name, ...args) {
    const { exports } = this.theirs;
    const asNumber = (value) => (value?.byteOffset ?? Number(value ?? 0)) | 0;
    const numbers = args.map((arg) =>
      typeof arg === 'string' ? exports[`${arg}_pointer`]() : asNumber(arg),
    );
    this.history.push(`${name}(${numbers})`);
    const expected = asNumber(exports[name](...numbers));
    const handler = runtime.setRefcountHandler(() => this.warnings.ours++);
    const result = this.module[name](
      ...args.map((arg) => (typeof arg === 'string' ? CALLBACKS[arg] : arg)),
    );
    runtime.setRefcountHandler(handler);
    const ours = [asNumber(result), this.warnings.ours, hexOf(this.buffer, BYTES)];
    const theirs = [expected, this.warnings.theirs, hexOf(this.theirs.buffer, BYTES)];
    if (String(ours) !== String(theirs)) expect(ours, this.history.join('; ')).toEqual(theirs);
    this.called.add(name);
    return result;
  }
}
