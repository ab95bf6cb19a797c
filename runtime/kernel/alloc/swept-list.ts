// A singly linked list in shared memory on which no thread ever waits. Any thread pushes at the
// head. One thread at a time, the holder of the lock word that follows the head, unlinks; a thread
// that finds the lock taken leaves the work to its holder or to the next sweep.
import { tryTake, unlock } from '../lock-word.js';
import { summarized } from '../seam.js';
import { current, MAX_THREAD_ID } from '../thread.js';
import { View } from '../view.js';
import { Slot } from './layout.js';
import type { Lease } from './lease.js';

/** Pushes `node` if the first node is still `first`. Its link is the word at `node + link`. */
export function pushBefore(
  words: Int32Array,
  head: number,
  link: number,
  node: number,
  first: number,
): boolean {
  words[node + link] = first;
  return Atomics.compareExchange(words, head, first, node) === first;
}

export function push(words: Int32Array, head: number, link: number, node: number): void {
  summarized(() => {
    while (!pushBefore(words, head, link, node, Atomics.load(words, head)));
  }, undefined);
}

/** Unlinks each node that `isDead` and hands it to `dispose`. False if another thread is at it. */
export function sweep(
  lease: Lease,
  head: number,
  link: number,
  isDead: (node: number) => boolean,
  dispose: (node: number) => void,
): boolean {
  const { words } = lease.layout;
  const lock = new View(words, head + 1);
  // The slot names the lock first, so that recovery can mark it for its next taker.
  const note = lease.layout.slot(lease.slot) + Slot.Sweeps + lease.sweeps;
  if (lease.sweeps === Slot.SweepsEnd - Slot.Sweeps) return false;
  let held = false;
  lease.sweeps++;
  try {
    words[note] = lock.index;
    if (!tryTake(lock, 'spinlock')) return false;
    held = true;
    for (let from = head, node; (node = Atomics.load(words, from)) !== 0;) {
      if (!isDead(node)) from = node + link;
      else if (Atomics.compareExchange(words, from, node, words[node + link]!) === node) {
        dispose(node);
      }
    }
    unlock(lock, 'spinlock');
    return true;
  } catch (error) {
    // After a stack overflow any call can fail, so none is made.
    if (held && (words[lock.index]! & MAX_THREAD_ID) === current.thread.id) words[lock.index] = 0;
    throw error;
  } finally {
    lease.sweeps--;
    words[note] = 0;
  }
}
