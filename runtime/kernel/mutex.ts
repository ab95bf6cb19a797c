import { takeAsync, takeWithin } from './lock-waits.js';
import * as word from './lock-word.js';
import type { LockOutcome } from './lock-word.js';
import { seam, summarized } from './seam.js';
import { View } from './view.js';
import { sleep, spinBriefly, type Limit, type WaitOptions } from './wait.js';

/** A sleeping lock in one 32-bit word, owned by the thread that took it. Zero is unlocked. */
export class Mutex extends View {
  declare private readonly isMutex: true;
}

export function mutex_init(mutex: Mutex): void {
  Atomics.store(mutex.words, mutex.index, 0);
}

/** Waits for the mutex: asleep, or spinning on a thread that may not sleep. */
export function mutex_lock(mutex: Mutex, ...limit: Limit): LockOutcome;
export function mutex_lock(mutex: Mutex, options?: unknown, list?: unknown): LockOutcome {
  const outcome = options !== undefined && takeWithin(mutex, 'mutex', options, list);
  if (outcome) return outcome;
  seam.observer?.locking(mutex);
  return seam.observer ? seam.observer.summarize(take, mutex) : take(mutex);
}

function take(mutex: Mutex): LockOutcome {
  const found = word.takeIfFree(mutex, 'mutex');
  return found === 0 ? 'acquired' : lockContended(mutex, found);
}

function lockContended(mutex: Mutex, found: number): LockOutcome {
  const { words, index } = mutex;
  word.refuseRelock(mutex, 'mutex', found);
  // A thread that has slept cannot tell whether others still do, so it takes the lock marked.
  let marks = 0;
  let spins = seam.observer ? 0 : 2;
  do {
    seam.observer?.restate(`${found} ${marks}`);
    if (spins-- > 0 && spinBriefly(words, index, found)) continue;
    if (word.inherit(mutex, 'mutex', found)) return 'owner-died';
    if (!word.markWaiting(mutex, found)) continue;
    sleep(words, index, found | word.WAITERS);
    marks = word.WAITERS;
  } while ((found = word.takeIfFree(mutex, 'mutex', marks)) !== 0);
  return 'acquired';
}

/** Waits for the mutex without blocking the thread. */
export function mutex_lock_async(mutex: Mutex, options: WaitOptions = {}): Promise<LockOutcome> {
  return takeAsync(mutex, 'mutex', options);
}

/** Takes the mutex if that needs no wait. True if it did. */
export function mutex_trylock(mutex: Mutex): boolean {
  return summarized((lock) => word.tryTake(lock, 'mutex') !== undefined, mutex);
}

export function mutex_unlock(mutex: Mutex): void {
  if (seam.observer) seam.observer.summarize(drop, mutex);
  else drop(mutex);
}

function drop(mutex: Mutex): void {
  word.unlock(mutex, 'mutex');
}

export function mutex_is_locked(mutex: Mutex): boolean {
  return word.isLocked(mutex);
}

/** For the holder: true if the mutex came to it from a thread that died holding it. */
export function mutex_owner_died(mutex: Mutex): boolean {
  return word.outcomeOf(Atomics.load(mutex.words, mutex.index)) === 'owner-died';
}
