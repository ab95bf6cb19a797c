// From preprocessed tokens to the definitions of a file, or to the contents of a code block.
import { attempt, Untranslatable } from './ast.js';
import type { Assertion, Definition, Statement, Unit } from './ast.js';
import { Cursor } from './cursor.js';
import { skipAssertion } from './parse-aggregate.js';
import { parseDeclaration } from './parse-declaration.js';
import { parseStatement } from './parse-statement.js';
import { withCleanups } from './scopes.js';
import type { Token } from './tokens.js';
import { findAll } from './walk.js';

export type IsType = (name: string) => boolean | undefined;

/** A declaration that did not parse, with its first and last token. */
export interface Failure {
  cause: Untranslatable;
  from: Token;
  to: Token;
}

function definitionOf(statement: Statement): Definition[] {
  if (statement.kind === 'declare') {
    const { name, type, init, attributes, at } = statement;
    return [{ kind: 'variable', name, type, init, attributes, at }];
  }
  const definition = statement.kind === 'define' ? statement.definition : undefined;
  // A type with no tag is reached through the declarations that use it.
  return definition && definition.kind !== 'struct' && definition.kind !== 'enum'
    ? [definition]
    : [];
}

/** Passes a declaration that did not parse: up to its semicolon, or past its body. */
function skipDeclaration(cursor: Cursor): void {
  const from = cursor.at;
  while (!cursor.isAtEnd && !cursor.accept(';')) {
    const isBody = cursor.is('{') && (cursor.at === from || cursor.is(')', -1));
    const isNext = cursor.at > from && (cursor.is('static') || cursor.is('typedef'));
    if (isNext) return;
    cursor.skipBrackets();
    if (isBody) return;
  }
}

/** A declaration that fails takes no other with it. */
export function parseFile(
  tokens: Token[],
  isType: IsType,
): { definitions: Definition[]; failures: Failure[]; assertions: Assertion[] } {
  const cursor = new Cursor(tokens, isType);
  const { hoisted: definitions } = cursor;
  const failures: Failure[] = [];
  while (!cursor.isAtEnd) {
    if (cursor.accept(';') || cursor.accept('}') || skipAssertion(cursor)) continue;
    const from = cursor.at;
    const statements = attempt(() => parseDeclaration(cursor, true));
    if (statements instanceof Untranslatable) {
      cursor.at = from;
      skipDeclaration(cursor);
      failures.push({ cause: statements, from: tokens[from]!, to: cursor.peek(-1) });
    } else definitions.push(...statements.flatMap(definitionOf));
  }
  return { definitions, failures, assertions: cursor.assertions };
}

/** A code block mixes definitions with bare statements. */
export function parseFragment(tokens: Token[], isType: IsType): Unit {
  const cursor = new Cursor(tokens, isType);
  const { hoisted: definitions } = cursor;
  const statements: Statement[] = [];
  while (!cursor.isAtEnd) {
    for (const statement of parseStatement(cursor)) {
      const isOuter =
        statement.kind === 'define' || (statement.kind === 'declare' && statement.isStatic);
      if (isOuter) definitions.push(...definitionOf(statement));
      else statements.push(statement);
    }
  }
  // Where nothing runs, the declarations are globals and not the locals of a fragment.
  const runs = statements.some(({ kind }) => kind !== 'declare' && kind !== 'omitted');
  if (runs || findAll(statements, 'call').length > 0) {
    return { definitions, statements: withCleanups(statements) };
  }
  return { definitions: [...definitions, ...statements.flatMap(definitionOf)], statements: [] };
}
