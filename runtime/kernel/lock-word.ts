// The word behind both kinds of lock. It is 0 when free. Taking the lock and naming the owner are
// one step, so a thread can die anywhere and the word still says who held it.
import { isKnownDead } from './death-registries.js';
import { seam } from './seam.js';
import { publishTask } from './tasks.js';
import { current, MAX_THREAD_ID } from './thread.js';
import type { View } from './view.js';
import { LockError } from './wait.js';

publishTask();

const OWNER = MAX_THREAD_ID;
/** Somebody may be asleep on the word, so unlocking must notify. */
export const WAITERS = 1 << 29;
/** The last owner died holding the lock. Stays set until its heir unlocks. */
const OWNER_DIED = 1 << 30;
/** Recovery has found the lock held by a dead thread. It counts as held until someone inherits it. */
const ABANDONED = OWNER_DIED | WAITERS;

/** How a lock was come by. After `owner-died` it is held, but what it guards may be half changed. */
export type LockOutcome = 'acquired' | 'owner-died';
export type LockKind = 'mutex' | 'spinlock';

export function outcomeOf(word: number): LockOutcome {
  return word & OWNER_DIED ? 'owner-died' : 'acquired';
}

export function isLocked(lock: View): boolean {
  return Atomics.load(lock.words, lock.index) !== 0;
}

export function isMine(word: number): boolean {
  return (word & OWNER) === current.thread.id;
}

/** Takes the lock if it is free and unmarked. Returns the word that it found: 0 on success. */
export function takeIfFree(lock: View, kind: LockKind, marks = 0): number {
  const found = Atomics.compareExchange(lock.words, lock.index, 0, current.thread.id | marks);
  if (found === 0) seam.observer?.acquired(lock.words, lock.index, kind);
  return found;
}

/** Takes a lock, last seen as `found`, from a dead owner. True if it did. */
export function inherit(lock: View, kind: LockKind, found: number): boolean {
  const owner = found & OWNER;
  if (found !== ABANDONED && !isKnownDead(owner)) return false;
  const mine = current.thread.id | OWNER_DIED | WAITERS;
  if (Atomics.compareExchange(lock.words, lock.index, found, mine) !== found) return false;
  seam.observer?.acquired(lock.words, lock.index, kind);
  return true;
}

/** Marks the lock in this word for its next taker, if its owner `isDead`. */
export function abandon(words: Int32Array, index: number, isDead: (id: number) => boolean): void {
  for (let word; (word = Atomics.load(words, index)) & OWNER && isDead(word & OWNER);) {
    if (Atomics.compareExchange(words, index, word, ABANDONED) === word)
      Atomics.notify(words, index, 1);
  }
}

/** Undefined if the lock is held. */
export function tryTake(lock: View, kind: LockKind): LockOutcome | undefined {
  const found = takeIfFree(lock, kind);
  if (found === 0) return 'acquired';
  return inherit(lock, kind, found) ? 'owner-died' : undefined;
}

export function refuseRelock(lock: View, kind: LockKind, found: number): void {
  if (!isMine(found)) return;
  throw new LockError('deadlock', `this thread already holds the ${describe(lock, kind)}`);
}

/** Asks the owner to notify. False if the word is no longer `found`. */
export function markWaiting(lock: View, found: number): boolean {
  if (found & WAITERS) return true;
  return Atomics.compareExchange(lock.words, lock.index, found, found | WAITERS) === found;
}

export function unlock(lock: View, kind: LockKind): void {
  const { id } = current.thread;
  try {
    const found = Atomics.compareExchange(lock.words, lock.index, id, 0);
    if (found !== id) unlockMarked(lock, kind, found);
    else seam.observer?.released(lock.words, lock.index);
  } catch (error) {
    // After a stack overflow any call can fail, so none is made. Sleepers wake by themselves.
    if ((lock.words[lock.index]! & OWNER) === id) lock.words[lock.index] = 0;
    throw error;
  }
}

function unlockMarked(lock: View, kind: LockKind, found: number): void {
  if (!isMine(found)) {
    const state = found & OWNER ? `thread ${(found & OWNER) - 1} holds it` : 'it is not locked';
    throw new LockError('bad-unlock', `cannot unlock the ${describe(lock, kind)}: ${state}`);
  }
  Atomics.store(lock.words, lock.index, 0);
  seam.observer?.released(lock.words, lock.index);
  Atomics.notify(lock.words, lock.index, 1);
}

export function describe(lock: View, kind: LockKind): string {
  return `${kind} at byte ${lock.byteOffset}`;
}
