// Packed pages. A block too large for a slab to hold without waste, and too small for whole pages,
// takes a row of granules, which may cross from page to page. Granules are numbered through the
// whole arena. One bitmap says which are taken, and another which of them start a block.
import { FREE_PAGES, hintRange, HOLE_BINS, holePages, nextHint, takeHint } from './hints.js';
import type { Layout } from './layout.js';
import { KIND } from './page-word.js';

/** Words in front of a packed block. The first is its length in granules. */
export const PREFIX = 2;
/** A block of more pages than this wastes little as a run. */
export const MOST_PACKED_PAGES = 16;
/** The first bin is for holes of 2^3 granules and more. No packed block is shorter. */
const FIRST_BIN = 3;

export function granuleStart(layout: Layout, granule: number): number {
  return layout.firstPage + (granule << layout.granuleShift);
}

export function granuleOf(layout: Layout, index: number): number {
  return (index - layout.firstPage) >> layout.granuleShift;
}

/** For a block of `size` words, header included. */
export function granulesFor(layout: Layout, size: number): number {
  return ((size + PREFIX - 1) >> layout.granuleShift) + 1;
}

/** The bits of `count` granules from `first` on, which lie in one word of a bitmap. */
export function maskOf(first: number, count: number): number {
  return (-1 >>> (32 - count)) << (first & 31);
}

export function isSet({ words }: Layout, bitmap: number, granule: number): boolean {
  return (words[bitmap + (granule >> 5)]! & (1 << (granule & 31))) !== 0;
}

/** The first granule from `from` on that is taken, or that is not. `to` if none before it is. */
function next(layout: Layout, from: number, to: number, taken: boolean): number {
  const { words, perPageShift } = layout;
  const last = Math.min(32, 1 << perPageShift) - 1;
  for (let granule = from; granule < to; granule = (granule | last) + 1) {
    const isOtherKind = words[layout.pageTable + (granule >> perPageShift)]! & KIND;
    const bits = isOtherKind ? -1 : words[layout.takenGranules + (granule >> 5)]!;
    const found = (taken ? bits : ~bits) & maskOf(granule, last + 1 - (granule & last));
    if (found !== 0) return Math.min(to, (granule | 31) - Math.clz32(found & -found));
  }
  return to;
}

/** The first granule of a page that does not carry on a hole from the page before. */
function pastEarlierHole(layout: Layout, page: number, end: number): number {
  return page <= 0 ? 0 : next(layout, (page << layout.perPageShift) - 1, end, true);
}

/** The first hole of `count` granules or more that starts in these pages, or -1. */
function holeIn(layout: Layout, firstPage: number, lastPage: number, count: number): number {
  const all = layout.pageCount << layout.perPageShift;
  const end = Math.min((lastPage + 1) << layout.perPageShift, all - count + 1);
  let from = pastEarlierHole(layout, firstPage, end);
  while ((from = next(layout, from, end, false)) < end) {
    const to = next(layout, from, from + count, true);
    if (to === from + count) return from;
    from = to;
  }
  return -1;
}

function binOf(count: number): number {
  return 31 - Math.clz32(count) - FIRST_BIN;
}

export function isPacked(word: number): boolean {
  return word !== 0 && (word & KIND) === 0;
}

/** Hints a packed page by its longest hole. A hole with a free page in it is found from that page. */
export function hintHoles(layout: Layout, page: number): void {
  const { words, pageTable, perPageShift } = layout;
  if (page < 0 || page >= layout.pageCount || !isPacked(words[pageTable + page]!)) return;
  const end = (page + 1) << perPageShift;
  const spills = page + 1 < layout.pageCount && isPacked(words[pageTable + page + 1]!);
  const limit = spills ? end + (1 << perPageShift) : end;
  let longest = 0;
  let from = pastEarlierHole(layout, page, end);
  while ((from = next(layout, from, end, false)) < end) {
    const to = next(layout, from, limit, true);
    longest = Math.max(longest, to - from);
    from = to;
  }
  const bin = Math.min(binOf(longest), HOLE_BINS - 1);
  if (bin >= 0) hintRange(layout, holePages(layout, bin), page, 1, true);
}

/** A hole that is about the right length. The caller must hint its page again. -1 if none is hinted. */
function hintedHole(layout: Layout, count: number): number {
  for (let bin = binOf(count); bin < HOLE_BINS; bin++) {
    for (let page; (page = takeHint(layout, holePages(layout, bin))) >= 0;) {
      const first = holeIn(layout, page, page, count);
      if (first >= 0) return first;
      hintHoles(layout, page);
      // In the first bin tried, holes can be too short, and this one may be back on top.
      if (bin === binOf(count)) break;
    }
  }
  return -1;
}

/** Where `count` granules in a row are free, or -1. `high` prefers the top page to the lowest. */
export function findHole(layout: Layout, count: number, high: boolean): number {
  let first = hintedHole(layout, count);
  if (first >= 0) return first;
  const top = high ? takeHint(layout, FREE_PAGES) << layout.perPageShift : -1;
  if (top >= 0 && next(layout, top, top + count, true) === top + count) return top;
  let page = -1;
  while (first < 0 && (page = nextHint(layout, FREE_PAGES, page + 1)) < layout.pageCount) {
    first = holeIn(layout, page - 1, page, count);
  }
  return first >= 0 ? first : holeIn(layout, 0, layout.pageCount - 1, count);
}

/** The size in words, header included, of a packed block. */
export function packedWords(layout: Layout, block: number): number {
  return (layout.words[block - PREFIX]! << layout.granuleShift) - PREFIX;
}

/** The packed block that this word lies in, or 0. */
export function packedAround(layout: Layout, index: number): number {
  const granule = granuleOf(layout, index);
  const earliest = Math.max(0, granule - (MOST_PACKED_PAGES << layout.perPageShift));
  for (let last = granule; last >= earliest; last = (last & ~31) - 1) {
    const starts = layout.words[layout.startGranules + (last >> 5)]! & maskOf(0, (last & 31) + 1);
    if (starts === 0) continue;
    const block = granuleStart(layout, (last | 31) - Math.clz32(starts)) + PREFIX;
    return index < block + packedWords(layout, block) ? block : 0;
  }
  return 0;
}
