import { mutex_lock, mutex_unlock, type Mutex } from './mutex.js';
import { spin_lock, spin_unlock, type Spinlock } from './spinlock.js';
import { View } from './view.js';
import { report } from './warning.js';

/** Where a misused count is pinned: as far from zero as from the largest valid count. */
export const REFCOUNT_SATURATED = 0xc0000000;
const SATURATED = REFCOUNT_SATURATED | 0;

/** A saturating reference count in one 32-bit word. Valid counts run from 0 to 2^31 - 1. */
export class Refcount extends View {
  declare private readonly isRefcount: true;
}

const CAUSES = {
  overflow: 'the count overflowed or was saturated already',
  'get-on-zero': 'a reference was taken at count 0, so the object may be freed already',
  underflow: 'more references were dropped than were taken, or the count was saturated',
  'decrement-to-zero': 'a plain decrement reached 0 or below, and nothing can release the object',
};

function saturate(r: Refcount, kind: keyof typeof CAUSES): void {
  Atomics.store(r.words, r.index, SATURATED);
  report(kind, `${kind} at byte ${r.byteOffset}: ${CAUSES[kind]}; the count is now pinned`);
}

export function refcount_set(r: Refcount, n: number): void {
  Atomics.store(r.words, r.index, n);
}

export function refcount_read(r: Refcount): number {
  return Atomics.load(r.words, r.index) >>> 0;
}

export function refcount_add(i: number, r: Refcount): void {
  const old = Atomics.add(r.words, r.index, i);
  if (old <= 0 || ((old + i) | 0) < 0) saturate(r, old === 0 ? 'get-on-zero' : 'overflow');
}

/** Adds, and gives the count that this left. The kernel has no such function. */
export function refcount_add_return(i: number, r: Refcount): number {
  const old = Atomics.add(r.words, r.index, i);
  if (old > 0 && ((old + i) | 0) >= 0) return old + i;
  saturate(r, old === 0 ? 'get-on-zero' : 'overflow');
  return REFCOUNT_SATURATED;
}

/** Subtracts, and gives the count that this left. The kernel has no such function. */
export function refcount_sub_return(i: number, r: Refcount): number {
  const old = Atomics.sub(r.words, r.index, i);
  if (old > 0 && ((old - i) | 0) >= 0) return old - i;
  saturate(r, 'underflow');
  return REFCOUNT_SATURATED;
}

// This and refcount_dec_and_test are the hot pair, and are spelled out to save a call each.
export function refcount_inc(r: Refcount): void {
  const old = Atomics.add(r.words, r.index, 1);
  if (((old + 1) | 0) <= 1) saturate(r, old === 0 ? 'get-on-zero' : 'overflow');
}

/** Adds unless the count is 0. True if it added. */
export function refcount_add_not_zero(i: number, r: Refcount): boolean {
  let old = Atomics.load(r.words, r.index);
  while (old !== 0) {
    const sum = (old + i) | 0;
    const found = Atomics.compareExchange(r.words, r.index, old, sum);
    if (found === old) {
      if (old < 0 || sum < 0) saturate(r, 'overflow');
      return true;
    }
    old = found;
  }
  // The kernel tests the sum even when it has not added.
  if (i < 0) saturate(r, 'overflow');
  return false;
}

export function refcount_inc_not_zero(r: Refcount): boolean {
  return refcount_add_not_zero(1, r);
}

/** Subtracts. True if that dropped the last reference. */
export function refcount_sub_and_test(i: number, r: Refcount): boolean {
  const old = Atomics.sub(r.words, r.index, i);
  if (old <= 0 || ((old - i) | 0) < 0) {
    saturate(r, 'underflow');
    return false;
  }
  return old === i;
}

export function refcount_dec_and_test(r: Refcount): boolean {
  const old = Atomics.sub(r.words, r.index, 1);
  if (old <= 0) saturate(r, 'underflow');
  return old === 1;
}

/** Drops a reference that is known not to be the last. */
export function refcount_dec(r: Refcount): void {
  if (Atomics.sub(r.words, r.index, 1) <= 1) saturate(r, 'decrement-to-zero');
}

/** Takes the count from 1 to 0, or leaves it alone. True if it did. */
export function refcount_dec_if_one(r: Refcount): boolean {
  return Atomics.compareExchange(r.words, r.index, 1, 0) === 1;
}

/** Drops a reference unless it is the last. False only if it is the last. */
export function refcount_dec_not_one(r: Refcount): boolean {
  let old = Atomics.load(r.words, r.index);
  while (old !== 1) {
    if (old === SATURATED) return true;
    if (old === 0) {
      // The kernel leaves this one underflow at 0 instead of pinning it.
      report('underflow', `underflow at byte ${r.byteOffset}: a reference was dropped at count 0`);
      return true;
    }
    const found = Atomics.compareExchange(r.words, r.index, old, old - 1);
    if (found === old) return true;
    old = found;
  }
  return false;
}

function decrementAndLock<Lock>(
  r: Refcount,
  lock: Lock,
  take: (lock: Lock) => unknown,
  drop: (lock: Lock) => void,
): boolean {
  if (refcount_dec_not_one(r)) return false;
  take(lock);
  let last = false;
  try {
    // A lookup may have taken a reference while this thread waited for the lock.
    last = refcount_dec_and_test(r);
  } finally {
    if (!last) drop(lock);
  }
  return last;
}

/** Drops a reference. True, with `mutex` held, if it was the last. */
export function refcount_dec_and_mutex_lock(r: Refcount, mutex: Mutex): boolean {
  return decrementAndLock(r, mutex, mutex_lock, mutex_unlock);
}

/** Drops a reference. True, with `lock` held, if it was the last. */
export function refcount_dec_and_lock(r: Refcount, lock: Spinlock): boolean {
  return decrementAndLock(r, lock, spin_lock, spin_unlock);
}
