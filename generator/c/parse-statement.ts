import type { Case, Expression, Statement } from './ast.js';
import type { Cursor } from './cursor.js';
import { OMITTED } from './informal.js';
import { ASM, isIdentifier } from './keywords.js';
import { integerAt } from './literals.js';
import { skipAssertion } from './parse-aggregate.js';
import { parseAttributes, startsAttribute } from './parse-attributes.js';
import { parseDeclaration } from './parse-declaration.js';
import { parseConditional, parseExpression } from './parse-expression.js';
import { startsDeclaration } from './parse-specifiers.js';
import { guardOf, withCleanups } from './scopes.js';

function parenthesized(cursor: Cursor): Expression {
  cursor.expect('(');
  const inner = parseExpression(cursor);
  cursor.expect(')');
  return inner;
}

/** An expression if there is one before `end`, which is passed. */
function optionalUpTo(cursor: Cursor, end: string): Expression | undefined {
  const expression = cursor.is(end) ? undefined : parseExpression(cursor);
  cursor.expect(end);
  return expression;
}

function parseBody(cursor: Cursor): Statement[] {
  return cursor.is('{') ? parseBlock(cursor) : cursor.scoped(() => parseStatement(cursor));
}

function parseFor(cursor: Cursor): Statement[] {
  const at = cursor.place;
  cursor.expect('(');
  const init = parseStatement(cursor);
  const [test, step] = [optionalUpTo(cursor, ';'), optionalUpTo(cursor, ')')];
  const body = parseBody(cursor);
  // A `break` leaves a scoped guard, as it does a loop that runs once.
  const loop: Statement = guardOf(init[0])
    ? { kind: 'do', test: integerAt(0, at), body, at }
    : { kind: 'loop', init: [], test, step, body, at };
  const scoped = withCleanups([...init, loop]);
  return scoped.at(-1) === loop && loop.kind === 'loop'
    ? [{ ...loop, init }]
    : [{ kind: 'block', body: scoped, at }];
}

function parseSwitch(cursor: Cursor): Statement {
  const at = cursor.place;
  const subject = parenthesized(cursor);
  const before: Statement[] = [];
  const cases: Case[] = [];
  cursor.expect('{');
  while (!cursor.accept('}')) {
    const isDefault = cursor.accept('default');
    if (isDefault || cursor.accept('case')) {
      const value = isDefault ? undefined : parseConditional(cursor);
      cases.push({
        value,
        to: cursor.accept('...') ? parseConditional(cursor) : undefined,
        body: [],
      });
      cursor.expect(':');
    } else (cases.at(-1)?.body ?? before).push(...parseStatement(cursor));
  }
  return { kind: 'switch', subject, before, cases, at };
}

/** Assembly with no text and no outputs only keeps a compiler from moving code. */
function parseAssembly(cursor: Cursor): Statement[] {
  const at = cursor.place;
  while (!cursor.is('(')) cursor.take();
  const hasOutputs = cursor.is(':', 2) && !cursor.is(':', 3) && !cursor.is(')', 3);
  const isBarrier = cursor.is('""', 1) && cursor.peek(2).kind === 'symbol' && !hasOutputs;
  cursor.skipBrackets();
  cursor.expect(';');
  return isBarrier ? [] : [{ kind: 'unsupported', what: 'inline assembly', at }];
}

function parseKeyword(cursor: Cursor, keyword: string): Statement[] | undefined {
  const at = cursor.place;
  if (!/^(?:if|while|for|do|switch|return|break|continue|goto|case|default)$/.test(keyword))
    return undefined;
  cursor.take();
  if (keyword === 'for') return cursor.scoped(() => parseFor(cursor));
  if (keyword === 'switch') return [cursor.scoped(() => parseSwitch(cursor))];
  if (keyword === 'return') return [{ kind: 'return', value: optionalUpTo(cursor, ';'), at }];
  if (keyword === 'while') {
    return [{ kind: 'loop', init: [], test: parenthesized(cursor), body: parseBody(cursor), at }];
  }
  if (keyword === 'if') {
    const [test, then] = [parenthesized(cursor), parseBody(cursor)];
    return [
      {
        kind: 'if',
        test,
        then,
        otherwise: cursor.accept('else') ? parseBody(cursor) : undefined,
        at,
      },
    ];
  }
  if (keyword === 'case' || keyword === 'default') {
    while (!cursor.accept(':')) cursor.take();
    return [{ kind: 'unsupported', what: 'a case label inside another statement', at }];
  }
  let statement: Statement;
  if (keyword === 'do') {
    const body = parseBody(cursor);
    cursor.expect('while');
    statement = { kind: 'do', test: parenthesized(cursor), body, at };
  } else if (keyword !== 'goto') statement = { kind: keyword as 'break' | 'continue', at };
  else if (cursor.is('*'))
    statement = (parseExpression(cursor), { kind: 'unsupported', what: 'a computed goto', at });
  else statement = { kind: 'goto', label: cursor.name(), at };
  cursor.expect(';');
  return [statement];
}

/** A label is a statement of its own, and a declaration gives one for each name. */
export function parseStatement(cursor: Cursor): Statement[] {
  const at = cursor.place;
  const token = cursor.peek();
  if (cursor.accept(';') || skipAssertion(cursor)) return [];
  if (cursor.is('{')) return [{ kind: 'block', body: parseBlock(cursor), at }];
  if (ASM.has(token.text)) return parseAssembly(cursor);
  if (cursor.accept(OMITTED)) {
    const words = cursor.name().split('$');
    cursor.expect(';');
    return [{ kind: 'omitted', words, at }];
  }
  if (isIdentifier(token) && cursor.is(':', 1)) {
    cursor.at += 2;
    // A label may end a block, a fragment or a case.
    const isLast = cursor.isAtEnd || /^(?:\}|case|default)$/.test(cursor.peek().text);
    const rest = isLast ? [] : cursor.nested(() => parseStatement(cursor));
    return [{ kind: 'label', label: token.text, at }, ...rest];
  }
  if (startsAttribute(cursor)) {
    const from = cursor.at;
    parseAttributes(cursor);
    if (cursor.accept(';')) return [];
    cursor.at = from;
  }
  const statements = parseKeyword(cursor, token.text);
  if (statements) return statements;
  if (startsDeclaration(cursor)) return parseDeclaration(cursor);
  return [{ kind: 'expression', expression: optionalUpTo(cursor, ';')!, at }];
}

/** The statements between braces. */
export function parseBlock(cursor: Cursor): Statement[] {
  return cursor.scoped(() => {
    const statements: Statement[] = [];
    cursor.expect('{');
    while (!cursor.accept('}')) {
      if (cursor.isAtEnd) cursor.expect('}');
      for (const statement of parseStatement(cursor)) statements.push(statement);
    }
    return withCleanups(statements);
  });
}
