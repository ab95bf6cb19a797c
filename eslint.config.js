import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Keeps a folder from importing anything but what `allowed` matches. */
const importsOnly = (files, allowed, message) => ({
  files,
  rules: {
    'no-restricted-imports': ['error', { patterns: [{ regex: `^(?!${allowed})`, message }] }],
  },
});

export default defineConfig(
  { ignores: ['dist/', '.cache/', '**/dist/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['generator/**/*.ts', 'runtime/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  // Translated C declares its variables where the C does, each starting at zero.
  { files: ['generated/*/*.ts'], rules: { 'no-useless-assignment': 'off' } },
  importsOnly(
    ['runtime/kernel/**'],
    '\\./|\\.\\./(?!check/|handles/|\\.\\./gen)',
    'The kernel layer stands alone.',
  ),
  importsOnly(
    ['runtime/check/**'],
    '\\./|\\.\\./(?!handles/|\\.\\./gen)',
    'The checker needs only the kernel layer.',
  ),
  importsOnly(
    ['runtime/handles/**'],
    '\\./|\\.\\./(?!check/|\\.\\./generator/)',
    'Handles need only the kernel layer and generated/.',
  ),
);
