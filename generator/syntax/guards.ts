// The kernel's `guard` and `scoped_guard`, which unlock when their scope is left.
import type { Expression, Statement } from './ast.js';

const LOCKS = new Map([
  ['$guard_mutex', ['mutex_lock', 'mutex_unlock']],
  ['$guard_spinlock', ['spin_lock', 'spin_unlock']],
  ['$guard_spinlock_bh', ['spin_lock', 'spin_unlock']],
  ['$guard_rcu', ['rcu_read_lock', 'rcu_read_unlock']],
]);

function guarded(guard: Statement | undefined, body: () => Statement[]): Statement[] | undefined {
  const call = guard?.kind === 'expression' ? guard.expression : undefined;
  if (call?.kind !== 'call' || !call.callee.startsWith('$guard_')) return undefined;
  const { at } = call;
  const names = LOCKS.get(call.callee);
  if (!names)
    return [{ kind: 'unsupported', what: `a guard of the kind ${call.callee.slice(7)}`, at }];
  const [lock, leave] = names.map((callee): Statement => {
    const expression: Expression = { ...call, callee };
    return { kind: 'expression', expression, at };
  });
  return [lock!, { kind: 'block', body: body(), leave, at }];
}

/** Rewrites the guards among the statements of one block. */
export function withGuards(statements: Statement[]): Statement[] {
  const result: Statement[] = [];
  for (const [index, statement] of statements.entries()) {
    const rest = guarded(statement, () => withGuards(statements.slice(index + 1)));
    if (rest) return [...result, ...rest];
    const { at } = statement;
    // A `break` leaves a scoped guard, as it does a loop that runs once.
    const scoped =
      statement.kind === 'loop' &&
      guarded(statement.init[0], () => [
        { kind: 'do', test: { kind: 'name', name: 'false', at }, body: statement.body, at },
      ]);
    result.push(...(scoped || [statement]));
  }
  return result;
}
