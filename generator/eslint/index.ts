// krefgen/eslint: the prohibitions of a spec as lint rules. Every name here is public for good.
import { readFileSync } from 'node:fs';
import type { Linter, Rule } from 'eslint';
import { packaged } from '../package-root.js';
import { noForbiddenArgument } from './no-forbidden-argument.js';
import { noUncheckedResult } from './no-unchecked-result.js';

export interface Plugin {
  readonly meta: { name: string; namespace: string; version: string };
  readonly rules: Record<'no-forbidden-argument' | 'no-unchecked-result', Rule.RuleModule>;
  readonly configs: { readonly recommended: Linter.Config };
}

const { version } = JSON.parse(readFileSync(packaged('package.json'), 'utf8')) as {
  version: string;
};

export const rules: Plugin['rules'] = {
  'no-forbidden-argument': noForbiddenArgument,
  'no-unchecked-result': noUncheckedResult,
};

export const configs: Plugin['configs'] = {
  recommended: {
    name: 'krefgen/recommended',
    rules: Object.fromEntries(Object.keys(rules).map((name) => [`krefgen/${name}`, 'error'])),
  },
};

const plugin: Plugin = { meta: { name: 'krefgen', namespace: 'krefgen', version }, rules, configs };
configs.recommended.plugins = { krefgen: plugin };

export default plugin;
