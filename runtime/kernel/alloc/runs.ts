// Runs of whole pages. Single pages come from the top of the arena and longer runs from the
// bottom, so that small blocks do not break up the room for large ones.
import { FREE_PAGES, hintRange, nextHint, takeHint } from './hints.js';
import type { Layout } from './layout.js';
import { KIND, OWNER, RUN, SPAN, TAIL } from './page-word.js';

/** Takes a free page as a run of one that `owner` is still putting together. -1 if none is free. */
export function claimPage(layout: Layout, owner: number): number {
  for (let page; (page = takeHint(layout, FREE_PAGES)) >= 0;) {
    if (Atomics.compareExchange(layout.words, layout.pageTable + page, 0, RUN | owner | 1) === 0) {
      return page;
    }
  }
  return -1;
}

/** As `claimPage`, for the lowest `length` free pages in a row. */
export function claimRun(layout: Layout, owner: number, length: number): number {
  if (length === 1) return claimPage(layout, owner);
  const { words, pageTable, pageCount } = layout;
  // A run that another thread is putting together or taking apart may be gone on a second look.
  for (let looks = 0, unsettled = true; unsettled && looks < 3; looks++) {
    unsettled = false;
    let first = 0;
    while ((first = nextHint(layout, FREE_PAGES, first)) + length <= pageCount) {
      let page = first;
      let word = 0;
      while (page < first + length && (word = words[pageTable + page]!) === 0) page++;
      if (word === 0) {
        if (claimAt(layout, owner, first, length)) return first;
        continue;
      }
      const isRun = (word & KIND) === RUN;
      unsettled ||= isRun && (word & OWNER) !== 0;
      first = page + (isRun ? word & SPAN : 1);
    }
  }
  return -1;
}

/** As `claimRun`, but the highest. Blocks that last as long as the arena go there, out of the way. */
export function claimHighRun(layout: Layout, owner: number, length: number): number {
  for (let page = layout.pageCount, free = 0; page-- > 0;) {
    free = layout.words[layout.pageTable + page] === 0 ? free + 1 : 0;
    if (free >= length && claimAt(layout, owner, page, length)) return page;
  }
  return -1;
}

function claimAt(layout: Layout, owner: number, first: number, length: number): boolean {
  const { words, pageTable } = layout;
  if (Atomics.compareExchange(words, pageTable + first, 0, RUN | owner | length) !== 0)
    return false;
  for (let page = first + 1; page < first + length; page++) {
    if (Atomics.compareExchange(words, pageTable + page, 0, TAIL | first) !== 0) {
      dismantleRun(layout, first, length);
      return false;
    }
  }
  hintRange(layout, FREE_PAGES, first, length, false);
  return true;
}

/**
 * Frees a run whose first page names the caller, or a dead thread, as owner. That page goes last,
 * so the work can be cut off anywhere and begun again.
 */
export function dismantleRun(layout: Layout, first: number, length: number): void {
  const { words, pageTable } = layout;
  for (let page = first + length - 1; page > first; page--) {
    if (words[pageTable + page] === (TAIL | first)) Atomics.store(words, pageTable + page, 0);
  }
  Atomics.store(words, pageTable + first, 0);
  hintRange(layout, FREE_PAGES, first, length, true);
}
