// Code that runs when a scope is left: the `cleanup` attribute, and the guards of primitives.
import { unsupported, type Expression, type ExpressionOf, type Statement } from './ast.js';
import { nameOf } from './walk.js';

/** `__builtin_guard(lock, unlock, args...)` calls `lock` now, and `unlock` at the scope's end. */
const GUARD = '__builtin_guard';
const MOST_IN_ONE_SCOPE = 100;

type Calls = { enter?: ExpressionOf<'call'>; leave: ExpressionOf<'call'> };

export function guardOf(statement: Statement | undefined): Calls | undefined {
  const call = statement?.kind === 'expression' ? statement.expression : undefined;
  if (call?.kind !== 'call' || call.callee !== GUARD) return undefined;
  const [lock, unlock, ...args] = call.args;
  const [enter, leave] = [lock, unlock].map((name) => ({
    ...call,
    callee: nameOf(name) ?? '',
    args,
  }));
  return { enter, leave: leave! };
}

function cleanupOf(statement: Statement): Calls | undefined {
  if (statement.kind !== 'declare' || !statement.attributes?.cleanup) return undefined;
  const { name, attributes, at } = statement;
  const address: Expression = {
    kind: 'unary',
    operator: '&',
    operand: { kind: 'name', name, at },
    at,
  };
  return { leave: { kind: 'call', callee: attributes.cleanup!, args: [address], at } };
}

/** Puts what follows each guard or cleanup into a block of its own. */
export function withCleanups(statements: Statement[]): Statement[] {
  const result: Statement[] = [];
  let [open, count] = [result, 0];
  for (const statement of statements) {
    const calls = guardOf(statement) ?? cleanupOf(statement);
    if (!calls?.enter) open.push(statement);
    if (!calls) continue;
    if (++count > MOST_IN_ONE_SCOPE) {
      throw unsupported(`a scope with more than ${MOST_IN_ONE_SCOPE} cleanups`, statement.at);
    }
    const body: Statement[] = [];
    open.push({ kind: 'block', body, ...calls, at: statement.at });
    open = body;
  }
  return result;
}
