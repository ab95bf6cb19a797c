// Waiting for a lock of either kind with a limit: blocking with a timeout, or asynchronously.
import * as word from './lock-word.js';
import type { LockKind, LockOutcome } from './lock-word.js';
import type { View } from './view.js';
import { waitAsync } from './wait-async.js';
import { Deadline, type WaitOptions } from './wait.js';

/**
 * The outcome, or the value to sleep on, which asks the owner to notify. A thread that has slept
 * cannot tell whether others still do, so it takes the lock marked.
 */
function takeOrMark(lock: View, kind: LockKind, hasSlept: boolean): LockOutcome | number {
  for (;;) {
    const found = word.takeIfFree(lock, kind, hasSlept ? word.WAITERS : 0);
    if (found === 0) return 'acquired';
    if (word.inherit(lock, kind, found)) return 'owner-died';
    if (word.markWaiting(lock, found)) return found | word.WAITERS;
  }
}

/** Undefined, with nothing done, if the options set no timeout. */
export function takeWithin(
  lock: View,
  kind: LockKind,
  options: unknown,
  list: unknown,
): LockOutcome | undefined {
  const deadline = Deadline.of(`the ${word.describe(lock, kind)}`, options, list);
  for (let hasSlept = false; deadline; hasSlept = true) {
    const result = takeOrMark(lock, kind, hasSlept);
    if (typeof result === 'string') return result;
    word.refuseRelock(lock, kind, result);
    deadline.sleep(lock.words, lock.index, result);
  }
  return undefined;
}

/** Tasks of one thread queue like threads do, so a lock that this thread holds is waited for. */
export function takeAsync(lock: View, kind: LockKind, options: WaitOptions): Promise<LockOutcome> {
  const attempt = (queue: { seen: number; hasSlept: boolean }): LockOutcome | undefined => {
    const result = takeOrMark(lock, kind, queue.hasSlept);
    if (typeof result === 'string') return result;
    queue.seen = result;
    return undefined;
  };
  const condition = { words: lock.words, index: lock.index, attempt };
  return waitAsync(`the ${word.describe(lock, kind)}`, condition, options, true);
}
