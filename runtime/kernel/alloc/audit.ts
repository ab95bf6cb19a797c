import { blockAround, forEachBlock, Tag } from './blocks.js';
import * as G from './granules.js';
import { Slot, type Layout } from './layout.js';
import * as P from './page-word.js';
import { slotOwner, slotsInUse } from './roster.js';

/** Checks packed blocks against the bitmap and their pages' counts. Returns the bytes that are lost. */
function auditGranules(layout: Layout, problems: string[]): number {
  const { words, pageTable, perPageShift } = layout;
  let lost = 0;
  for (let page = 0, blockEnd = 0; page < layout.pageCount; page++) {
    const count = G.isPacked(words[pageTable + page]!) ? words[pageTable + page]! : 0;
    const first = page << perPageShift;
    let blocks = blockEnd > first ? 1 : 0;
    let [stray, sound] = [0, true];
    for (let granule = first; count > 0 && granule < first + (1 << perPageShift); granule++) {
      if (G.isSet(layout, layout.startGranules, granule)) {
        sound &&= granule >= blockEnd;
        blockEnd = granule + words[G.granuleStart(layout, granule)]!;
        blocks++;
      }
      const taken = G.isSet(layout, layout.takenGranules, granule);
      if (granule < blockEnd) sound &&= taken;
      else if (taken) stray++;
    }
    if (!sound || count < blocks) {
      problems.push(
        `byte ${layout.pageStart(page) * 4}: packed blocks that overlap, or lie in free room`,
      );
    }
    lost += count > 0 && blocks === 0 ? 4 << layout.pageShift : stray * (4 << layout.granuleShift);
  }
  return lost;
}

function isHalfMade(word: number): boolean {
  return (word & P.KIND) === P.RUN && (word & P.OWNER) !== 0;
}

/** Checks the page table and the free lists against each other. No thread may be using the arena. */
export function auditPages(layout: Layout): { problems: string[]; leakedBytes: number } {
  const { words, classes } = layout;
  const problems: string[] = [];
  const listed = new Set<number>();
  /** The length of a free list, up to its first bad block. */
  const follow = (first: number): number => {
    let length = 0;
    for (let block = first; block !== 0; block = words[block + 1]!, length++) {
      if (blockAround(layout, block) !== block || words[block] !== Tag.Free || listed.has(block)) {
        problems.push(`byte ${block * 4}: on a free list twice, or while not a free block`);
        break;
      }
      listed.add(block);
    }
    return length;
  };
  const isSound = (page: number, word: number, runStart: number): boolean => {
    const owner = (word & P.OWNER) >> 20;
    const isOwnerAttached = owner === 0 || slotOwner(layout, owner - 1) !== 0;
    if (runStart >= 0) return word === (P.TAIL | runStart);
    // An exception can leave a run half made. Its owner takes it apart later.
    if ((word & P.KIND) === P.TAIL) return isHalfMade(words[layout.pageTable + (word & P.SPAN)]!);
    if ((word & P.KIND) === P.RUN) return isOwnerAttached && (word & P.SPAN) > 0;
    if ((word & P.KIND) !== P.SLAB) return word === 0 || G.isPacked(word);
    const head = word & P.FREE_HEAD;
    const stride = classes.stride[words[layout.pageInfo + page]! & P.SIZE_CLASS]!;
    const length = follow(head && layout.pageStart(page) + (head - 1) * stride);
    return length === P.freeCount(word) && isOwnerAttached;
  };
  for (let page = 0, runStart = 0, runEnd = 0; page < layout.pageCount; page++) {
    const word = words[layout.pageTable + page]!;
    if (!isSound(page, word, page < runEnd ? runStart : -1)) {
      problems.push(`byte ${layout.pageStart(page) * 4}: a page in a state that cannot last`);
    }
    if ((word & (P.KIND | P.OWNER)) === P.RUN) runEnd = (runStart = page) + (word & P.SPAN);
  }
  for (let slot = slotsInUse(layout); slot-- > 0;) {
    const inHand = G.granuleStart(layout, words[layout.slot(slot) + Slot.RowFirst]!) + G.PREFIX;
    if (words[layout.slot(slot) + Slot.RowPages] !== 0) listed.add(inHand);
    classes.stride.forEach((_, number) => follow(words[layout.slot(slot) + Slot.Caches + number]!));
  }
  let leakedBytes = auditGranules(layout, problems);
  forEachBlock(layout, (block, size) => {
    if (words[block] === Tag.Free && !listed.has(block)) leakedBytes += size * 4;
  });
  return { problems, leakedBytes };
}
