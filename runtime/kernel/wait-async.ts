// An asynchronous wait, with its timeout and its signal.
import { isTurnOverdue, nextTurn } from './event-loop.js';
import { checkOptions } from './options.js';
import { WaitQueue, type Condition, type Waiter } from './wait-queue.js';
import { Deadline, type WaitOptions } from './wait.js';

/** A timer cannot be set for longer than this, in milliseconds. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** One listener serves all of a signal's waits, since adding each would search those before it. */
const cancellers = new WeakMap<AbortSignal, Set<() => void>>();

function cancelAll(this: AbortSignal): void {
  for (const cancel of cancellers.get(this) ?? []) cancel();
}

/** Returns the function that undoes it. */
function onAbort(signal: AbortSignal, cancel: () => void): () => void {
  const all = cancellers.get(signal) ?? new Set();
  if (all.size === 0) signal.addEventListener('abort', cancelAll);
  cancellers.set(signal, all.add(cancel));
  return () => {
    all.delete(cancel);
    if (all.size === 0) signal.removeEventListener('abort', cancelAll);
  };
}

class AsyncWait<T> implements Waiter<T> {
  readonly promise: Promise<T>;
  result: T | undefined;
  isSettled = false;
  private queue: WaitQueue | undefined;
  private fulfil!: (result: T) => void;
  private fail!: (error: unknown) => void;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private stopListening: (() => void) | undefined;

  constructor(
    readonly condition: Condition<T>,
    private readonly deadline: Deadline,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.promise = new Promise((resolve, reject) => ([this.fulfil, this.fail] = [resolve, reject]));
    // A constructor's executor does not throw: it rejects.
    if (!this.fail) this.isSettled = true;
  }

  /** It can be cut off and begun again. */
  start(isLock: boolean): void {
    if (this.isSettled) return;
    this.queue ??= WaitQueue.add(this);
    if (isLock && isTurnOverdue()) void nextTurn().then(() => this.tryUntilDeadline());
    else this.tryUntilDeadline();
    const { signal } = this;
    if (this.isSettled || !signal) return;
    if (signal.aborted) this.cancel(signal.reason);
    else this.stopListening ??= onAbort(signal, () => this.cancel(signal.reason));
  }

  private tryUntilDeadline(): void {
    if (!this.isSettled) this.queue!.serve();
    if (this.isSettled) return;
    const { left } = this.deadline;
    if (left <= 0) return this.cancel(this.deadline.error());
    if (left === Infinity) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.tryUntilDeadline(), Math.min(left, LONGEST_TIMER));
  }

  private cancel(error: unknown): void {
    if (this.isSettled) return;
    if (this.result !== undefined) this.resolve(this.result);
    else this.reject(error);
    this.queue!.remove(this);
  }

  resolve(result: T): void {
    this.fulfil(result);
    this.end();
  }

  reject(error: unknown): void {
    this.fail(error);
    this.end();
  }

  private end(): void {
    this.isSettled = true;
    clearTimeout(this.timer);
    this.stopListening?.();
  }
}

/**
 * Waits its turn among this thread's waiters on the condition's word. When the event loop is due a
 * turn, the result is handed over after it. A lock is also not taken until then, so that the timers
 * and events of that turn do not find it held.
 */
export async function waitAsync<T>(
  what: string,
  condition: Condition<T>,
  options: WaitOptions,
  isLock = false,
): Promise<T> {
  let holdsLock = false;
  try {
    checkOptions(options, 'timeout', 'signal');
    const { timeout, signal } = options;
    const deadline = new Deadline(what, timeout);
    signal?.throwIfAborted();
    const wait = new AsyncWait(condition, deadline, signal);
    try {
      wait.start(isLock);
    } catch {
      // The stack has overflowed, perhaps with the lock taken. After an await it is empty.
      await undefined;
      wait.start(isLock);
    }
    const result = await wait.promise;
    holdsLock = isLock;
    return result;
  } finally {
    if (!holdsLock && isTurnOverdue()) await nextTurn();
  }
}
