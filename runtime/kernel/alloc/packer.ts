// Taking and giving back rows of granules. That needs several steps, so the slot records how much
// of a row it has in hand. The record grows after each step and shrinks before each, so a death can
// lose one step's worth, which is at most a page, and nothing is given back twice.
import { summarized } from '../seam.js';
import {
  findHole,
  granuleOf,
  granulesFor,
  granuleStart,
  hintHoles,
  maskOf,
  PREFIX,
} from './granules.js';
import { FREE_PAGES, hintRange } from './hints.js';
import { Slot, type Layout } from './layout.js';
import { KIND } from './page-word.js';

/** Adds a block to the count of a free or packed page. Returns the word that it found. */
function joinPage({ words, pageTable }: Layout, page: number): number {
  for (let word = 0; ;) {
    const found = Atomics.compareExchange(words, pageTable + page, word, word + 1);
    if (found === word || found & KIND) return found;
    word = found;
  }
}

function hintBoth(layout: Layout, page: number, other: number): void {
  summarized((each) => hintHoles(each, page), layout);
  if (other !== page) summarized((each) => hintHoles(each, other), layout);
}

function takeBits(words: Int32Array, index: number, mask: number): boolean {
  for (let bits = Atomics.load(words, index); (bits & mask) === 0;) {
    const found = Atomics.compareExchange(words, index, bits, bits | mask);
    if (found === bits) return true;
    bits = found;
  }
  return false;
}

/** `slot` is the index of the slot's first word, here and below. */
function takeRow(layout: Layout, slot: number, first: number, count: number): boolean {
  const { words, perPageShift } = layout;
  const end = first + count;
  words[slot + Slot.RowFirst] = words[slot + Slot.RowEnd] = first;
  for (let page = first >> perPageShift; page << perPageShift < end; page++) {
    const found = joinPage(layout, page);
    if (found & KIND) return false;
    words[slot + Slot.RowPages]!++;
    if (found === 0) hintRange(layout, FREE_PAGES, page, 1, false);
  }
  for (let from = first, to; from < end; from = to) {
    to = Math.min(end, (from | 31) + 1);
    if (!takeBits(words, layout.takenGranules + (from >> 5), maskOf(from, to - from))) return false;
    words[slot + Slot.RowEnd] = to;
  }
  return true;
}

/** Gives back the row that the slot has in hand, if any. It can be cut off and begun again. */
export function dropRow(layout: Layout, slot: number): void {
  const { words, perPageShift } = layout;
  const pages = words[slot + Slot.RowPages]!;
  if (pages === 0) return;
  const first = words[slot + Slot.RowFirst]!;
  const end = words[slot + Slot.RowEnd]!;
  if (end > first) Atomics.and(words, layout.startGranules + (first >> 5), ~(1 << (first & 31)));
  for (let to = end, from; to > first; to = from) {
    from = Math.max(first, (to - 1) & ~31);
    const mask = maskOf(from, to - from);
    words[slot + Slot.RowEnd] = from;
    Atomics.and(words, layout.takenGranules + (from >> 5), ~mask);
  }
  const firstPage = first >> perPageShift;
  for (let page = firstPage + pages; page-- > firstPage;) {
    words[slot + Slot.RowPages]!--;
    if (Atomics.sub(words, layout.pageTable + page, 1) === 1) {
      hintRange(layout, FREE_PAGES, page, 1, true);
    }
  }
  hintBoth(layout, firstPage - 1, firstPage);
}

/** Takes room for a block of `size` words into the slot's hand. Returns the block, or 0. */
export function claimRow(layout: Layout, slot: number, size: number, high: boolean): number {
  const count = granulesFor(layout, size);
  for (;;) {
    dropRow(layout, slot);
    const first = summarized((each) => findHole(each, count, high), layout);
    if (first < 0) return 0;
    if (!summarized((each) => takeRow(each, slot, first, count), layout)) continue;
    hintBoth(layout, first >> layout.perPageShift, (first + count) >> layout.perPageShift);
    const start = granuleStart(layout, first);
    layout.words[start] = count;
    return start + PREFIX;
  }
}

/** Takes the row of a block that is being freed into the slot's hand. */
export function pickUpRow(layout: Layout, slot: number, block: number): void {
  const { words, perPageShift } = layout;
  dropRow(layout, slot);
  const first = granuleOf(layout, block);
  const end = first + words[block - PREFIX]!;
  words[slot + Slot.RowFirst] = first;
  words[slot + Slot.RowEnd] = end;
  words[slot + Slot.RowPages] = ((end - 1) >> perPageShift) - (first >> perPageShift) + 1;
}
