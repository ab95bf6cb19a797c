// The word behind both kinds of lock. It is 0 when free. Taking the lock and naming the owner are
// one step, so a thread can die anywhere and the word still says who held it.
import { isKnownDead } from './obituaries.js';
import { seam } from './seam.js';
import { current, MAX_THREAD_ID } from './thread.js';
import type { View } from './view.js';
import { AsyncWait, LockError, type WaitOptions } from './wait.js';

const OWNER = MAX_THREAD_ID;
/** Somebody may be asleep on the word, so unlocking must notify. */
export const WAITERS = 1 << 29;
/** The last owner died holding the lock. Stays set until its heir unlocks. */
const OWNER_DIED = 1 << 30;

/** How a lock was come by. After `owner-died` it is held, but what it guards may be half changed. */
export type LockOutcome = 'acquired' | 'owner-died';
export type LockKind = 'mutex' | 'spinlock';

export function outcomeOf(word: number): LockOutcome {
  return word & OWNER_DIED ? 'owner-died' : 'acquired';
}

export function isLocked(lock: View): boolean {
  return (Atomics.load(lock.words, lock.index) & OWNER) !== 0;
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
  if (!isKnownDead(owner, lock)) return false;
  const mine = current.thread.id | OWNER_DIED | WAITERS;
  if (Atomics.compareExchange(lock.words, lock.index, found, mine) !== found) return false;
  seam.observer?.acquired(lock.words, lock.index, kind);
  return true;
}

export function tryTake(lock: View, kind: LockKind): boolean {
  const found = takeIfFree(lock, kind);
  return found === 0 || inherit(lock, kind, found);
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

/** Tasks of one thread queue like threads do, so a lock that this thread holds is waited for. */
export async function takeAsync(
  lock: View,
  kind: LockKind,
  options: WaitOptions,
): Promise<LockOutcome> {
  const wait = new AsyncWait(`the ${describe(lock, kind)}`, options);
  for (let marks = 0; ; marks = WAITERS) {
    const found = takeIfFree(lock, kind, marks);
    if (found === 0) return 'acquired';
    if (inherit(lock, kind, found)) return 'owner-died';
    if (markWaiting(lock, found)) await wait.sleep(lock.words, lock.index, found | WAITERS);
  }
}

export function unlock(lock: View, kind: LockKind): void {
  const { id } = current.thread;
  const found = Atomics.compareExchange(lock.words, lock.index, id, 0);
  if (found !== id) unlockMarked(lock, kind, found);
  else seam.observer?.released(lock.words, lock.index);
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

function describe(lock: View, kind: LockKind): string {
  return `${kind} at byte ${lock.byteOffset}`;
}
