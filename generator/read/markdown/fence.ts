// Tells a fence that declares functions from one that is an example.
import type { Code, RootContent } from 'mdast';
import type { Declaration, Unreadable } from '../../c/declaration.js';
import { blankComments, blankLiterals, blankPreprocessor } from '../../c/normalize.js';
import { readFunction } from '../../c/prototype.js';
import { closingOf, cut, findOutside } from '../../c/snippet.js';
import type { Position } from '../../model/position.js';
import { checkBrackets } from '../input/limits.js';
import { locator, positionOf } from '../lines.js';

export interface Fence {
  node: Code;
  locate: (offset: number) => Position;
  /** The functions that it declares or defines. */
  functions: Declaration[];
  /** What starts like a prototype, with a type and a name, and is not one. */
  broken: (Unreadable & { text: string })[];
  hasBodies: boolean;
  /** Whether it also holds statements or variables. */
  hasOther: boolean;
}

const TYPE_THEN_NAME = /^(?!(?:return|else|do|goto|case|typedef)\b)\w+[\s*][\w\s*]*(?:[()]|$)/;
const TYPE_DEFINITION = /^(?:typedef\b|(?:struct|union|enum)\s*\w*$)/;

export function isC(node: RootContent): node is Code {
  return node.type === 'code' && /^(|c|h|cpp|c\+\+)$/i.test(node.lang ?? '');
}

/** Prototypes may stand one to a line with no semicolons. */
function endOfStatement(text: string, from: number): number {
  for (let at = from; (at = findOutside(text, ';{\n', at)) >= 0; at++) {
    if (text[at] !== '\n') return at;
    if (text[at - 1] === ')' && /^\n+[A-Za-z]/.test(text.slice(at, at + 8))) return at;
  }
  return text.length;
}

export function readFence(node: Code, file: string): Fence {
  const locate = locator(node.value, positionOf(node, file));
  const fence: Fence = {
    node,
    locate,
    functions: [],
    broken: [],
    hasBodies: false,
    hasOther: false,
  };
  const text = blankLiterals(blankPreprocessor(blankComments(node.value)));
  checkBrackets(text, locate);
  for (let from = 0, end; from < text.length; from = end + 1) {
    end = endOfStatement(text, from);
    const statement = cut({ text, offset: 0 }, from, end);
    const hasBlock = text[end] === '{';
    if (hasBlock) end = closingOf(text, end) < 0 ? text.length : closingOf(text, end);
    if (!statement.text || TYPE_DEFINITION.test(statement.text)) continue;
    const result = TYPE_THEN_NAME.test(statement.text) ? readFunction(statement) : undefined;
    if (result && 'name' in result) {
      fence.functions.push(result);
      fence.hasBodies ||= hasBlock;
    } else {
      fence.hasOther = true;
      if (result) fence.broken.push({ ...result, text: statement.text });
    }
  }
  return fence;
}

/** Whether a fence holds prototypes and, types and macros aside, nothing else. */
export function onlyDeclares(fence: Fence): boolean {
  return fence.functions.length > 0 && !fence.hasBodies && !fence.hasOther;
}
