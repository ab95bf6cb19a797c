// Damaged input gives a spec or a diagnostic. test/system/fuzz.test.ts takes it on to the compiler.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { loadSpec } from '../../generator/cli/load.js';
import { Diagnostics, InputError } from '../../generator/diagnostics.js';
import { diffSpecs } from '../../generator/diff/index.js';
import { parseBlocks } from '../../generator/read/markdown/remark.js';
import { specSchema } from '../../generator/spec/schemas.js';
import { fileWith } from '../read/support.js';
import { mutate } from './mutate.js';

const CASES = Number(process.env.FUZZ_CASES ?? 150);

function positionsIn(value: unknown): { line: number; column: number }[] {
  if (typeof value !== 'object' || value === null) return [];
  const inner = Object.values(value).flatMap(positionsIn);
  return 'line' in value && 'column' in value ? [value, ...inner] : inner;
}

test.each(['fuzz/pin.rst', 'fuzz/pin.md', 'fuzz/tally.c', 'fuzz/ring.h', 'kernel-doc/pin.h'])(
  'mutants of %s',
  async (sample) => {
    const text = readFileSync(new URL(`../fixtures/${sample}`, import.meta.url), 'utf8');
    const path = fileWith(basename(sample), text);
    const flags = { 'no-errata': true };
    const original = await loadSpec([path], flags, new Diagnostics());
    let read = 0;
    for (let seed = 0; seed < CASES; seed++) {
      const mutant = mutate(text, seed);
      writeFileSync(path, mutant);
      const log = new Diagnostics();
      const result = await loadSpec([path], flags, log).catch((error) => {
        if (error instanceof InputError) return error;
        throw new Error(`seed ${seed} crashed`, { cause: error });
      });
      const lines = mutant.split('\n').length;
      const misplaced = positionsIn([result, log.warnings]).filter(
        ({ line, column }) => !(line >= 1 && line <= lines && column >= 1),
      );
      expect(misplaced, `seed ${seed}`).toEqual([]);
      if (result instanceof InputError) continue;
      read++;
      const stored = specSchema.safeParse(JSON.parse(JSON.stringify(result)));
      expect(stored.error, `seed ${seed}`).toBeUndefined();
      expect(diffSpecs(result, stored.data), `seed ${seed}`).toEqual([]);
      diffSpecs(original, result);
    }
    expect(read).toBeGreaterThan(CASES / 2);
  },
);

test('Markdown is read in pieces as it is read whole', () => {
  const page = readFileSync(new URL('../fixtures/fuzz/pin.md', import.meta.url), 'utf8');
  const text = `See [the end] and [this][Far  Away].\n\n<!--\n\nA\n\n-->\n\n${page}\n[the end]: x\n[far away]: y\n`;
  const starts = (nodes) =>
    JSON.stringify(nodes, (key, value) => (key === 'end' ? undefined : value));
  for (let seed = 0; seed < CASES / 5; seed++) {
    const mutant = mutate(text, seed);
    expect(starts(parseBlocks(mutant, 1 + (seed % 20))), `seed ${seed}`).toBe(
      starts(parseBlocks(mutant, Infinity)),
    );
  }
});
