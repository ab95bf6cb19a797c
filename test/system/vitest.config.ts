// Tests that need more than the checkout: kernel trees, gcc, a browser, the packed package.
import { defineConfig } from 'vitest/config';
import { sourceAliases } from '../support/source-aliases.js';

export default defineConfig({
  resolve: { alias: sourceAliases },
  test: {
    include: ['test/system/**/*.test.ts'],
    fileParallelism: false,
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
