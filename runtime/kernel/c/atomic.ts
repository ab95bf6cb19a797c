// The kernel's atomic_t. `Atomics` is sequentially consistent, which is at least as strong as each
// of the kernel's orderings, so the `_relaxed`, `_acquire` and `_release` forms map to these.
import { View } from '../view.js';
import type { Box } from './cell.js';

/** A signed 32-bit integer that wraps. */
export class Atomic extends View {
  declare private readonly isAtomic: true;
}

export function atomic_read(v: Atomic): number {
  return Atomics.load(v.words, v.index);
}

export function atomic_set(v: Atomic, i: number): void {
  Atomics.store(v.words, v.index, i);
}

/** Returns the old value. */
export function atomic_fetch_add(i: number, v: Atomic): number {
  return Atomics.add(v.words, v.index, i);
}

/** Returns the old value. */
export function atomic_fetch_sub(i: number, v: Atomic): number {
  return Atomics.sub(v.words, v.index, i);
}

/** Returns the old value. */
export function atomic_xchg(v: Atomic, next: number): number {
  return Atomics.exchange(v.words, v.index, next);
}

/** Stores `next` if the value is `old`. Returns the value that it found. */
export function atomic_cmpxchg(v: Atomic, old: number, next: number): number {
  return Atomics.compareExchange(v.words, v.index, old, next);
}

/** Stores `next` if the value is `old.value`; if not, puts what it found in `old`, `unsigned` or not. */
export function atomic_try_cmpxchg(
  v: Atomic,
  old: Box<number>,
  next: number,
  unsigned = false,
): boolean {
  const found = atomic_cmpxchg(v, old.value, next);
  if (found === (old.value | 0)) return true;
  old.value = unsigned ? found >>> 0 : found;
  return false;
}

/** Adds `i` unless the value is `unless`. True if it added. */
export function atomic_add_unless(v: Atomic, i: number, unless: number): boolean {
  const old = { value: atomic_read(v) };
  while (old.value !== unless) if (atomic_try_cmpxchg(v, old, old.value + i)) return true;
  return false;
}
