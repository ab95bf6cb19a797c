// The shared half of a ticket. A cell owns one reference while its stamp is set, and whoever swaps
// the stamp for 0 gets the reference. Stamps are odd, scattered, and come round after 2^31 tickets,
// so a spent ticket matches nothing that the cell's memory has been used for since.
import { blockAround, forEachBlock, Tag } from '../../kernel/alloc/blocks.js';
import { Header, type Layout } from '../../kernel/alloc/layout.js';
import type { Lease } from '../../kernel/alloc/lease.js';
import { mayRace } from '../../kernel/seam.js';
import { Client } from './slot.js';

export const enum Cell {
  Stamp = 1,
  Block,
  /** Negated for a weak reference. */
  Descriptor,
  From,
  To,
  Size = 4,
}

const TICKET = (0x71c4e75 << 3) | Tag.Internal;

/** What a cell held when it was read. `to` is 0 for a ticket with no addressee. */
export interface Stub {
  readonly cell: number;
  readonly stamp: number;
  readonly block: number;
  readonly descriptor: number;
  readonly from: number;
  readonly to: number;
}

/** A thread's dealings in cells. It keeps one in hand, so that what it can allocate it can send. */
export class Cells {
  private readonly words: Int32Array;
  private readonly spare: number;

  constructor(private readonly lease: Lease) {
    this.words = lease.layout.words;
    this.spare = lease.layout.client(lease.slot) + Client.Spare;
  }

  /** Makes sure that `issue` has a cell to use. False if the heap is full. */
  reserve(): boolean {
    return this.words[this.spare] !== 0 || this.restock();
  }

  private restock(): boolean {
    const cell = this.lease.allocate(Cell.Size, Tag.Internal);
    if (cell === 0) return false;
    this.words[cell + Cell.Stamp] = 0;
    this.words[this.spare] = cell;
    return true;
  }

  /** Moves a reference to `block` into the cell in hand. */
  issue(block: number, descriptor: number, from: number, to: number): Stub {
    const { words } = this;
    const serial = Atomics.add(words, this.lease.layout.base + Header.Tickets, 2);
    const stamp = Math.imul(serial | 1, 0x9e3779b1);
    const cell = words[this.spare]!;
    words[cell + Cell.Block] = block;
    words[cell + Cell.Descriptor] = descriptor;
    words[cell + Cell.From] = from;
    words[cell + Cell.To] = to;
    words[cell] = TICKET;
    words[this.spare] = 0;
    Atomics.store(words, cell + Cell.Stamp, stamp);
    return { cell, stamp, block, descriptor, from, to };
  }

  /** True if the cell's reference is now the caller's, who must then `discard` the cell. */
  spend({ cell, stamp }: Stub): boolean {
    // A thread that loses the swap may find the cell's memory in use for something else.
    return (
      mayRace(() => Atomics.compareExchange(this.words, cell + Cell.Stamp, stamp, 0)) === stamp
    );
  }

  discard(cell: number): void {
    if (this.words[this.spare] === 0) this.words[this.spare] = cell;
    else this.lease.free(cell);
  }

  trim(): void {
    const cell = this.words[this.spare]!;
    if (cell === 0) return;
    this.words[this.spare] = 0;
    this.lease.free(cell);
  }
}

/** The contents of a cell that still has this stamp. Nothing is changed, whatever the arguments. */
export function readCell(layout: Layout, cell: number, stamp: number): Stub | undefined {
  if (!(stamp & 1) || !layout.holds(cell)) return undefined;
  // Another thread may spend the ticket and reuse its memory at any moment.
  return mayRace(() => readIfCurrent(layout, cell, stamp));
}

function readIfCurrent(layout: Layout, cell: number, stamp: number): Stub | undefined {
  const { words } = layout;
  if (Atomics.load(words, cell + Cell.Stamp) !== stamp) return undefined;
  if (words[cell] !== TICKET || blockAround(layout, cell) !== cell) return undefined;
  const stub = {
    cell,
    stamp,
    block: words[cell + Cell.Block]!,
    descriptor: words[cell + Cell.Descriptor]!,
    from: words[cell + Cell.From]!,
    to: words[cell + Cell.To]!,
  };
  // A second load would not do: a processor may put the plain reads after it. Writing the stamp back
  // orders them before the swap that spends it, and so before any reuse of the cell.
  const isCurrent = Atomics.compareExchange(words, cell + Cell.Stamp, stamp, stamp) === stamp;
  return isCurrent ? stub : undefined;
}

/** The tickets that have been issued and not spent. It misses none whose stamp was set before. */
export function outstanding(layout: Layout): Stub[] {
  const { words, base, classes } = layout;
  const stubs: Stub[] = [];
  const visit = (cell: number): void => {
    const stub = readCell(layout, cell, Atomics.load(words, cell + Cell.Stamp));
    if (stub) stubs.push(stub);
  };
  // `issue` adds to this word, so reading it orders the walk after the making of each issued cell.
  Atomics.load(words, base + Header.Tickets);
  mayRace(() => forEachBlock(layout, visit, classes.bySize[Cell.Size]));
  return stubs;
}
