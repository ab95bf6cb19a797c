// Which thread has which slot, and which threads have died.
import { seam } from '../seam.js';
import { blockAround, Tag } from './blocks.js';
import { HeapError } from '../heap-error.js';
import { current } from '../thread.js';
import type { View } from '../view.js';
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

export function recordDeath(layout: Layout, id: number): void {
  const { words, obituaries, obituaryCount } = layout;
  if (isInObituaries(layout, id, deathCount(layout))) return;
  const number = Atomics.add(words, layout.base + Header.Deaths, 1) >>> 0;
  Atomics.store(words, obituaries + (number % obituaryCount), id);
}

function deathCount(layout: Layout): number {
  return Atomics.load(layout.words, layout.base + Header.Deaths) >>> 0;
}

function isInObituaries(layout: Layout, id: number, deaths: number): boolean {
  for (let entry = Math.min(deaths, layout.obituaryCount); entry-- > 0;) {
    if (layout.words[layout.obituaries + entry] === id) return true;
  }
  return false;
}

/** True if the death of thread `id` has been confirmed. `lock`, if given, names it as owner. */
export function hasDied(layout: Layout, id: number, lock?: View): boolean {
  const deaths = deathCount(layout);
  if (isInObituaries(layout, id, deaths)) return true;
  if (deaths <= layout.obituaryCount || !lock || !isInArena(layout, lock.words)) return false;
  // The ring has forgotten some. A lock in an object is reached by a handle, so from a slot.
  const tag = layout.words[blockAround(layout, lock.index) || -1]! & Tag.Mask;
  if (tag !== Tag.Object && tag !== Tag.AnchoredObject) return false;
  for (let slot = slotsInUse(layout); slot-- > 0;) if (slotOwner(layout, slot) === id) return false;
  return true;
}
