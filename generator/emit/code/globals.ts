// What a file sets up before any of its functions runs.
import type { Callee } from '../../ir/expression.js';
import { innermost } from '../../ir/layout.js';
import { layoutOrDoubt } from '../../ir/module/structs.js';
import { quote } from '../../ir/names.js';
import type { Statement, Variable } from '../../ir/statement.js';
import { pointedFunction, type StructType } from '../../ir/type.js';
import { nodesIn } from '../../ir/walk.js';
import { call } from './code.js';
import type { CodeFile } from './file.js';
import { printConstantVariable } from './function.js';

/** The functions whose address the code takes, if memory can hold any. */
function storable(statements: Statement[], structs: StructType[]): Callee[] {
  const nodes = nodesIn(statements);
  const hasMember = (struct: StructType): boolean =>
    [...layoutOrDoubt(struct).members.values()].some(({ type }) =>
      pointedFunction(innermost(type)),
    );
  const isStored = nodes.some(
    (node) => (node.kind === 'element' || node.kind === 'target') && pointedFunction(node.type),
  );
  if (!isStored && !structs.some(hasMember)) return [];
  const called = new Set(nodes.map((node) => node.kind === 'call' && node.target));
  return [
    ...new Set(
      nodes.flatMap((node) => (node.kind === 'function' && !called.has(node) ? node.callee : [])),
    ),
  ];
}

/** Gives each function that memory may hold a name for all threads, and makes the constants. */
export function printGlobals(
  statements: Statement[],
  constants: Variable[],
  structs: StructType[],
  file: CodeFile,
): string[] {
  const all = [...statements, ...constants.flatMap(({ initializer }) => initializer!.statements)];
  const prefix = file.isExample ? 'example' : file.api.name;
  const registered = storable(all, structs).map(
    (callee) =>
      `${call(file.runtime('registerFunction'), quote(`${callee.isRuntime ? 'krefgen' : prefix}:${callee.name}`), file.nameOf(callee))};`,
  );
  const printed = constants.map((variable) => printConstantVariable(variable, file));
  return [
    ...registered,
    ...printed.flatMap(([room]) => room),
    ...printed.flatMap(([, value]) => value),
  ];
}
