// Runs emitted code in this process: the same text that `generate` writes, so the same verdicts.
import { compileFunction } from 'node:vm';
import { ts } from 'ts-morph';
import * as checker from '../../runtime/check/index.js';
import * as runtime from '../../runtime/kernel/index.js';

/** The exports of a module whose relative import, if it has one, is `sibling`. */
export function evaluate(typeScript: string, sibling?: object): Record<string, unknown> {
  const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 };
  const { outputText } = ts.transpileModule(typeScript, { compilerOptions });
  const packages: Record<string, object> = { 'krefgen/check': checker, 'krefgen/runtime': runtime };
  const exports = {};
  compileFunction(outputText, ['exports', 'require'])(
    exports,
    (name: string) => packages[name] ?? sibling,
  );
  return exports;
}

let loaded: { text: string; exports: object } | undefined;

export function runProgram(
  program: string,
  module: string,
  options: checker.CheckOptions,
): checker.CheckResult {
  if (loaded?.text !== module) loaded = { text: module, exports: evaluate(module) };
  return checker.check(evaluate(program, loaded.exports)['scenario'] as () => void, options);
}
