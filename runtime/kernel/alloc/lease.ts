import { seam, summarized } from '../seam.js';
import { LockError } from '../wait.js';
import { Allocator } from './allocator.js';
import { blockAround, Tag } from './blocks.js';
import * as grace from './grace.js';
import { Header, Slot, type Layout } from './layout.js';
import { HEADER } from './size-classes.js';
import { push, sweep } from './swept-list.js';

/** The words of a retired block's list node. */
const enum Retired {
  Next,
  Epoch,
}

/** A thread tries to free what has been retired each time it has itself retired this many blocks. */
const BATCH = 32;
/** How long, in milliseconds, an allocation in a full arena waits for readers to move on. */
const READER_WAIT = 250;

/** What an exception inside a call of the runtime has left to do. */
export const enum Unfinished {
  Nothing,
  /** Releases may be unfinished. */
  Work,
  /** That, and the stack may be too short for another call. */
  WorkAndStack,
}

/** The layer above, where it keeps something in a slot. */
export interface SlotClient {
  /** Frees what it keeps only to be quick. */
  trim(): void;
  /** Finishes what exceptions have cut short. It may run release hooks. */
  finish(): void;
  /** Says what the thread still holds, if anything. */
  holdings(): string | undefined;
  /** The slot is being given up. */
  close(): void;
}

/** A thread's hold on one slot: its own, or that of a dead thread that it is reclaiming. */
export class Lease {
  readonly allocator: Allocator;
  client: SlotClient | undefined = undefined;
  /** How deep in read sections the thread is. */
  depth = 0;
  /** How deep in sweeps it is. */
  sweeps = 0;
  unfinished = Unfinished.Nothing;
  private readonly reading: number;
  private retirements = 0;
  private sweptAt = 0;

  constructor(
    readonly layout: Layout,
    readonly slot: number,
  ) {
    this.allocator = new Allocator(layout, slot);
    this.reading = layout.slot(slot) + Slot.Reading;
  }

  /** As `Allocator.allocate`, but it fails only when nothing more can be got back. */
  allocate(size: number, tag: number): number {
    return this.allocator.allocate(size, tag) || this.allocateScarce(size, tag);
  }

  private allocateScarce(size: number, tag: number): number {
    const { layout } = this;
    const attempt = (): number => {
      this.collect();
      this.client?.trim();
      // An exception can come between a page's change and its hint.
      this.allocator.surrender(!seam.observer);
      return this.allocator.allocate(size, tag);
    };
    let block = attempt();
    if (block !== 0 || this.depth > 0 || seam.observer) return block;
    // The wait has an end, because the reader may be dead and this thread the one to find out.
    const deadline = performance.now() + READER_WAIT;
    while (block === 0 && this.hasRetired() && performance.now() < deadline) {
      grace.synchronize(layout, deadline);
      block = attempt();
    }
    return block;
  }

  free(block: number): void {
    if (!seam.observer || !this.isQuarantined(block)) this.allocator.recycle(block);
  }

  private isQuarantined(block: number): boolean {
    const { words } = this.layout;
    const word = words[block]!;
    const tag = ((word & Tag.Mask) === Tag.Retired ? word >> 3 : word) & Tag.Mask;
    // Walks must stop seeing the block before the checker takes a look at it for a fault.
    words[block] = Tag.Retired;
    // A counted block's second word is the program's: it is the count.
    const first = block + (tag === Tag.Raw ? HEADER : 1);
    return tag !== Tag.Internal && seam.observer!.freed(words, first);
  }

  readLock(): void {
    if (this.depth > 0) return void this.depth++;
    const { words } = this.layout;
    Atomics.store(words, this.reading, grace.currentEpoch(this.layout));
    // Only now, so that a stack overflow above cannot leave a section that protects nothing.
    this.depth = 1;
    seam.observer?.acquired(words, this.reading, 'RCU read section');
  }

  /** Runs `section` as a read section. */
  read<T>(section: () => T): T {
    const { depth } = this;
    try {
      this.readLock();
      try {
        return section();
      } finally {
        this.readUnlock();
      }
    } catch (error) {
      // After a stack overflow any call can fail, so none is made.
      if (depth === 0 && this.depth > 0) this.layout.words[this.reading] = 0;
      this.depth = depth;
      this.unfinished = Unfinished.WorkAndStack;
      throw error;
    }
  }

  readUnlock(): void {
    if (this.depth === 0) throw new LockError('bad-unlock', 'no RCU read section is open');
    if (this.depth > 1) return void this.depth--;
    Atomics.store(this.layout.words, this.reading, 0);
    this.depth = 0;
    seam.observer?.released(this.layout.words, this.reading);
  }

  /**
   * Frees a block, tagged `tag`, once no reader can see it. `node` is two words of it that readers
   * leave alone. The list is the arena's, so any thread can finish the job.
   */
  retire(block: number, tag: Tag, node: number): void {
    const { layout } = this;
    if (summarized(grace.hasReaders, layout)) {
      layout.words[block] = Tag.Retired | (tag << 3);
      layout.words[node + Retired.Epoch] = grace.startGracePeriod(layout);
      push(layout.words, layout.base + Header.Retired, Retired.Next, node);
      // Scenarios are too short to fill a batch, and the sweep must be seen to race with readers.
      if (seam.observer) this.retirements = BATCH - 1;
    } else {
      this.free(block);
    }
    if (++this.retirements % BATCH === 0) this.collect(false);
  }

  hasRetired(): boolean {
    return Atomics.load(this.layout.words, this.layout.base + Header.Retired) !== 0;
  }

  /** Frees the retired blocks whose grace period is over. False if another thread is at it. */
  collect(thorough = true): boolean {
    const { layout } = this;
    // The list is empty before another thread has freed the last block that it took off.
    const lock = layout.base + Header.RetiredLock;
    if (!this.hasRetired() && (!thorough || Atomics.load(layout.words, lock) === 0)) return true;
    const oldest = summarized(grace.oldestEpoch, layout);
    // Behind a stalled reader the list only grows, and walking it again would be quadratic.
    if (!thorough && oldest === this.sweptAt) return true;
    this.sweptAt = oldest;
    return sweep(
      this,
      layout.base + Header.Retired,
      Retired.Next,
      (node) => !grace.isBefore(oldest, layout.words[node + Retired.Epoch]!),
      (node) => this.free(blockAround(layout, node)),
    );
  }

  /** Gives back all that the slot keeps, and then the slot. */
  vacate(afterDeath: boolean): void {
    this.client?.close();
    this.client = undefined;
    this.collect();
    this.allocator.surrender(afterDeath);
    const at = this.layout.slot(this.slot);
    this.layout.words[at + Slot.Watches] = 0;
    Atomics.store(this.layout.words, at + Slot.Owner, 0);
  }
}
