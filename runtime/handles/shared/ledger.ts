// What a thread holds, kept in shared memory so that it can be given back when the thread dies. An
// entry is written after its reference is gained and cleared before it is given up: a death between
// the two leaks that one reference, and never drops one twice.
//
// An even entry is a counted block, an odd one a watched thread, and a negative one a link to the
// next unused entry.
import { Tag } from '../../kernel/alloc/blocks.js';
import type { Layout } from '../../kernel/alloc/layout.js';
import type { Lease } from '../../kernel/alloc/lease.js';
import { HEADER } from '../../kernel/alloc/size-classes.js';
import { Client } from './slot.js';

/** A chunk's second word links it to the next. */
export const NEXT = 1;

export function chunkEntries(layout: Layout): number {
  return Math.min(128, layout.classes.bySize.length - 1);
}

/** The entry for a watched thread, given the id that shared memory knows it by. */
export function watchEntry(id: number): number {
  return id * 2 - 1;
}

/** The id in a watched thread's entry, or 0 for a counted block. */
export function watchedId(value: number): number {
  return value & 1 ? (value + 1) >> 1 : 0;
}

/** A stretch of entries, as the owning thread sees it. */
export class Chunk {
  unused = 0;
  used = 0;
  next: Chunk | undefined = undefined;
  previous: Chunk | undefined = undefined;

  /** `block` is 0 for the entries in the slot itself. */
  constructor(
    words: Int32Array,
    readonly block: number,
    first: number,
    count: number,
  ) {
    for (let entry = first + count; entry-- > first;) {
      if (words[entry]! > 0) {
        this.used++;
        continue;
      }
      words[entry] = -this.unused;
      this.unused = entry;
    }
  }
}

export class Ledger {
  /** Where the next entry goes. It is kept even when empty. */
  chunk: Chunk;
  /** It has made enough chunks to repay a walk of the page table, since this was last cleared. */
  hasSwollen = false;
  private made = 0;
  private readonly words: Int32Array;
  private readonly inSlot: Chunk;
  private readonly head: number;
  /** The other chunks with room, and some that have been dropped since. */
  private readonly open: Chunk[] = [];

  constructor(private readonly lease: Lease) {
    const { layout } = lease;
    const client = layout.client(lease.slot);
    const words = (this.words = layout.words);
    this.chunk = new Chunk(words, 0, client + Client.Entries, Client.Size - Client.Entries);
    this.inSlot = this.chunk;
    this.head = client + Client.Chunks;
    // Chunks are there already if this thread's last Heap object was collected.
    let last = this.inSlot;
    for (let block; (block = words[this.linkAfter(last)]!) !== 0;) {
      const chunk = this.insertAfter(last, block);
      if (chunk.used === 0) this.drop(chunk);
      else if ((last = chunk).unused !== 0) this.open.push(chunk);
    }
  }

  /** Makes sure that `record` has an entry to use. False if the heap is full. */
  reserve(): boolean {
    return this.chunk.unused !== 0 || this.moveOn();
  }

  /** Fills an entry of `this.chunk`. */
  record(value: number): number {
    const { chunk, words } = this;
    const entry = chunk.unused;
    chunk.unused = 0 - words[entry]!;
    chunk.used++;
    words[entry] = value;
    return entry;
  }

  erase(chunk: Chunk, entry: number): void {
    this.clear(chunk, entry);
    this.dropIfEmpty(chunk);
  }

  /** The first half of `erase`. It makes no call, so an exception finds it done or not begun. */
  clear(chunk: Chunk, entry: number): void {
    const next = chunk.unused;
    this.words[entry] = 0 - next;
    chunk.unused = entry;
    chunk.used--;
    if (next === 0 && chunk !== this.chunk) this.open[this.open.length] = chunk;
  }

  dropIfEmpty(chunk: Chunk): void {
    if (chunk !== this.chunk && chunk.used === 0 && chunk !== this.inSlot) this.drop(chunk);
  }

  get isEmpty(): boolean {
    let chunk: Chunk | undefined = this.inSlot;
    while (chunk?.used === 0) chunk = chunk.next;
    return !chunk;
  }

  /** Frees the one empty chunk that may be kept. */
  trim(): void {
    const { chunk } = this;
    if (chunk.used > 0 || chunk === this.inSlot) return;
    this.chunk = this.inSlot;
    this.drop(chunk);
  }

  /** Frees every chunk of an empty ledger. An exception can have left more than one. */
  close(): void {
    this.chunk = this.inSlot;
    while (this.inSlot.next) this.drop(this.inSlot.next);
  }

  private moveOn(): boolean {
    const { lease, words, inSlot } = this;
    let chunk: Chunk | undefined;
    do chunk = this.open.pop();
    while (chunk?.unused === 0);
    if (!chunk) {
      const block = lease.allocate(chunkEntries(lease.layout), Tag.Internal);
      if (block === 0) return false;
      // No call comes between the two lists' changes, so an exception cannot part them.
      chunk = this.insertAfter(inSlot, block);
      words[block + NEXT] = words[this.head]!;
      words[this.head] = block;
      if (++this.made % (4 + (lease.layout.pageCount >> 7)) === 0) this.hasSwollen = true;
    }
    this.chunk = chunk;
    return true;
  }

  private linkAfter(chunk: Chunk): number {
    return chunk === this.inSlot ? this.head : chunk.block + NEXT;
  }

  private insertAfter(previous: Chunk, block: number): Chunk {
    const chunk = new Chunk(this.words, block, block + HEADER, chunkEntries(this.lease.layout));
    chunk.previous = previous;
    chunk.next = previous.next;
    if (chunk.next) chunk.next.previous = chunk;
    return (previous.next = chunk);
  }

  private drop(chunk: Chunk): void {
    const { previous, next, block } = chunk;
    this.words[this.linkAfter(previous!)] = this.words[block + NEXT]!;
    previous!.next = next;
    if (next) next.previous = previous;
    chunk.unused = 0;
    chunk.next = chunk.previous = undefined;
    this.lease.free(block);
  }
}
