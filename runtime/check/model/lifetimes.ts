import type { ViewType } from '../../kernel/view.js';
import { BLOCK, type Memory } from './memory.js';
import { holdsAt, type Block, type Objects } from './objects.js';
import type { Fault } from './op.js';
import type { Store } from './store.js';

/** Which blocks are allocated, and which freed, in the present state. */
export class Lifetimes {
  private readonly store: Store;
  /** Listing the blocks writes this cell, and allocating or freeing one reads it: so they conflict. */
  private readonly census: number;

  constructor(
    private readonly memory: Memory,
    private readonly objects: Objects,
  ) {
    this.store = memory.store;
    this.census = memory.store.add();
  }

  live(): Block[] {
    return this.objects.blocks.filter(({ id, cells }) => this.store.peek(cells[0]! + BLOCK) === id);
  }

  /** The ids of the live blocks, for a thread that asks. */
  takeCensus(): string {
    this.store.set(this.census, 1);
    this.store.set(this.census, 0);
    return String(this.live().map(({ id }) => id));
  }

  allocate({ id, cells }: Block): Fault | undefined {
    this.store.get(this.census);
    const taken = cells.find((cell) => this.store.get(cell + BLOCK) > 0);
    if (taken !== undefined) return { kind: 'assertion', cell: taken };
    for (const cell of cells) this.store.set(cell + BLOCK, id);
    return undefined;
  }

  free(cell: number): Fault | undefined {
    this.store.get(this.census);
    const tag = this.store.get(cell + BLOCK);
    const block = this.objects.blockOf(tag);
    if (block?.cells[0] !== cell) return { kind: 'invalid-pointer', cell };
    if (tag < 0) return { kind: 'double-release', cell };
    for (const each of block.cells) this.store.set(each + BLOCK, -tag);
    return undefined;
  }

  /** True if the word at `cell` lies in an object, freed or not, that has a `type` at `index`. */
  contains(cell: number, index: number, type: ViewType): boolean {
    const block = this.objects.blockOf(this.store.get(cell + BLOCK));
    if (block) return holdsAt(block, index, type);
    const member = this.memory.addresses.get(cell)!;
    const placed = this.objects.placedOver(member);
    // What was placed in a buffer before the scenario began is unknown.
    if (placed.length === 0) return member.region.external;
    return placed.some((each) => holdsAt(each, index, type));
  }
}
