import { sharedByCopies } from './package-copies.js';
import { seam } from './seam.js';
import { threadLocal } from './thread.js';

/** Something that knows of confirmed deaths: an arena that this thread has attached. */
export interface DeathRegistry {
  hasDied(threadId: number): boolean;
}

export interface Weakly<T> {
  deref(): T | undefined;
}

/** Refers to `target` without keeping it, and so its buffer, alive. */
export function weakly<T extends object>(target: T): Weakly<T> {
  // A WeakRef pins its target until the job ends, and a whole search of the checker is one job.
  return seam.observer ? { deref: () => target } : new WeakRef(target);
}

/** A lock taken through one copy of the package must learn of the deaths that another has seen. */
const SUBSCRIPTIONS = sharedByCopies('death registries', () => ({}));

function subscriptions(): Set<Weakly<DeathRegistry>> {
  return threadLocal(SUBSCRIPTIONS, () => new Set());
}

/** Lets this thread's lock calls learn from `source`. */
export function subscribe(source: DeathRegistry): void {
  const all = subscriptions();
  // Pruning only at powers of two keeps the cost for each arena constant.
  if ((all.size & (all.size - 1)) === 0)
    for (const each of all) if (!each.deref()) all.delete(each);
  all.add(weakly(source));
}

/** True if thread `threadId` is known to have died. */
export function isKnownDead(threadId: number): boolean {
  const all = subscriptions();
  for (const each of all) {
    const source = each.deref();
    if (!source) all.delete(each);
    else if (source.hasDied(threadId)) return true;
  }
  return false;
}
