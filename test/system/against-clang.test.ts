// Random C, translated and run, must give the results and the bytes that clang's wasm32 build gives.
import { describe, expect, test } from 'vitest';
import { folderWith, moduleOf, typeErrors } from '../generator/support.js';
import { seededBelow } from '../support/random.js';
import { HELPERS, randomFunction } from './clang/random-functions.js';
import { PRELUDE, randomStructs } from './clang/random-structs.js';
import { compile, FREE_FROM, hexOf, instantiate, sharedMemory } from './clang/wasm.js';

const SEEDS = (process.env.SEEDS ?? '1 2').split(' ').map(Number);
const EDGES = [0, 1, -1, 2, 255, 2 ** 31 - 1, -(2 ** 31), 12345];
const WIDE = [0n, 1n, 2n ** 32n, 2n ** 63n, 2n ** 64n - 1n, 0x123456789abcdefn];

/** clang calls this for a product that may overflow, and has no library for wasm32 here. */
const MULTIPLY = `unsigned __int128 __multi3(unsigned __int128 a, unsigned __int128 b) {
  unsigned __int128 sum = 0;
  for (; b; b >>= 1, a <<= 1) if (b & 1) sum += a;
  return sum;
}`;

async function both(source) {
  const folder = folderWith({ 'lab.c': source, 'multiply.c': MULTIPLY });
  const theirs = instantiate(compile(folder, '-w', '-O0', 'lab.c', 'multiply.c'));
  const { exports, text, warnings } = await moduleOf({ 'lab.h': source });
  expect(warnings).toEqual([]);
  expect(await typeErrors(folderWith({ 'lab.ts': text }))).toEqual([]);
  return { theirs, ours: { exports, buffer: sharedMemory().buffer } };
}

/** Follows a path such as `m1.m4[2]` through a view's accessors. Gives what holds it, and its key. */
function slotOf(view, path, source) {
  let [holder, key] = [{ view }, 'view'];
  for (const [, name, indices] of path.matchAll(/(\w+)((?:\[\d\])*)/g)) {
    [holder, key] = [holder[key], name];
    const all = indices.match(/\d/g) ?? [];
    if (all.length > 1) return undefined;
    if (!all[0]) continue;
    const element = holder[key](Number(all[0]));
    [holder, key] = 'value' in element ? [element, 'value'] : [{ element }, 'element'];
  }
  expect(key in holder, source).toBe(true);
  return [holder, key];
}

describe.each(SEEDS)('seed %i', (seed) => {
  test('300 structs have the sizes, alignments and member bits that clang gives them', async () => {
    const structs = randomStructs(seededBelow(seed), 300);
    const probes = structs.map(({ type, leaves }, n) => {
      const cases = leaves.map(({ path }, at) => `case ${at}: p->${path} = v; return p->${path};`);
      return `${structs[n].source}
        int lab_size${n}(void) { return sizeof(${type}) * 64 + _Alignof(${type}); }
        long long lab_set${n}(${type} *p, int at, long long v) { switch (at) { ${cases.join(' ')} } return 0; }`;
    });
    const { theirs, ours } = await both([PRELUDE, ...probes].join('\n'));
    for (const [n, { source, view, leaves }] of structs.entries()) {
      const View = ours.exports[view];
      const shape = theirs.exports[`lab_size${n}`]();
      expect([View.size, View.align, ours.exports[`lab_size${n}`]()], source).toEqual([
        shape >> 6,
        shape & 63,
        shape,
      ]);
      const own = View.at(ours.buffer, FREE_FROM);
      for (const [at, { path }] of leaves.entries()) {
        for (const { buffer } of [theirs, ours])
          new Uint8Array(buffer, FREE_FROM, View.size).fill(0x55);
        const value = theirs.exports[`lab_set${n}`](FREE_FROM, at, -0x123456789abcdefn);
        const expected = [value, hexOf(theirs.buffer, View.size)];
        const stored = ours.exports[`lab_set${n}`](own, at, -0x123456789abcdefn);
        expect([stored, hexOf(ours.buffer, View.size)], `${path} of ${source}`).toEqual(expected);
        const slot = slotOf(own, path, source);
        if (slot)
          expect(BigInt.asIntN(64, BigInt(slot[0][slot[1]])), `${path} of ${source}`).toBe(value);
      }
    }
  });

  test('300 functions give the same results, and leave the same bytes', async () => {
    const below = seededBelow(seed);
    const structs = randomStructs(below, 40);
    const functions = Array.from({ length: 300 }, (_, n) => {
      const struct = structs[below(structs.length)];
      return { struct, source: randomFunction(below, `lab_${n}`, struct) };
    });
    const sources = [PRELUDE, HELPERS, ...[...structs, ...functions].map(({ source }) => source)];
    const { theirs, ours } = await both(sources.join('\n'));
    for (const [n, { struct, source }] of functions.entries()) {
      const View = ours.exports[struct.view];
      const places = [FREE_FROM, FREE_FROM + 256, FREE_FROM + 256 + View.size];
      const views = [ours.exports.Common, View, View].map((type, at) =>
        type.at(ours.buffer, places[at]),
      );
      const bytes = 256 + 2 * View.size;
      for (const { buffer } of [theirs, ours]) new Uint8Array(buffer, FREE_FROM, bytes).fill(0);
      for (let round = 0; round < 12; round++) {
        const args = [EDGES[below(EDGES.length)], WIDE[below(WIDE.length)]];
        const expected = [
          BigInt.asUintN(64, theirs.exports[`lab_${n}`](...places, ...args)),
          hexOf(theirs.buffer, bytes),
        ];
        const result = ours.exports[`lab_${n}`](...views, ...args);
        expect([result, hexOf(ours.buffer, bytes)], `${struct.source}\n${source}\n${args}`).toEqual(
          expected,
        );
      }
    }
  });
});
