// Pages cut into blocks of one size. A thread owns the slab that it allocates from, and lets go of
// it when it is used up. Whoever frees the last block of an unowned slab frees the page in the same
// step, so memory comes back with no help from the thread that allocated it.
import { Tag } from './blocks.js';
import { crampedPages, FREE_PAGES, hintRange, roomyPages, takeHint } from './hints.js';
import type { Layout } from './layout.js';
import * as P from './page-word.js';
import { claimPage } from './runs.js';

/** A slab is roomy from this many free blocks, which repay the cost of claiming it. */
function roomyFrom(blocks: number): number {
  return (blocks + 3) >> 2;
}

/** Puts a page in the hint sets that its `word` qualifies it for. */
export function advertise(layout: Layout, page: number, word: number, sizeClass: number): void {
  if (word === 0) return hintRange(layout, FREE_PAGES, page, 1, true);
  const free = P.freeCount(word);
  if ((word & (P.KIND | P.OWNER)) !== P.SLAB || free === 0) return;
  const roomy = free >= roomyFrom(layout.classes.blocks[sizeClass]!);
  hintRange(layout, roomy ? roomyPages(sizeClass) : crampedPages(sizeClass), page, 1, true);
}

/** Puts a free block on its slab's shared list. Only the owner takes from it, and then takes all. */
export function pushBlock(layout: Layout, block: number, page: number, sizeClass: number): void {
  const { words } = layout;
  const at = layout.pageTable + page;
  const start = layout.pageStart(page);
  const stride = layout.classes.stride[sizeClass]!;
  const blocks = layout.classes.blocks[sizeClass]!;
  const number = ((block - start) / stride + 1) | 0;
  for (let word = words[at]!; ;) {
    const head = word & P.FREE_HEAD;
    words[block + 1] = head === 0 ? 0 : start + (head - 1) * stride;
    const free = P.freeCount(word) + 1;
    const unowned = (word & P.OWNER) === 0;
    const next = unowned && free === blocks ? 0 : word - head + number + P.ONE_FREE;
    const found = Atomics.compareExchange(words, at, word, next);
    if (found === word) {
      if (unowned && (next === 0 || free === 1 || free === roomyFrom(blocks))) {
        advertise(layout, page, next, sizeClass);
      }
      return;
    }
    word = found;
  }
}

/** For the owner: a list of one block that has never been used, or 0. */
export function cutBlock(layout: Layout, page: number, sizeClass: number): number {
  const { words, classes } = layout;
  const info = words[layout.pageInfo + page]!;
  if (P.cutCount(info) === classes.blocks[sizeClass]) return 0;
  const block = layout.pageStart(page) + P.cutCount(info) * classes.stride[sizeClass]!;
  words[block] = Tag.Free;
  words[block + 1] = 0;
  words[layout.pageInfo + page] = info + P.ONE_CUT;
  return block;
}

/** For the owner: the first block of the whole shared list, now the caller's, or 0. */
export function takeBlocks(layout: Layout, page: number, sizeClass: number): number {
  const head = Atomics.and(layout.words, layout.pageTable + page, ~P.SPAN) & P.FREE_HEAD;
  return head === 0 ? 0 : layout.pageStart(page) + (head - 1) * layout.classes.stride[sizeClass]!;
}

/** Lets go of a slab. An unowned slab is cut to its end, so its free count tells when it is empty. */
export function disownSlab(layout: Layout, page: number): void {
  const { words } = layout;
  const at = layout.pageTable + page;
  const sizeClass = words[layout.pageInfo + page]! & P.SIZE_CLASS;
  for (let block; (block = cutBlock(layout, page, sizeClass)) !== 0;) {
    pushBlock(layout, block, page, sizeClass);
  }
  for (let word = words[at]!; ;) {
    const next = P.freeCount(word) === layout.classes.blocks[sizeClass] ? 0 : word & ~P.OWNER;
    const found = Atomics.compareExchange(words, at, word, next);
    if (found === word) return advertise(layout, page, next, sizeClass);
    word = found;
  }
}

/** Becomes the owner of a slab with a block to give. -1 if there is none. */
export function claimSlab(layout: Layout, owner: number, sizeClass: number): number {
  let page = claimHinted(layout, owner, sizeClass, roomyPages(sizeClass));
  if (page >= 0) return page;
  page = claimPage(layout, owner);
  if (page < 0) return claimHinted(layout, owner, sizeClass, crampedPages(sizeClass));
  layout.words[layout.pageInfo + page] = sizeClass;
  Atomics.store(layout.words, layout.pageTable + page, P.SLAB | owner);
  return page;
}

function claimHinted(layout: Layout, owner: number, sizeClass: number, set: number): number {
  const { words } = layout;
  for (let page; (page = takeHint(layout, set)) >= 0;) {
    const at = layout.pageTable + page;
    let word = Atomics.load(words, at);
    while ((word & (P.KIND | P.OWNER)) === P.SLAB && P.freeCount(word) > 0) {
      const found = Atomics.compareExchange(words, at, word, word | owner);
      if (found !== word) {
        word = found;
        continue;
      }
      // The class is certain only now. The hint may date from an earlier life of the page.
      if ((words[layout.pageInfo + page]! & P.SIZE_CLASS) === sizeClass) return page;
      disownSlab(layout, page);
      break;
    }
  }
  return -1;
}
