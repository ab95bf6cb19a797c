import { Tag } from './alloc/blocks.js';
import * as grace from './alloc/grace.js';
import { Header } from './alloc/layout.js';
import type { Lease } from './alloc/lease.js';
import type { Arena } from './arena.js';
import { arenaOf, leaseIn, takeBack } from './kmalloc.js';
import { offsetof } from './pointer.js';
import { seam, summarized } from './seam.js';
import { threadLocal } from './thread.js';
import { View, type ViewType } from './view.js';
import { waitAsync } from './wait-async.js';
import { Deadline, LockError, poll, type Limit, type WaitOptions } from './wait.js';

/** The room in a struct that `call_rcu` and `kfree_rcu` need. */
export class RcuHead extends View {
  static override readonly size: number = 8;
  declare private readonly isRcuHead: true;
}

/** Opens a read section. Sections nest, never wait, and belong to the thread. */
export function rcu_read_lock(arena: Arena): void {
  leaseIn(arena).readLock();
}

export function rcu_read_unlock(arena: Arena): void {
  leaseIn(arena).readUnlock();
}

export function rcu_read_lock_held(arena: Arena): boolean {
  return leaseIn(arena).depth > 0;
}

function outsideReadSection(arena: Arena, caller: string): Lease {
  const lease = leaseIn(arena);
  if (lease.depth === 0) return lease;
  throw new LockError('deadlock', `${caller} inside an RCU read section would wait for ever`);
}

/** Waits until every read section that is open now, on any thread, has closed. */
export function synchronize_rcu(arena: Arena, ...limit: Limit): void {
  const { layout } = outsideReadSection(arena, 'synchronize_rcu');
  const deadline = Deadline.of('an RCU grace period', ...limit);
  if (deadline) grace.synchronizeWithin(layout, deadline);
  else summarized(grace.synchronize, layout);
}

/** As `synchronize_rcu`, without blocking the thread. */
export function synchronize_rcu_async(arena: Arena, options: WaitOptions = {}): Promise<void> {
  return grace.synchronizeAsync(arena.layout, options);
}

/** Frees `pointer` after a grace period. `member` names its `RcuHead`. It never waits. */
export function kfree_rcu(pointer: View | null, member: string): void {
  if (pointer === null) return;
  const type = pointer.constructor as ViewType;
  const node = pointer.index + offsetof(type, member) / 4;
  if (typeAt(type, member) !== RcuHead) {
    throw new TypeError(`kfree_rcu: ${member} of ${type.name} is not an RcuHead`);
  }
  const arena = arenaOf(pointer, 'kfree_rcu');
  const { lease } = arena.attachment;
  // The checker learns of a second free from a touch of the freed block.
  if (seam.observer) void pointer.words[node];
  lease.retire(takeBack(arena, pointer, 'kfree_rcu'), Tag.Raw, node);
}

function typeAt(type: ViewType, path: string): unknown {
  return path.split('.').reduce((outer, name) => outer.members[name]!.type as ViewType, type);
}

/** The callbacks that a thread has queued in an arena, oldest first. */
class Callbacks {
  private readonly queue = new Set<{ epoch: number; run(): void }>();
  private scheduled = false;

  constructor(private readonly arena: Arena) {}

  static of(arena: Arena): Callbacks {
    // Keyed by the attachment, which the Arena objects of one region share.
    return threadLocal(arena.attachment, () => new Callbacks(arena));
  }

  add(run: () => void): void {
    this.queue.add({ epoch: grace.startGracePeriod(this.arena.layout), run });
    this.schedule();
  }

  runRipe(): void {
    if (this.queue.size === 0) return;
    const oldest = grace.oldestEpoch(this.arena.layout);
    try {
      for (const callback of this.queue) {
        if (grace.isBefore(oldest, callback.epoch)) break;
        this.queue.delete(callback);
        callback.run();
      }
    } finally {
      this.schedule();
    }
  }

  private schedule(): void {
    if (this.scheduled || this.queue.size === 0) return;
    this.scheduled = true;
    const task = (): void => {
      this.scheduled = false;
      // The checker has no timer to try again with.
      if (seam.observer) summarized(grace.synchronize, this.arena.layout);
      this.runRipe();
    };
    if (seam.observer) seam.observer.later(task);
    else setTimeout(task, 1);
  }
}

/**
 * Calls `callback` on this thread after a grace period: from the event loop, or from `rcu_barrier`
 * if that comes first. It is never called at once, so the caller may hold a lock that it takes.
 */
export function call_rcu(head: RcuHead, callback: (head: RcuHead) => void): void {
  if (typeof callback !== 'function') throw new TypeError('call_rcu needs a callback function');
  Callbacks.of(arenaOf(head, 'call_rcu')).add(() => callback(head));
}

/** Waits out a grace period, runs this thread's callbacks and finishes every thread's `kfree_rcu`. */
export function rcu_barrier(arena: Arena, ...limit: Limit): void {
  const { layout } = outsideReadSection(arena, 'rcu_barrier');
  const lock = layout.base + Header.RetiredLock;
  const deadline = Deadline.of('an RCU barrier', ...limit);
  if (deadline) grace.synchronizeWithin(layout, deadline);
  else summarized(grace.synchronize, layout);
  Callbacks.of(arena).runRipe();
  while (!arena.attachment.lease.collect()) {
    const holder = Atomics.load(layout.words, lock);
    if (holder === 0) continue;
    if (deadline) deadline.sleep(layout.words, lock, holder, 0.1);
    else poll(layout.words, lock, holder);
  }
}

/** As `rcu_barrier`, without blocking the thread. */
export async function rcu_barrier_async(arena: Arena, options: WaitOptions = {}): Promise<void> {
  const { words, base } = arena.layout;
  const began = performance.now();
  await grace.synchronizeAsync(arena.layout, options);
  Callbacks.of(arena).runRipe();
  const timeout = Math.max(0, Math.ceil((options.timeout ?? Infinity) - performance.now() + began));
  const attempt = (): true | undefined => arena.attachment.lease.collect() || undefined;
  const condition = { words, index: base + Header.RetiredLock, pollEvery: 1, attempt };
  await waitAsync('retired blocks to be freed', condition, { ...options, timeout });
}
