import type { Expression, ExpressionOf, Statement, StatementOf } from './ast.js';

export type Syntax = Expression | Statement;

function childrenOf(node: Syntax): (Syntax | undefined)[] {
  switch (node.kind) {
    case 'call':
      return node.args;
    case 'invoke':
      return [node.target, ...node.args];
    case 'generic':
      return node.arms.map(({ value }) => value);
    case 'statements':
      return node.body;
    case 'member':
      return [node.object];
    case 'index':
      return [node.array, node.index];
    case 'unary':
    case 'cast':
    case 'sizeof':
    case 'alignof':
      return [node.operand];
    case 'binary':
      return [node.left, node.right];
    case 'assign':
      return [node.value, node.target];
    case 'conditional':
      return [node.test, node.then, node.otherwise];
    case 'initializers':
      return node.items.map(({ value }) => value);
    case 'declare':
      return [node.init];
    case 'expression':
      return [node.expression];
    case 'if':
      return [node.test, ...node.then, ...(node.otherwise ?? [])];
    case 'loop':
      return [...node.init, node.test, ...node.body, node.step];
    case 'do':
      return [...node.body, node.test];
    case 'switch':
      return [
        node.subject,
        ...node.before,
        ...node.cases.flatMap(({ value, body }) => [value, ...body]),
      ];
    case 'return':
      return [node.value];
    case 'block':
      return [node.enter, ...node.body, node.leave];
    default:
      return [];
  }
}

/** The nodes and all within them, parents first, and otherwise in the order in which they run. */
export function walk(nodes: readonly (Syntax | undefined)[]): Syntax[] {
  return preorder(nodes, childrenOf);
}

/** It does not recurse, since a chain of operators makes a deep tree. */
export function preorder<T>(
  roots: readonly (T | undefined)[],
  children: (node: T) => readonly (T | undefined)[],
): T[] {
  const all: T[] = [];
  for (const stack = roots.toReversed(); stack.length > 0;) {
    const node = stack.pop();
    if (!node) continue;
    all.push(node);
    const inner = children(node);
    for (let at = inner.length; at-- > 0;) stack.push(inner[at]);
  }
  return all;
}

export function findAll<Kind extends Syntax['kind']>(
  nodes: readonly (Syntax | undefined)[],
  kind: Kind,
): (ExpressionOf<Kind> | StatementOf<Kind>)[] {
  return walk(nodes).filter((node) => node.kind === kind) as never;
}

export function nameOf(expression: Expression | undefined): string | undefined {
  return expression?.kind === 'name' ? expression.name : undefined;
}

/** The `x` of `&x`. */
export function addressed(expression: Syntax | undefined): Expression | undefined {
  return expression?.kind === 'unary' && expression.operator === '&'
    ? expression.operand
    : undefined;
}
