// Which thread has which slot.
import { seam } from '../seam.js';
import { HeapError } from '../heap-error.js';
import { current } from '../thread.js';
import { Header, Slot, type Layout } from './layout.js';

/** Threads start looking at different ones of the first few slots, so they seldom compete. */
const FIRST_FEW = 4;

/** No slot from this number on has ever been taken. */
export function slotsInUse(layout: Layout): number {
  const mark = Atomics.load(layout.words, layout.base + Header.HighWater);
  return Math.min(Math.max(mark, FIRST_FEW), layout.geometry.threads);
}

export function slotOwner(layout: Layout, slot: number): number {
  return Atomics.load(layout.words, layout.slot(slot) + Slot.Owner);
}

/** Makes a slot the calling thread's if it is now `owner`'s. 0 is nobody. */
export function takeSlot(layout: Layout, slot: number, owner: number): boolean {
  const at = layout.slot(slot) + Slot.Owner;
  return Atomics.compareExchange(layout.words, at, owner, current.thread.id) === owner;
}

/** True if the arena is in the buffer of `words`, which may have come as another object. */
function isInArena({ base, geometry }: Layout, words: Int32Array): boolean {
  return (
    words[base + Header.IdLow] === (geometry.id | 0) &&
    words[base + Header.Words] === geometry.words
  );
}

export function claimSlot(layout: Layout): number {
  const { words, base } = layout;
  if (!seam.observer && !isInArena(layout, words)) {
    throw new HeapError('not-a-heap', 'another heap has been made in its place');
  }
  const { threads } = layout.geometry;
  for (let turn = 0; turn < threads; turn++) {
    const slot = (((current.thread.id - 1) % FIRST_FEW) + turn) % threads;
    // The mark goes up first, so that recovery never stops short of a slot that was taken.
    for (let mark = FIRST_FEW; mark <= slot;) {
      const seen = Atomics.load(words, base + Header.HighWater);
      if (seen <= slot) Atomics.compareExchange(words, base + Header.HighWater, seen, slot + 1);
      mark = seen;
    }
    if (takeSlot(layout, slot, 0)) return slot;
  }
  throw new HeapError(
    'too-many-threads',
    `all ${threads} thread slots are taken. Raise the threads option, detach threads that have ` +
      'finished, or reclaim those that have died',
  );
}
