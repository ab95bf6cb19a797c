// Questions about all that lies within a piece of IR.
import { preorder } from '../c/walk.js';
import type { Callee, Expression, Location } from './expression.js';
import type { Statement, Variable } from './statement.js';

export type Node = Expression | Location | Statement;

/** What a statement evaluates itself, as opposed to the statements within it. */
export function operandsOf(node: Statement): (Node | undefined)[] {
  if (node.kind === 'store') return [node.to, node.value];
  if (node.kind === 'evaluate') return [node.expression];
  if (node.kind === 'switch') return [node.subject];
  return ['test' in node ? node.test : 'value' in node ? node.value : undefined];
}

function childrenOf(node: Node): (Node | undefined)[] {
  if ('at' in node) {
    const { kind } = node;
    const inner: Node[][] =
      kind === 'if'
        ? [node.then, node.otherwise]
        : kind === 'switch'
          ? node.cases.map(({ values = [], body }) => [...values, ...body])
          : 'body' in node
            ? [node.body]
            : [];
    const last = kind === 'loop' ? node.step : kind === 'scope' ? node.cleanup : [];
    return [...operandsOf(node), ...inner.flat(), ...last];
  }
  switch (node.kind) {
    case 'target':
    case 'container':
      return [node.pointer];
    case 'member':
    case 'address':
      return [node.of];
    case 'element':
      return [node.of, node.index];
    case 'result':
      return [node.value];
    case 'load':
      return [node.from];
    case 'unary':
    case 'convert':
    case 'present':
      return [node.operand];
    case 'binary':
      return [node.left, node.right];
    case 'conditional':
      return [node.test, node.then, node.otherwise];
    case 'offset':
      return [node.pointer, node.bytes];
    case 'call':
      return [node.target, ...node.args];
    case 'atomic':
      return [node.pointer, ...node.args];
    case 'support':
      return node.args ?? [];
    case 'closure':
      return node.body.statements;
    default:
      return [];
  }
}

/** The nodes and all within them, parents first. */
export function nodesIn(roots: readonly (Node | undefined)[]): Node[] {
  return preorder(roots, childrenOf);
}

export function hasEffects(node: Node): boolean {
  return nodesIn([node]).some(
    (each) =>
      each.kind === 'call' || each.kind === 'atomic' || (each.kind === 'support' && !!each.args),
  );
}

/** Whether `node` reads or changes anything but variables. */
export function touchesMemory(node: Node): boolean {
  const isInMemory = (each: Node): boolean => each.kind === 'load' && each.from.kind !== 'variable';
  return hasEffects(node) || nodesIn([node]).some(isInMemory);
}

/** Whether it matters if `node` is evaluated before a call or after it. */
export function dependsOnCalls(node: Node): boolean {
  const readsAliased = (each: Node): boolean =>
    each.kind === 'load' && each.from.kind === 'variable' && each.from.variable.isAliased;
  return touchesMemory(node) || nodesIn([node]).some(readsAliased);
}

/** The `static const` variables that `statements` use, each after those that it is built from. */
export function constantsIn(statements: Statement[], seen = new Set<Variable>()): Variable[] {
  return nodesIn(statements).flatMap((node) => {
    if (node.kind !== 'variable' || !node.variable.initializer || seen.has(node.variable))
      return [];
    const { variable } = node;
    return [...constantsIn(variable.initializer!.statements, seen.add(variable)), variable];
  });
}

/** The functions that `statements` call or pass on, those in their constants too. */
export function calleesIn(statements: Statement[]): Callee[] {
  const initializers = constantsIn(statements).flatMap(
    ({ initializer }) => initializer!.statements,
  );
  const nodes = nodesIn([...statements, ...initializers]);
  return [...new Set(nodes.flatMap((node) => (node.kind === 'function' ? node.callee : [])))];
}
