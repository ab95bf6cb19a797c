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

/** The folders of generator/, in the order in which a document goes through them. */
const STAGES = 'spec c read extract ir primitives plan emit verify diff eslint cli'.split(' ');

const importsNoLaterStage = (stage, index) => {
  const later = STAGES.slice(index + 1).join('|');
  const message = `generator/${stage} imports only from the stages before it.`;
  // A stage may have an inner folder of a later one's name, so the depth must be right.
  const from = (depth) => ({
    files: [`generator/${stage}/${'*/'.repeat(depth - 1)}*.ts`],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: `^(\\.\\./){${depth}}(${later})/`, message }] },
      ],
    },
  });
  return [1, 2, 3].map(from);
};

export default defineConfig(
  { ignores: ['dist/', '.cache/', '**/dist/', 'test/fixtures/released/'] },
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
  {
    files: ['generated/*/*.ts'],
    rules: { 'no-useless-assignment': 'off', '@typescript-eslint/no-unused-vars': 'off' },
  },
  ...STAGES.slice(0, -1).map(importsNoLaterStage),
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
