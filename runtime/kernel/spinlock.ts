import { takeAsync, takeWithin } from './lock-waits.js';
import * as word from './lock-word.js';
import type { LockOutcome } from './lock-word.js';
import { seam, summarized } from './seam.js';
import { View } from './view.js';
import { poll, type Limit, type WaitOptions } from './wait.js';

/** A lock for short sections, in one 32-bit word. Waiters poll it. Zero is unlocked. */
export class Spinlock extends View {
  declare private readonly isSpinlock: true;
}

export function spin_lock_init(lock: Spinlock): void {
  Atomics.store(lock.words, lock.index, 0);
}

export function spin_lock(lock: Spinlock, ...limit: Limit): LockOutcome;
export function spin_lock(lock: Spinlock, options?: unknown, list?: unknown): LockOutcome {
  const outcome = options !== undefined && takeWithin(lock, 'spinlock', options, list);
  if (outcome) return outcome;
  seam.observer?.locking(lock);
  return seam.observer ? seam.observer.summarize(take, lock) : take(lock);
}

function take(lock: Spinlock): LockOutcome {
  for (let found; (found = word.takeIfFree(lock, 'spinlock')) !== 0;) {
    seam.observer?.restate(`${found}`);
    word.refuseRelock(lock, 'spinlock', found);
    if (word.inherit(lock, 'spinlock', found)) return 'owner-died';
    poll(lock.words, lock.index, found);
  }
  return 'acquired';
}

/** Waits for the lock without blocking the thread. */
export function spin_lock_async(lock: Spinlock, options: WaitOptions = {}): Promise<LockOutcome> {
  return takeAsync(lock, 'spinlock', options);
}

/** Takes the lock if that needs no wait. True if it did. */
export function spin_trylock(lock: Spinlock): boolean {
  return summarized((each) => word.tryTake(each, 'spinlock') !== undefined, lock);
}

export function spin_unlock(lock: Spinlock): void {
  if (seam.observer) seam.observer.summarize(drop, lock);
  else drop(lock);
}

function drop(lock: Spinlock): void {
  word.unlock(lock, 'spinlock');
}

export function spin_is_locked(lock: Spinlock): boolean {
  return word.isLocked(lock);
}

/** For the holder: true if the lock came to it from a thread that died holding it. */
export function spin_owner_died(lock: Spinlock): boolean {
  return word.outcomeOf(Atomics.load(lock.words, lock.index)) === 'owner-died';
}
