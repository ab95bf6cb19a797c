import { configDefaults, defineConfig } from 'vitest/config';
import { sourceAliases } from './test/support/source-aliases.js';

export default defineConfig({
  resolve: { alias: sourceAliases },
  test: {
    exclude: [...configDefaults.exclude, 'test/system/**', '.cache/**', 'dist/**', 'examples/**'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
