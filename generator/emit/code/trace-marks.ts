// Ties an example's steps to the lines of its document.
import { basename } from 'node:path';
import type { Place } from '../../c/ast.js';
import { quote } from '../../ir/names.js';
import { hasEffects, nodesIn, type Node } from '../../ir/walk.js';

/** The call that files the next shared accesses under this line in a trace. */
export function markOf({ file, line, text }: Place): string {
  const own = `(scenario)  ${text.replace('$found', 'use').replaceAll('$', '')}`.trimEnd();
  return `at(${quote(file ? `${basename(file)}:${line}  ${text}` : own)})`;
}

/** Whether a step of the checker may be among these. A thread's start has its own marks. */
export function takesSteps(nodes: (Node | undefined)[]): boolean {
  const all = nodesIn(nodes);
  const isStart = all.some(
    (node) => node.kind === 'support' && /^(?:spawn|atEnd|settle)$/.test(node.name),
  );
  const isShared = (node: Node): boolean =>
    node.kind === 'member' || node.kind === 'target' || node.kind === 'container';
  return !isStart && (all.some(isShared) || nodes.some((node) => node && hasEffects(node)));
}
