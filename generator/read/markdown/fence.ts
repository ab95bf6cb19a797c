// Tells a fence that declares functions from one that is an example.
import type { Code, RootContent } from 'mdast';
import type { Declaration, Unreadable } from '../../c/declaration.js';
import { blankComments, blankLiterals, blankPreprocessor } from '../../c/normalize.js';
import { readFunction } from '../../c/prototype.js';
import { closingOf, cut, findOutside } from '../../c/snippet.js';
import type { Position } from '../../spec/position.js';
import { brokenSignature } from '../entry/entry.js';
import { checkBrackets } from '../input/limits.js';
import { locator, positionOf } from '../lines.js';

export interface Fence {
  node: Code;
  locate: (offset: number) => Position;
  /** The functions that it declares or defines. */
  functions: Declaration[];
  /** What is meant for a prototype and is not one, with the words before its parameters. */
  broken: (Unreadable & { words: string[] })[];
  hasBodies: boolean;
  /** Whether it also holds statements or variables. */
  hasOther: boolean;
}

const STATEMENT = /^(?:return|else|do|goto|case|if|for|while|switch)\b/;
const TYPED_PARAM =
  /^\(\s*(?:(?:const|struct|union|enum|unsigned|int|long|char|void|bool)\b|\w+_t\b)/;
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

/** The words before the parameters, if `text` has a type there or among them. A call has not. */
function headOf(text: string): string[] | undefined {
  const head = /^[^()]*/.exec(text)![0];
  if (STATEMENT.test(head) || /[=.:>]/.test(head)) return undefined;
  const words = head.match(/\w+/g) ?? [];
  const isTyped =
    words.length > 1 || (words.length === 1 && TYPED_PARAM.test(text.slice(head.length)));
  return isTyped ? words : undefined;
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
    const isUnclosed = hasBlock && closingOf(text, end) < 0;
    if (hasBlock) end = isUnclosed ? text.length : closingOf(text, end);
    if (!statement.text || TYPE_DEFINITION.test(statement.text)) continue;
    const words = headOf(statement.text);
    const unclosed = { problem: 'its brackets do not match', offset: statement.offset };
    const result = words && (isUnclosed ? unclosed : readFunction(statement));
    fence.hasBodies ||= hasBlock;
    if (result && 'name' in result) fence.functions.push(result);
    // Without parentheses it is a variable, and in capitals a macro that defines one.
    else if (result && /[()]/.test(statement.text) && /[a-z]/.test(words.at(-1)!)) {
      fence.broken.push({ ...result, words });
    } else fence.hasOther = true;
  }
  return fence;
}

/** Whether a fence holds prototypes and, types and macros aside, nothing else. */
export function onlyDeclares(fence: Fence): boolean {
  const { functions, broken, hasBodies, hasOther } = fence;
  return functions.length > 0 && broken.length === 0 && !hasBodies && !hasOther;
}

/** Refuses a fence that would hold only prototypes, were one of them not broken. */
export function refuseBroken({ broken, hasBodies, hasOther, locate }: Fence): void {
  if (broken[0] && !hasBodies && !hasOther) throw brokenSignature(broken[0], locate);
}
