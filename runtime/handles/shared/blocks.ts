import { kref_init, Kref } from '../../../generated/kref.js';
import { Tag } from '../../kernel/alloc/blocks.js';
import type { Lease } from '../../kernel/alloc/lease.js';
import { HeapError } from '../../kernel/heap-error.js';
import { seam } from '../../kernel/seam.js';

export function heapFull({ layout }: Lease, what: string): HeapError {
  let [free, run, longest] = [0, 0, 0];
  for (let page = 0; page < layout.pageCount; page++) {
    run = layout.words[layout.pageTable + page] ? 0 : run + (4 << layout.pageShift);
    if (run) free += 4 << layout.pageShift;
    longest = Math.max(longest, run);
  }
  const state = `${free} bytes of pages are free, at most ${longest} in a row`;
  const advice = 'String(reportHeap(heap)) lists what is alive and who holds it';
  const bytes = layout.geometry.words * 4;
  return new HeapError(
    'full',
    `the heap of ${bytes} bytes is full: no room for ${what}; ${state}. ${advice}`,
  );
}

/** A block for the handle layer's own use, with `size` zeroed words of payload. */
export function internalBlock(lease: Lease, size: number, what: string): number {
  const block = lease.allocate(size, Tag.Internal);
  if (block === 0) throw heapFull(lease, what);
  return block;
}

/** A `Kref` with no `super` call, which V8 does not inline inside a `try`. So it costs no object. */
class BlockCount {
  constructor(
    readonly words: Int32Array,
    readonly index: number,
  ) {}
}
Object.setPrototypeOf(BlockCount.prototype, Kref.prototype);

/** The count of a counted block is its second word. */
export function krefOf(words: Int32Array, block: number): Kref {
  return new BlockCount(words, block + 1) as Kref;
}

/** A block with a count of 1, or 0 if the heap is full. */
export function countedBlock(lease: Lease, size: number, tag: number, name: string): number {
  const block = lease.allocate(size, tag);
  if (block === 0) return 0;
  const { words } = lease.layout;
  seam.observer?.allocated(words, block + 1, size + 1, name);
  kref_init(krefOf(words, block));
  return block;
}
