// Ties an example's steps to the lines of its document.
import { basename } from 'node:path';
import type { Expression } from '../syntax/ast.js';
import { walk, type Syntax } from '../syntax/walk.js';
import { quote } from './names.js';
import type { Scope } from './scope.js';
import type { Value } from './value.js';

/** The call that files the next shared accesses under this line in a trace, if there are any. */
function marker(node: Syntax, { program }: Scope, always = false): string | undefined {
  const isShared = (n: Syntax): boolean =>
    ['call', 'member', 'omitted'].includes(n.kind) ||
    (n.kind === 'name' && program.definitions.get(n.name)?.kind === 'variable');
  if (!program.example || !(always || walk([node]).some(isShared))) return undefined;
  const { file, line, text } = node.at;
  const place = file
    ? `${basename(file)}:${line}  ${text}`
    : `(scenario)  ${text.replace('$found', 'use').replaceAll('$', '')}`;
  return `at(${quote(place)})`;
}

export function marked(node: Syntax | undefined, scope: Scope, lines: string[]): string[] {
  const call = node && lines.length > 0 && marker(node, scope);
  return call ? [`${call};`, ...lines] : lines;
}

/** Inside a loop's parentheses, the marker must be part of the expression. */
export function inLoop(node: Expression, value: Value, scope: Scope): string {
  const call = marker(node, scope);
  return call ? `(${call}, ${value.code})` : value.code;
}

/** Lets the checker count the rounds of a loop whose `test` does not, and so stop an endless one. */
export function eachRound(loop: Syntax, test: Expression | undefined, scope: Scope): string[] {
  const call = !(test && marker(test, scope)) && marker(loop, scope, true);
  return call ? [`${call};`] : [];
}
