import { sharedByCopies } from './package-copies.js';

/** `warning` is a `WARN` in translated C, which says the rest in its message. */
export type RefcountErrorKind =
  'overflow' | 'get-on-zero' | 'underflow' | 'decrement-to-zero' | 'warning';

/** A count was misused. Where the kernel would log a warning, the runtime throws this. */
export class RefcountError extends Error {
  override readonly name = 'RefcountError';

  constructor(
    readonly kind: RefcountErrorKind,
    message: string,
  ) {
    super(message);
  }
}

export type RefcountHandler = (error: RefcountError) => void;

const chosen = sharedByCopies('refcount handler', (): { handler?: RefcountHandler } => ({}));

/**
 * Sends this thread's `RefcountError`s to `next` instead of throwing them; the call then goes on
 * as the kernel's does. `undefined` restores the throw. Returns the previous handler.
 */
export function setRefcountHandler(next: RefcountHandler | undefined): RefcountHandler | undefined {
  const previous = chosen.handler;
  chosen.handler = next;
  return previous;
}

export function report(kind: RefcountErrorKind, message: string): void {
  const error = new RefcountError(kind, message);
  const { handler } = chosen;
  if (!handler) throw error;
  handler(error);
}

/** The kernel's `WARN`, `WARN_ON` and their `_ONCE` forms. Every occurrence is reported. */
export function WARN(condition: boolean, message = 'a WARN_ON condition is true'): boolean {
  if (condition) report('warning', message.trimEnd());
  return condition;
}
