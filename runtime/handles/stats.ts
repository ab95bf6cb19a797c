import type { Layout } from '../kernel/alloc/layout.js';
import { slotOwner, slotsInUse } from '../kernel/alloc/roster.js';
import { Client } from './shared/slot.js';

export interface HeapStats {
  /** Objects not yet released, over all threads. It can err high, not low. */
  readonly live: number;
  /** The room for objects: the heap's size, less its fixed bookkeeping. */
  readonly capacityBytes: number;
  /** In pages that are in use, wholly or in part. */
  readonly usedBytes: number;
  /** Threads that have a slot. */
  readonly threads: number;
}

/** @internal */
export function statsOf(layout: Layout): HeapStats {
  const sum = (count: number, term: (number: number) => number): number => {
    let total = 0;
    while (count-- > 0) total += term(count);
    return total;
  };
  const counter = (which: Client): number =>
    sum(slotsInUse(layout), (slot) => Atomics.load(layout.words, layout.client(slot) + which));
  // Releases are read first, so that each one counted has its allocation counted too.
  const released = counter(Client.Released);
  const pageBytes = 4 << layout.pageShift;
  return {
    live: (counter(Client.Made) - released) | 0,
    capacityBytes: layout.pageCount * pageBytes,
    usedBytes: sum(layout.pageCount, (page) =>
      layout.words[layout.pageTable + page] ? pageBytes : 0,
    ),
    threads: sum(slotsInUse(layout), (slot) => (slotOwner(layout, slot) ? 1 : 0)),
  };
}
