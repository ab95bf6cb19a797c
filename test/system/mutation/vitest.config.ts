// Runs the generated tests alone, on the mutant whose number is in MUTANT. No file is changed.
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { sourceAliases } from '../../support/source-aliases.js';
import { mutate } from './mutant.js';
import { mutants } from './mutants.js';

const mutant = mutants[Number(process.env.MUTANT)];

/** The tests of the contracts are the quickest, and their file has the shortest name. */
class QuickestFirst extends BaseSequencer {
  override async sort(files) {
    return files.toSorted((a, b) => a.moduleId.length - b.moduleId.length);
  }
}

export default defineConfig({
  root: fileURLToPath(new URL('../../..', import.meta.url)),
  resolve: { alias: sourceAliases },
  plugins: [
    {
      name: 'mutate',
      enforce: 'pre',
      transform: (code, id) => (mutant && id.endsWith(mutant.file) ? mutate(code, mutant) : null),
    },
  ],
  test: {
    include: ['generated/**/*.test.ts'],
    bail: 1,
    isolate: false,
    pool: 'threads',
    fileParallelism: false,
    sequence: { sequencer: QuickestFirst },
    testTimeout: 600_000,
  },
});
