// An integer that becomes a pointer says where it leads, and not into which memory.
import type { Callee } from '../expression.js';
import type { IrFunction } from '../statement.js';
import { isViewPointer } from '../type.js';
import { nodesIn, type Node } from '../walk.js';

export function makesPointer(node: Node): boolean {
  return (
    node.kind === 'convert' && node.type.kind === 'pointer' && node.operand.type.kind !== 'pointer'
  );
}

/** Whether `fn` makes such a pointer, or calls one of `takers`. */
export function needsMemory({ body }: IrFunction, takers: ReadonlySet<Callee>): boolean {
  return nodesIn(body.statements).some(
    (node) => makesPointer(node) || (node.kind === 'function' && takers.has(node.callee)),
  );
}

/** The functions that need a memory and are given no view, so that their callers must supply one. */
export function takersOfMemory(functions: IrFunction[]): Set<Callee> {
  const takers = new Set<Callee>();
  const isView = ({ type }: IrFunction['params'][number]): boolean => isViewPointer(type);
  let rest = functions.filter(({ params }) => !params.some(isView));
  for (
    let before = -1;
    before < takers.size;
    rest = rest.filter(({ callee }) => !takers.has(callee))
  ) {
    before = takers.size;
    for (const fn of rest) if (needsMemory(fn, takers)) takers.add(fn.callee);
  }
  return takers;
}
