import type { Fault, Op } from '../model/op.js';
import { VIOLATION_KINDS, type ViolationKind } from '../kinds.js';

/** The cell of the lock that a `LockError` is about. */
export const misusedLocks = new WeakMap<object, number>();

/** A disposer that throws during unwinding hides the first error, which is the cause. */
export function firstError(error: unknown): unknown {
  while (error instanceof Error && 'suppressed' in error) error = error.suppressed;
  return error;
}

/** What an exception that leaves a thread says about the program. */
export function faultOf(error: unknown): Fault {
  const { kind, message } = Object(error) as { kind?: unknown; message?: unknown };
  return {
    kind: kindOf(kind, message),
    message: typeof message === 'string' ? message : `${String(error)} was thrown`,
    cell: misusedLocks.get(error as object),
    error,
  };
}

/** The runtime's errors whose kind goes by another name here. */
const RENAMED = new Map<unknown, ViolationKind>([
  ['decrement-to-zero', 'underflow'],
  ['bad-pointer', 'invalid-pointer'],
  ['bad-free', 'invalid-pointer'],
  ['disposed', 'use-after-free'],
  ['moved', 'use-after-free'],
]);

function kindOf(kind: unknown, message: unknown): ViolationKind {
  if (kind === 'bad-free' && String(message).includes('freed already')) return 'double-release';
  return RENAMED.get(kind) ?? VIOLATION_KINDS.find((each) => each === kind) ?? 'assertion';
}

function sketch(op: Op): string {
  if (op.kind === 'fail') return `an error (${(op.detail as Fault).message ?? op.a})`;
  return op.kind === 'end' ? 'its end' : `${op.kind}(${op.a})`;
}

/** Says how two runs of a thread came apart. */
export function difference(first: Op, second: Op): string {
  const [one, other] = [sketch(first), sketch(second)];
  return one === other
    ? `it came to ${one} at two different addresses`
    : `it came to ${one} in one run and to ${other} in another`;
}
