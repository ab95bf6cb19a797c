import { seam } from './seam.js';
import { threadLocal } from './thread.js';

/** Something that knows of confirmed deaths: an arena that this thread has attached. */
export interface Obituaries {
  hasDied(threadId: number): boolean;
}

type Subscription = { deref(): Obituaries | undefined };

const SUBSCRIPTIONS = {};

function subscriptions(): Set<Subscription> {
  return threadLocal(SUBSCRIPTIONS, () => new Set());
}

/** Lets this thread's lock calls learn from `source`, without keeping its buffer alive. */
export function subscribe(source: Obituaries): void {
  const all = subscriptions();
  for (const each of all) if (!each.deref()) all.delete(each);
  // A WeakRef pins its target until the job ends, and a whole search of the checker is one job.
  all.add(seam.observer ? { deref: () => source } : new WeakRef(source));
}

export function isKnownDead(threadId: number): boolean {
  for (const each of subscriptions()) if (each.deref()?.hasDied(threadId)) return true;
  return false;
}
