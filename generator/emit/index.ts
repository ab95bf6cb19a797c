import type { Api } from '../ir/module/api.js';
import { pagesOf } from '../ir/module/pages.js';
import type { Spec } from '../spec/spec.js';
import { emitContractTests } from './contract-tests.js';
import { Coverage } from './coverage.js';
import { emitModule } from './module.js';
import { emitExampleTests, emitRuleTests, type EmitOptions } from './scenario-tests.js';

/** Every file of the output, by its path within the output folder. */
export function emitAll(spec: Spec, apis: Api[], options: EmitOptions): Map<string, string> {
  const files = new Map<string, string>();
  const coverage = new Coverage();
  const pages = pagesOf(spec, apis);
  for (const api of apis) {
    const tests = `${api.name}.test.ts`;
    files.set(`${api.name}.ts`, emitModule(api, options.runtime));
    files.set(tests, emitContractTests(api, tests, coverage, options.runtime));
    const own = pages.filter((page) => page.api === api);
    const emission = { ...options, api, files, coverage };
    emitRuleTests(
      emission,
      own.flatMap(({ rules }) => rules),
    );
    emitExampleTests(
      emission,
      own.map(({ examples }) => examples),
    );
  }
  return files.set('coverage.md', coverage.render(spec));
}
