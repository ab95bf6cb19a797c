// Sets of pages worth trying, as two-level bitmaps. They are hints: the page word decides. A page
// is hinted after its word changes and unhinted before its word is read, so a usable page is
// missing only while some thread is between the two, and recovery puts those back.
import type { Layout } from './layout.js';

export const FREE_PAGES = 0;

/** Pages of a size class with many free blocks. */
export function roomyPages(sizeClass: number): number {
  return 1 + 2 * sizeClass;
}

/** Pages of a size class with any free block. */
export function crampedPages(sizeClass: number): number {
  return 2 + 2 * sizeClass;
}

export const HOLE_BINS = 4;

/** Packed pages, by the power of two in the length of their longest hole. */
export function holePages(layout: Layout, bin: number): number {
  return 1 + 2 * layout.classes.stride.length + bin;
}

function leavesOf(layout: Layout, set: number): number {
  return layout.hints + set * (layout.hintLeaves + layout.hintSummaries);
}

function setBits(words: Int32Array, index: number, mask: number): void {
  if ((Atomics.load(words, index) & mask) !== mask) Atomics.or(words, index, mask);
}

/** Adds `count` pages to a set, or takes them out. */
export function hintRange(
  layout: Layout,
  set: number,
  first: number,
  count: number,
  present: boolean,
): void {
  const { words } = layout;
  const leaves = leavesOf(layout, set);
  for (let page = first, end = first + count; page < end; page = (page | 31) + 1) {
    const leaf = page >> 5;
    const mask = (-1 >>> (32 - Math.min(32, end - page))) << (page & 31);
    if (present) {
      setBits(words, leaves + leaf, mask);
      setBits(words, leaves + layout.hintLeaves + (leaf >> 5), 1 << (leaf & 31));
    } else {
      Atomics.and(words, leaves + leaf, ~mask);
    }
  }
}

/** Takes the highest page out of a set. -1 if it is empty. */
export function takeHint(layout: Layout, set: number): number {
  const { words } = layout;
  const leaves = leavesOf(layout, set);
  for (let group = layout.hintSummaries - 1; group >= 0; group--) {
    const summary = leaves + layout.hintLeaves + group;
    for (let filled; (filled = Atomics.load(words, summary)) !== 0;) {
      const position = 31 - Math.clz32(filled);
      const leaf = group * 32 + position;
      const pages = Atomics.load(words, leaves + leaf);
      if (pages === 0) {
        Atomics.and(words, summary, ~(1 << position));
        if (Atomics.load(words, leaves + leaf) !== 0) Atomics.or(words, summary, 1 << position);
        continue;
      }
      const bit = 31 - Math.clz32(pages);
      if (Atomics.and(words, leaves + leaf, ~(1 << bit)) & (1 << bit)) return leaf * 32 + bit;
    }
  }
  return -1;
}

/** The lowest page of a set that is `from` or above, left in it. `pageCount` if there is none. */
export function nextHint(layout: Layout, set: number, from: number): number {
  const leaves = leavesOf(layout, set);
  for (let page = from; page < layout.pageCount; page = (page | 31) + 1) {
    const pages = layout.words[leaves + (page >> 5)]! >>> (page & 31);
    if (pages !== 0) return page + 31 - Math.clz32(pages & -pages);
  }
  return layout.pageCount;
}
