// One thread's end of the allocator. It takes no lock, so a thread that is stopped or killed inside
// it holds up nobody. Every list is whole in shared memory after each store: a block that is being
// moved from one list to another can be lost, but is never in two.
import { arrayOf, seam } from '../seam.js';
import { blockWords, Tag } from './blocks.js';
import { granuleOf, granulesFor, MOST_PACKED_PAGES, PREFIX } from './granules.js';
import { Slot, type Layout } from './layout.js';
import { claimRow, dropRow, pickUpRow } from './packer.js';
import { KIND, OWNER, ownerBits, RUN, SIZE_CLASS, SLAB, SPAN } from './page-word.js';
import { claimHighRun, claimRun, dismantleRun } from './runs.js';
import { HEADER, LEAST_PACKED } from './size-classes.js';
import { advertise, claimSlab, cutBlock, disownSlab, pushBlock, takeBlocks } from './slabs.js';

const POISON = 0x6b6b6b6b;

function asOneStep<T>(body: () => T): T {
  return seam.observer ? seam.observer.allocatorStep(body) : body();
}

export class Allocator {
  private readonly words: Int32Array;
  /** Shared memory is zeroed an element at a time, so wider elements are faster. */
  private readonly pairs: Float64Array;
  private readonly bySize: Uint8Array;
  private readonly owner: number;
  private readonly slot: number;
  private readonly caches: number;
  /** By size class: the slab that this thread owns, or -1. */
  private readonly slabs: number[];
  /** The packed block that was freed last, if it is less than a page. Its row stays in hand. */
  private kept = 0;

  constructor(
    private readonly layout: Layout,
    slot: number,
  ) {
    this.words = layout.words;
    this.pairs = arrayOf(layout.buffer, Float64Array);
    this.bySize = layout.classes.bySize;
    this.owner = ownerBits(slot);
    this.slot = layout.slot(slot);
    this.caches = this.slot + Slot.Caches;
    this.slabs = new Array<number>(layout.classes.stride.length).fill(-1);
  }

  /** A block with `size` zeroed words of payload, or 0. Its second word is not yet set. */
  allocate(size: number, tag: number): number {
    const { words, bySize } = this;
    if (size >= bySize.length) return this.allocateLarge(size, tag);
    const sizeClass = bySize[size]!;
    const cache = this.caches + sizeClass;
    const block = words[cache] || this.refill(sizeClass);
    if (block === 0) return 0;
    const { pairs } = this;
    for (let pair = (block + size + 1) >> 1; pair > block >> 1; pair--) pairs[pair] = 0;
    words[cache] = words[block + 1]!;
    words[block] = tag;
    return block;
  }

  /** Fills an empty cache, and returns its first block. */
  private refill(sizeClass: number): number {
    const { layout, words, slabs } = this;
    for (let page = slabs[sizeClass]!; ;) {
      if (page >= 0) {
        const block = cutBlock(layout, page, sizeClass) || takeBlocks(layout, page, sizeClass);
        if (block !== 0) return (words[this.caches + sizeClass] = block);
        slabs[sizeClass] = -1;
        disownSlab(layout, page);
      }
      page = slabs[sizeClass] = claimSlab(layout, this.owner, sizeClass);
      if (page < 0) return 0;
    }
  }

  private allocateLarge(size: number, tag: number): number {
    // The runtime's own large blocks last as long as the arena, and go at the top, out of the way.
    const mostPages = tag === Tag.Internal ? 0.5 : MOST_PACKED_PAGES;
    const packs =
      size >= LEAST_PACKED && size + HEADER + PREFIX <= mostPages * 2 ** this.layout.pageShift;
    // A run needs no prefix, so it can fit where a packed block does not.
    return (packs && this.allocatePacked(size, tag)) || this.allocateRun(size, tag);
  }

  private allocatePacked(size: number, tag: number): number {
    const { layout, words, slot, kept } = this;
    this.kept = 0;
    const isKept = kept !== 0 && words[kept - PREFIX] === granulesFor(layout, size + HEADER);
    const block = isKept
      ? kept
      : asOneStep(() => claimRow(layout, slot, size + HEADER, tag === Tag.Internal));
    if (block === 0) return 0;
    const first = granuleOf(layout, block);
    this.pairs.fill(0, (block + HEADER) / 2, (block + HEADER + size + 1) >>> 1);
    words[block] = tag;
    if (!isKept) Atomics.or(words, layout.startGranules + (first >> 5), 1 << (first & 31));
    words[slot + Slot.RowPages] = 0;
    return block;
  }

  private allocateRun(size: number, tag: number): number {
    const { layout, words } = this;
    const length = Math.ceil((size + HEADER) / (1 << layout.pageShift));
    const claim = tag === Tag.Internal ? claimHighRun : claimRun;
    const page = length > layout.pageCount ? -1 : claim(layout, this.owner, length);
    if (page < 0) return 0;
    const block = layout.pageStart(page);
    // Zeroing is slow, so it is done while recovery would still undo the claim.
    this.pairs.fill(0, (block + HEADER) / 2, (block + HEADER + size + 1) >>> 1);
    words[block] = tag;
    Atomics.store(words, layout.pageTable + page, RUN | length);
    return block;
  }

  /** Frees a block, whichever thread allocated it. */
  recycle(block: number): void {
    const { layout, words } = this;
    const page = layout.pageOf(block);
    const word = words[layout.pageTable + page]!;
    if ((word & KIND) !== SLAB) return this.recycleLarge(block, page, word);
    words[block] = Tag.Free;
    const sizeClass = words[layout.pageInfo + page]! & SIZE_CLASS;
    if (layout.debug) this.poison(block, layout.classes.stride[sizeClass]!);
    if ((word & OWNER) !== this.owner) return pushBlock(layout, block, page, sizeClass);
    words[block + 1] = words[this.caches + sizeClass]!;
    words[this.caches + sizeClass] = block;
  }

  private recycleLarge(block: number, page: number, word: number): void {
    const { layout, words } = this;
    const size = blockWords(layout, block);
    const isRun = (word & KIND) === RUN;
    if (isRun) {
      Atomics.store(words, layout.pageTable + page, word | this.owner);
    } else {
      this.kept = 0;
      asOneStep(() => pickUpRow(layout, this.slot, block));
    }
    words[block] = Tag.Free;
    if (layout.debug) this.poison(block, size);
    if (isRun) dismantleRun(layout, page, word & SPAN);
    else if (size < 1 << layout.pageShift) this.kept = block;
    else asOneStep(() => dropRow(layout, this.slot));
  }

  private poison(block: number, size: number): void {
    this.words.fill(POISON, block + HEADER, block + size);
  }

  /**
   * Gives back every block and page that the slot keeps. It goes by shared memory alone, so it
   * serves for a dead thread's slot too; that thread may also have taken hints with it.
   */
  surrender(restoreHints: boolean): void {
    const { layout, words } = this;
    this.kept = 0;
    dropRow(layout, this.slot);
    this.slabs.fill(-1).forEach((_, sizeClass) => {
      for (let block; (block = words[this.caches + sizeClass]!) !== 0;) {
        words[this.caches + sizeClass] = words[block + 1]!;
        pushBlock(layout, block, layout.pageOf(block), sizeClass);
      }
    });
    for (let page = 0; page < layout.pageCount; page++) {
      const word = words[layout.pageTable + page]!;
      const state = word & (KIND | OWNER);
      if (state === (SLAB | this.owner)) disownSlab(layout, page);
      else if (state === (RUN | this.owner)) dismantleRun(layout, page, word & SPAN);
      else if (restoreHints) {
        advertise(layout, page, word, words[layout.pageInfo + page]! & SIZE_CLASS);
      }
    }
  }
}
