// A block is a tag word, a word for its count or free-list link, and a payload. It is named by the
// index of its tag word, which is even and never 0.
import * as G from './granules.js';
import type { Layout } from './layout.js';
import { cutCount, KIND, OWNER, RUN, SIZE_CLASS, SLAB, SPAN, TAIL } from './page-word.js';

/** The low three bits of a tag word. The rest can hold the index of another block. */
export const enum Tag {
  Free,
  /** From `kmalloc`. */
  Raw,
  /** Waiting for a grace period. The tag that it had is in the next three bits. */
  Retired,
  /** The runtime's own: the checker is not told of it. */
  Internal,
  // The handle layer's.
  Object,
  AnchoredObject,
  Anchor,
  TableEntry,
  Mask = 7,
}

export function tagWord(tag: Tag, block: number): number {
  return (block << 2) | tag;
}

export function taggedBlock(word: number): number {
  return (word >>> 3) << 1;
}

/** The block that this word lies in, or 0. Certain only while that block is not free. */
export function blockAround(layout: Layout, index: number): number {
  if (!layout.holds(index)) return 0;
  const page = layout.pageOf(index);
  const word = layout.words[layout.pageTable + page]!;
  const start = layout.pageStart(page);
  if (G.isPacked(word)) return G.packedAround(layout, index);
  if ((word & KIND) === TAIL) return layout.pageStart(word & SPAN);
  if ((word & KIND) !== SLAB) return word === 0 ? 0 : start;
  const info = layout.words[layout.pageInfo + page]!;
  const stride = layout.classes.stride[info & SIZE_CLASS]!;
  const number = Math.floor((index - start) / stride);
  return number < cutCount(info) ? start + number * stride : 0;
}

/** The size of a block that is not free, in words, header included. */
export function blockWords(layout: Layout, block: number): number {
  const page = layout.pageOf(block);
  const word = layout.words[layout.pageTable + page]!;
  if (G.isPacked(word)) return G.packedWords(layout, block);
  if ((word & KIND) === RUN) return (word & SPAN) << layout.pageShift;
  return layout.classes.stride[layout.words[layout.pageInfo + page]! & SIZE_CLASS]!;
}

function forEachPacked(
  layout: Layout,
  page: number,
  visit: (block: number, size: number) => void,
): void {
  const end = (page + 1) << layout.perPageShift;
  for (let granule = page << layout.perPageShift; granule < end; granule++) {
    if (!G.isSet(layout, layout.startGranules, granule)) continue;
    const block = G.granuleStart(layout, granule) + G.PREFIX;
    visit(block, G.packedWords(layout, block));
  }
}

/** Visits every block, free ones in slabs too. What other threads change meanwhile may be misread. */
export function forEachBlock(
  layout: Layout,
  visit: (block: number, size: number) => void,
  onlyClass?: number,
): void {
  const { words, classes } = layout;
  for (let page = 0; page < layout.pageCount; page++) {
    const word = Atomics.load(words, layout.pageTable + page);
    const start = layout.pageStart(page);
    if ((word & (KIND | OWNER)) === RUN) visit(start, (word & SPAN) << layout.pageShift);
    if (G.isPacked(word) && onlyClass === undefined) forEachPacked(layout, page, visit);
    if ((word & KIND) !== SLAB) continue;
    const info = words[layout.pageInfo + page]!;
    if (onlyClass !== undefined && (info & SIZE_CLASS) !== onlyClass) continue;
    const stride = classes.stride[info & SIZE_CLASS]!;
    for (let number = 0; number < cutCount(info); number++) visit(start + number * stride, stride);
  }
}
