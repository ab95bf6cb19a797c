// The part of a declaration that comes before its names. Headers may be missing and examples are
// informal, so a name that nothing declares is a type or an attribute wherever only that parses.
import type { Attributes, Qualifiers, TypeSyntax } from './ast.js';
import type { Cursor } from './cursor.js';
import * as words from './keywords.js';
import { isIdentifier, looksLikeMacro } from './keywords.js';
import { parseTagged } from './parse-aggregate.js';
import { parseAttributes, skipUnknown, startsAttribute } from './parse-attributes.js';
import { parseArgument, parseExpression } from './parse-expression.js';
import { spell } from './tokens.js';

export interface Specifiers {
  type: TypeSyntax & { kind: 'named' };
  storage: Set<string>;
  attributes: Attributes;
}

const MAX_DECORATORS = 8;

const isModifier = (word: string): boolean => words.QUALIFIERS.has(word) || words.STORAGE.has(word);

/** Whether a type's name starts here for certain. */
export function startsKnownType(cursor: Cursor, ahead = 0): boolean {
  const { kind, text } = cursor.peek(ahead);
  if (kind !== 'name') return false;
  return words.startsType(text) || words.QUALIFIERS.has(text) || cursor.isType(text) === true;
}

/** How far ahead the first token is that is no qualifier, attribute word or, with `stars`, star. */
function pastModifiers(cursor: Cursor, ahead: number, stars = false): number {
  const isPassed = (): boolean =>
    isModifier(cursor.peek(ahead).text) ||
    (stars && cursor.is('*', ahead)) ||
    (startsAttribute(cursor, ahead) && !cursor.is('(', ahead + 1));
  while (isPassed()) ahead++;
  return ahead;
}

function isUndeclared(cursor: Cursor, ahead: number): boolean {
  const token = cursor.peek(ahead);
  return isIdentifier(token) && cursor.isType(token.text) === undefined;
}

/** Whether a type's name starts here, as in a cast: `T *)`, or with `beforeOperand`, `T) x`. */
export function startsTypeName(cursor: Cursor, ahead = 0, beforeOperand = false): boolean {
  if (startsKnownType(cursor, ahead)) return true;
  if (!isUndeclared(cursor, ahead)) return false;
  const end = pastModifiers(cursor, ahead + 1, true);
  if (!cursor.is(')', end) && !cursor.is(',', end)) return false;
  const next = cursor.peek(end + 1);
  const isOperand =
    isIdentifier(next) || next.kind === 'number' || /^(?:[~{]|sizeof)$/.test(next.text);
  return end > ahead + 1 || (beforeOperand && cursor.is(')', end) && isOperand);
}

export function startsDeclaration(cursor: Cursor): boolean {
  let ahead = 0;
  while (cursor.is('__extension__', ahead)) ahead++;
  const { text } = cursor.peek(ahead);
  if (words.STORAGE.has(text) || startsAttribute(cursor, ahead)) return true;
  if (startsKnownType(cursor, ahead)) return !/^(?:[=.:]|->)$/.test(cursor.peek(ahead + 1).text);
  if (!isUndeclared(cursor, ahead) || words.ASM.has(text)) return false;
  const end = pastModifiers(cursor, ahead + 1, true);
  const name = cursor.peek(end);
  if (name.kind !== 'name' || !(isIdentifier(name) || words.startsType(name.text))) return false;
  return !cursor.is('*', ahead + 1) || /^[;=,[(]$/.test(cursor.peek(end + 1).text);
}

/** Whether the undeclared word here stands before the type, and is not the type. */
function precedesType(cursor: Cursor): boolean {
  if (cursor.is('(', 1)) {
    return !cursor.is('*', 2) && cursor.peek(cursor.pastBrackets(1)).kind === 'name';
  }
  let last = 1;
  while (last < MAX_DECORATORS && isUndeclared(cursor, last)) last++;
  // A declaration has one type, so no word before a certain one is another.
  if (words.startsType(cursor.peek(pastModifiers(cursor, last)).text)) return true;
  if (cursor.peek().text.endsWith('_t')) return false;
  const ahead = pastModifiers(cursor, 1);
  const [next, after] = [cursor.peek(ahead), cursor.peek(pastModifiers(cursor, ahead + 1))];
  const isFollowed = after.text === '*' || (after.kind === 'name' && !looksLikeMacro(after));
  if (cursor.isType(next.text)) return isFollowed || after.kind === 'name';
  return isIdentifier(next) && isFollowed && looksLikeMacro(cursor.peek()) >= looksLikeMacro(next);
}

/** Whether the word here stands between a type and its declarator. */
export function precedesDeclarator(cursor: Cursor): boolean {
  if (!looksLikeMacro(cursor.peek())) {
    const next = cursor.peek(1);
    const isFunctionName = isIdentifier(next) && !looksLikeMacro(next) && cursor.is('(', 2);
    return isUndeclared(cursor, 0) && isFunctionName && !words.ASM.has(next.text);
  }
  const next = cursor.peek(cursor.is('(', 1) ? cursor.pastBrackets(1) : 1);
  return (
    next.text === '*' ||
    (next.kind === 'name' && !looksLikeMacro(next) && !words.ASM.has(next.text))
  );
}

function parseOperand(cursor: Cursor): Specifiers['type'] {
  const from = cursor.at;
  const keyword = cursor.take().text;
  cursor.expect('(');
  const of =
    startsTypeName(cursor) || keyword === '_Atomic'
      ? parseArgument(cursor)
      : parseExpression(cursor);
  cursor.expect(')');
  const name =
    cursor.at - from > 40 ? `${keyword}(...)` : spell(cursor.tokens.slice(from, cursor.at));
  return { kind: 'named', name, of, ...(keyword === '_Atomic' && { atomic: true }) };
}

export function parseSpecifiers(cursor: Cursor): Specifiers {
  const storage = new Set<string>();
  const attributes: Attributes = {};
  const qualifiers: Qualifiers = {};
  const basic: string[] = [];
  let type: Specifiers['type'] | undefined;
  for (;;) {
    parseAttributes(cursor, attributes);
    const token = cursor.peek();
    const { text } = token;
    const isTyped = type !== undefined || basic.length > 0;
    if (words.TYPEOF.has(text) || (text === '_Atomic' && cursor.is('(', 1))) {
      if (isTyped) throw cursor.unexpected();
      type = cursor.nested(() => parseOperand(cursor));
    } else if (words.STORAGE.has(text)) storage.add(cursor.take().text);
    else if (words.QUALIFIERS.has(text)) {
      const qualifier = words.QUALIFIERS.get(cursor.take().text);
      if (qualifier) qualifiers[qualifier] = true;
    } else if (words.startsType(text)) {
      if (type || (isTyped && !words.BASIC_TYPES.has(text))) throw cursor.unexpected();
      if (words.TAGS.has(text)) type = parseTagged(cursor, storage.has('typedef'));
      else basic.push(cursor.take().text);
    } else if (!isIdentifier(token)) break;
    else if (isTyped ? precedesDeclarator(cursor) : !cursor.isType(text) && precedesType(cursor)) {
      skipUnknown(cursor, attributes);
    } else if (isTyped) break;
    else type = { kind: 'named', name: cursor.take().text };
  }
  if (!type && basic.length === 0) throw cursor.unexpected();
  type ??= { kind: 'named', name: basic.join(' ') };
  return { type: { ...type, ...qualifiers }, storage, attributes };
}
