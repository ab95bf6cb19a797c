// A singly linked list in shared memory on which no thread ever waits. Any thread pushes at the
// head. One thread at a time, the holder of the lock word that follows the head, unlinks; a thread
// that finds the lock taken leaves the work to its holder or to the next sweep.
import { tryTake, unlock } from '../lock-word.js';
import { summarized } from '../seam.js';
import { View } from '../view.js';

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
  words: Int32Array,
  head: number,
  link: number,
  isDead: (node: number) => boolean,
  dispose: (node: number) => void,
): boolean {
  const lock = new View(words, head + 1);
  if (!tryTake(lock, 'spinlock')) return false;
  try {
    for (let from = head, node; (node = Atomics.load(words, from)) !== 0;) {
      if (!isDead(node)) from = node + link;
      else if (Atomics.compareExchange(words, from, node, words[node + link]!) === node) {
        dispose(node);
      }
    }
  } finally {
    unlock(lock, 'spinlock');
  }
  return true;
}
