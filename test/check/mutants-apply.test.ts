// The mutation run itself is a system test. This tells at once when a change leaves it behind.
import { readFileSync } from 'node:fs';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { mutate } from '../system/mutation/mutant.js';
import { mutants } from '../system/mutation/mutants.js';

test.each(mutants)('$name applies, and changes the code', (mutant) => {
  const source = readFileSync(mutant.file, 'utf8');
  const compiled = (code: string) => transformSync(code, { loader: 'ts' }).code;
  expect(compiled(mutate(source, mutant))).not.toBe(compiled(source));
});
