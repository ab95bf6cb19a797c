// Runs emitted code in this process: the text that `generate` writes, with its branches counted.
import { compileFunction } from 'node:vm';
import { ts } from 'ts-morph';
import * as checker from '../../runtime/check/index.js';
import * as runtime from '../../runtime/kernel/index.js';
import type { Place } from '../c/ast.js';
import { emitModule } from '../emit/module.js';
import { emitProgram } from '../emit/program.js';
import type { Api } from '../ir/module/api.js';
import type { ExampleProgram } from '../plan/assemble.js';

/** The exports of a module whose relative import, if it has one, is `sibling`. */
export function evaluate(
  typeScript: string,
  sibling?: object,
  onBranch?: (index: number) => void,
): Record<string, unknown> {
  const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 };
  const { outputText } = ts.transpileModule(typeScript, { compilerOptions });
  const packages: Record<string, object> = { 'krefgen/check': checker, 'krefgen/runtime': runtime };
  const exports = {};
  compileFunction(outputText, ['exports', 'require', 'branch$'])(
    exports,
    (name: string) => packages[name] ?? sibling,
    onBranch,
  );
  return exports;
}

const modules = new WeakMap<Api, object>();

export function runProgram(
  program: ExampleProgram,
  api: Api,
  options: checker.CheckOptions,
): checker.CheckResult & { unreached: Place[] } {
  if (!modules.has(api)) modules.set(api, evaluate(emitModule(api)));
  const [branches, taken] = [[] as Place[], new Set<number>()];
  const text = emitProgram(program, '', api, undefined, branches);
  const { scenario } = evaluate(text, modules.get(api), (index) => taken.add(index));
  const result = search(scenario as () => void, options);
  return { ...result, unreached: branches.filter((_, index) => !taken.has(index)) };
}

function search(scenario: () => void, options: checker.CheckOptions): checker.CheckResult {
  // The runtime's own locks are not under test here, and taking each in one step is much quicker.
  const run = (races: boolean): checker.CheckResult =>
    checker.check(scenario, { atomicLocks: true, ...options, races });
  if (options.schedule) {
    const plain = run(false);
    return plain.violation ? plain : run(true);
  }
  // A race comes before the harm that it does, so it is reported only if there is nothing worse.
  const result = run(true);
  const worse = result.violation?.kind === 'data-race' ? run(false) : undefined;
  return worse?.violation ? worse : result;
}
