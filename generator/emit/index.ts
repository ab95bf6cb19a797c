import type { Api } from '../api/api.js';
import { pagesOf } from '../api/pages.js';
import type { Diagnostics } from '../diagnostics.js';
import type { Spec } from '../spec/spec.js';
import { emitContractTests } from './contract-tests.js';
import { Coverage } from './coverage.js';
import { emitModule } from './module.js';
import { emitExampleTests, emitRuleTests } from './scenario-tests.js';

/** Every file of the output, by its path within the output folder. */
export function emitAll(spec: Spec, apis: Api[], log: Diagnostics): Map<string, string> {
  const files = new Map<string, string>();
  const coverage = new Coverage();
  const pages = pagesOf(spec, apis);
  for (const api of apis) {
    const module = emitModule(api);
    const tests = `${api.name}.test.ts`;
    files.set(`${api.name}.ts`, module);
    files.set(tests, emitContractTests(api, tests, coverage));
    const own = pages.filter((page) => page.api === api);
    const emission = { api, module, files, coverage, log };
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
