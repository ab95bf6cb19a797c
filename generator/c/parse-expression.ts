import type { Designator, Expression, ExpressionOf } from './ast.js';
import type { Cursor } from './cursor.js';
import { ALIGNOF, isIdentifier } from './keywords.js';
import { bytesOf, integerAt, numberOf } from './literals.js';
import { parseTypeName } from './parse-declarator.js';
import { startsTypeName } from './parse-specifiers.js';
import { parseBlock } from './parse-statement.js';

/** Each binary operator's rank: a higher one binds more tightly. */
const RANKS = new Map(
  ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'].flatMap((row, rank) =>
    row.split(' ').map((operator) => [operator, rank] as const),
  ),
);
const ASSIGNMENT = /^(?:[-+*/%&|^]|<<|>>)?=$/;

function parseDesignators(cursor: Cursor): Designator[] {
  if (isIdentifier(cursor.peek()) && cursor.is(':', 1)) {
    const member = cursor.name();
    cursor.take();
    return [{ member }];
  }
  const designators: Designator[] = [];
  for (;;) {
    if (cursor.accept('.')) designators.push({ member: cursor.name() });
    else if (cursor.accept('[')) {
      const from = parseConditional(cursor);
      designators.push({ from, to: cursor.accept('...') ? parseConditional(cursor) : undefined });
      cursor.expect(']');
    } else break;
  }
  if (designators.length > 0) cursor.accept('=');
  return designators;
}

export function parseInitializer(cursor: Cursor): Expression {
  const at = cursor.place;
  if (!cursor.accept('{')) return parseAssignment(cursor);
  const items: ExpressionOf<'initializers'>['items'] = [];
  while (!cursor.accept('}')) {
    const designators = parseDesignators(cursor);
    items.push({ designators, value: cursor.nested(() => parseInitializer(cursor)) });
    if (!cursor.is('}')) cursor.expect(',');
  }
  return { kind: 'initializers', items, at };
}

/** An argument of a call. That of a builtin may be a type. */
export function parseArgument(cursor: Cursor): Expression {
  const at = cursor.place;
  const isType = startsTypeName(cursor) && !/^(?:[.[]|->)$/.test(cursor.peek(1).text);
  return isType || /^(?:struct|union|enum)$/.test(cursor.peek().text)
    ? { kind: 'type', type: parseTypeName(cursor), at }
    : parseAssignment(cursor);
}

function parseGeneric(cursor: Cursor): Expression {
  const at = cursor.place;
  cursor.expect('(');
  const subject = parseArgument(cursor);
  const arms: ExpressionOf<'generic'>['arms'] = [];
  while (cursor.accept(',')) {
    const type = cursor.accept('default') ? undefined : parseTypeName(cursor);
    cursor.expect(':');
    arms.push({ type, value: parseAssignment(cursor) });
  }
  cursor.expect(')');
  return { kind: 'generic', subject, arms, at };
}

function parsePrimary(cursor: Cursor): Expression {
  const at = cursor.place;
  const token = cursor.peek();
  const { kind, text, spelling } = token;
  if (isIdentifier(token)) return { kind: 'name', name: cursor.take().text, at };
  if (kind === 'number') return { ...numberOf(cursor.take().text, at), spelling };
  if (kind === 'string' || kind === 'character') {
    let value = bytesOf(cursor.take().text);
    while (kind === 'string' && cursor.peek().kind === kind) value += bytesOf(cursor.take().text);
    return /^(?:u8)?["']/.test(text)
      ? { kind, value, at }
      : { kind: 'unsupported', what: 'wide text', at };
  }
  if (cursor.accept('_Generic')) return parseGeneric(cursor);
  if (!cursor.accept('(')) throw cursor.unexpected();
  const inner: Expression = cursor.is('{')
    ? { kind: 'statements', body: parseBlock(cursor), at }
    : parseExpression(cursor);
  cursor.expect(')');
  return spelling ? { ...inner, spelling } : inner;
}

function parseCall(cursor: Cursor, callee: Expression): Expression {
  const args: Expression[] = [];
  if (!cursor.is(')')) {
    do args.push(parseArgument(cursor));
    while (cursor.accept(','));
  }
  cursor.expect(')');
  const { at } = callee;
  return callee.kind === 'name'
    ? { kind: 'call', callee: callee.name, args, at }
    : { kind: 'invoke', target: callee, args, at };
}

function step(target: Expression, operator: string): ExpressionOf<'assign'> {
  const { at } = target;
  return { kind: 'assign', operator: operator[0]!, target, value: integerAt(1, at), at };
}

function parseSuffixes(cursor: Cursor, first: Expression): Expression {
  const { at } = first;
  for (let node = first; ; cursor.deepen()) {
    const { text } = cursor.peek();
    if (!/^(?:[([.]|->|\+\+|--)$/.test(text)) return node;
    cursor.take();
    if (text === '(') node = parseCall(cursor, node);
    else if (text === '++' || text === '--') node = { ...step(node, text), postfix: true };
    else if (text !== '[')
      node = { kind: 'member', object: node, name: cursor.name(), arrow: text === '->', at };
    else {
      node = { kind: 'index', array: node, index: parseExpression(cursor), at };
      cursor.expect(']');
    }
  }
}

/** A type in parentheses, with the braces of a compound literal or the operand of a cast. */
function parseTyped(cursor: Cursor, isCast: boolean): Expression {
  const at = cursor.place;
  cursor.expect('(');
  const type = parseTypeName(cursor);
  cursor.expect(')');
  if (cursor.is('{')) {
    return parseSuffixes(cursor, { kind: 'cast', type, operand: parseInitializer(cursor), at });
  }
  return isCast
    ? { kind: 'cast', type, operand: parseUnary(cursor), at }
    : { kind: 'type', type, at };
}

function parseUnary(cursor: Cursor): Expression {
  return cursor.nested(() => {
    while (cursor.accept('__extension__'));
    const at = cursor.place;
    const { kind, text } = cursor.peek();
    if (text === '(' && startsTypeName(cursor, 1, true)) return parseTyped(cursor, true);
    if (text === 'sizeof' || (ALIGNOF.has(text) && cursor.is('(', 1))) {
      cursor.take();
      const isType = cursor.is('(') && startsTypeName(cursor, 1);
      const operand = isType ? parseTyped(cursor, false) : parseUnary(cursor);
      return { kind: text === 'sizeof' ? text : 'alignof', operand, at };
    }
    if (kind !== 'symbol' || !/^(?:[-+*&!~]|\+\+|--|&&)$/.test(text)) {
      return parseSuffixes(cursor, parsePrimary(cursor));
    }
    cursor.take();
    const operand = parseUnary(cursor);
    if (text === '&&') return { kind: 'unsupported', what: "a label's address", at };
    return text.length > 1 ? step(operand, text) : { kind: 'unary', operator: text, operand, at };
  });
}

function parseBinary(cursor: Cursor, lowest: number): Expression {
  let left = parseUnary(cursor);
  for (let rank; (rank = RANKS.get(cursor.peek().text) ?? -1) >= lowest; cursor.deepen()) {
    const operator = cursor.take().text;
    const right = cursor.nested(() => parseBinary(cursor, rank + 1));
    left = { kind: 'binary', operator, left, right, at: left.at };
  }
  return left;
}

export function parseConditional(cursor: Cursor): Expression {
  return cursor.nested(() => {
    const test = parseBinary(cursor, 0);
    if (!cursor.accept('?')) return test;
    const then = cursor.is(':') ? undefined : parseExpression(cursor);
    cursor.expect(':');
    return { kind: 'conditional', test, then, otherwise: parseConditional(cursor), at: test.at };
  });
}

export function parseAssignment(cursor: Cursor): Expression {
  const target = parseConditional(cursor);
  if (!ASSIGNMENT.test(cursor.peek().text)) return target;
  const operator = cursor.take().text.slice(0, -1);
  const value = cursor.nested(() => parseAssignment(cursor));
  return { kind: 'assign', operator, target, value, at: target.at };
}

export function parseExpression(cursor: Cursor): Expression {
  let left = parseAssignment(cursor);
  if (!cursor.is(',')) return left;
  return cursor.nested(() => {
    for (; cursor.accept(','); cursor.deepen()) {
      left = { kind: 'binary', operator: ',', left, right: parseAssignment(cursor), at: left.at };
    }
    return left;
  });
}
