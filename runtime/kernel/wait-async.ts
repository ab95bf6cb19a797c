// An asynchronous wait, with its timeout and its signal.
import { overdueTurn } from './event-loop.js';
import { checkOptions } from './options.js';
import { requireStack } from './stack.js';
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

/** With `turn`, the first try comes after that. */
function enqueue<T>(
  condition: Condition<T>,
  deadline: Deadline,
  signal: AbortSignal | undefined,
  turn: Promise<void> | undefined,
): Promise<T> {
  // An overflow further on could leave a waiter half queued.
  requireStack();
  return new Promise((resolve, reject) => {
    let waiting = true;
    let timer: ReturnType<typeof setTimeout> | undefined;
    let stopListening: (() => void) | undefined;
    const end = (): void => {
      waiting = false;
      clearTimeout(timer);
      stopListening?.();
    };
    const waiter: Waiter<T> = { condition, resolve, reject, end };
    const queue = WaitQueue.add(waiter);
    const cancel = (error: unknown): void => {
      queue.remove(waiter);
      reject(error);
    };
    const tryUntilDeadline = (): void => {
      if (waiting) queue.serve();
      if (!waiting) return;
      const { left } = deadline;
      if (left <= 0) cancel(deadline.error());
      else if (left < Infinity) timer = setTimeout(tryUntilDeadline, Math.min(left, LONGEST_TIMER));
    };
    if (turn) void turn.then(tryUntilDeadline);
    else tryUntilDeadline();
    if (waiting && signal) stopListening = onAbort(signal, () => cancel(signal.reason));
  });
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
  let turn = overdueTurn();
  try {
    checkOptions(options, 'timeout', 'signal');
    const { timeout, signal } = options;
    const deadline = new Deadline(what, timeout);
    if (signal && typeof signal.throwIfAborted !== 'function') {
      throw new TypeError('signal must be an AbortSignal, such as controller.signal');
    }
    signal?.throwIfAborted();
    const startAfter = isLock ? turn : undefined;
    const mustQueue = startAfter || WaitQueue.of(condition.words, condition.index);
    let result = mustQueue ? undefined : condition.attempt({ seen: 0, hasSlept: false });
    if (result === undefined) {
      result = await enqueue(condition, deadline, signal, startAfter);
      turn = overdueTurn();
    }
    if (isLock) turn = undefined;
    return result;
  } finally {
    if (turn) await turn;
  }
}
