import { announce } from './node-host.js';
import { kref_get_unless_zero, kref_init } from '../../generated/kref.js';
import { blockWords } from '../kernel/alloc/blocks.js';
import { Unfinished, type Lease, type SlotClient } from '../kernel/alloc/lease.js';
import { HEADER } from '../kernel/alloc/size-classes.js';
import { Opaque } from '../kernel/inspection.js';
import { seam } from '../kernel/seam.js';
import { Bindings, type StructBinding } from './bindings.js';
import { Cleanup } from './cleanup.js';
import { Releaser } from './releaser.js';
import { Anchor } from './shared/anchor.js';
import { heapFull, krefOf } from './shared/blocks.js';
import { Cells } from './shared/cells.js';
import { intern, Kind } from './shared/directory.js';
import { Ledger, type Chunk } from './shared/ledger.js';
import { Client } from './shared/slot.js';
import { Memory } from './value.js';

/** One counted reference, shared by the handles that were cloned from one another. */
export interface Holding {
  readonly session: Session;
  readonly binding: StructBinding;
  /** The object; for weak handles, its anchor. */
  readonly block: number;
  readonly chunk: Chunk;
  readonly entry: number;
  handles: number;
}

/** One thread's use of one heap. */
export class Session extends Opaque implements SlotClient {
  open = true;
  readonly words: Int32Array;
  readonly memory: Memory;
  readonly ledger: Ledger;
  readonly cells: Cells;
  readonly bindings: Bindings;
  readonly releaser: Releaser;
  readonly cleanup: Cleanup;
  private readonly client: number;
  private readonly sites = new Map<string, number>();

  constructor(readonly lease: Lease) {
    super();
    this.words = lease.layout.words;
    this.client = lease.layout.client(lease.slot);
    this.memory = new Memory(this);
    this.ledger = new Ledger(lease);
    this.cells = new Cells(lease);
    this.bindings = new Bindings(this);
    this.releaser = new Releaser(this, this.client);
    this.cleanup = new Cleanup(lease, this.releaser);
    announce(lease);
  }

  /** A zeroed object with `size` words of payload. */
  allocate(binding: StructBinding, size: number): Holding {
    // This is kept short, since V8 inlines only so much.
    const { words } = this;
    try {
      const block = this.lease.allocate(size, binding.tag) || this.refuse(binding, size);
      if (seam.observer) this.reportAllocated(block, size, binding);
      const fresh = this.client + Client.Fresh;
      words[this.client + Client.Made]!++;
      // V8 stops a thread at a call or a loop, so a kill during the zeroing of a large block lands
      // just after this store.
      words[fresh] = block;
      kref_init(krefOf(words, block));
      if (!this.cells.reserve() || !this.ledger.reserve()) this.refuse(binding, size);
      const holding = this.hold(block, binding);
      words[fresh] = 0;
      return holding;
    } catch (error) {
      this.lease.unfinished = Unfinished.WorkAndStack;
      throw error;
    }
  }

  private reportAllocated(block: number, size: number, { struct }: StructBinding): void {
    seam.observer!.allocated(this.words, block + 1, size + 1, struct.name);
  }

  private refuse({ struct }: StructBinding, size: number): never {
    this.releaser.freeFresh();
    throw heapFull(this.lease, `a ${struct.name} of ${size * 4} bytes`);
  }

  /** As `allocate`, with the directory entry for `site` in the last word of the block. */
  allocateTraced(binding: StructBinding, size: number, site: string): Holding {
    const entry = this.sites.get(site) ?? intern(this.lease, Kind.Site, site);
    this.sites.set(site, entry);
    const holding = this.allocate(binding, size + 1);
    this.words[holding.block + blockWords(this.lease.layout, holding.block) - 1] = entry;
    return holding;
  }

  setLength({ block }: Holding, length: number): void {
    this.words[block + HEADER] = length;
  }

  /** Comes before gaining a reference, so that nothing can fail between that and `hold`. */
  reserve(): void {
    this.cleanup.checkStack();
    if (!this.ledger.reserve()) throw heapFull(this.lease, 'the record of one more handle');
  }

  /** Takes charge of a reference that this thread has just gained. */
  hold(block: number, binding: StructBinding): Holding {
    const { ledger } = this;
    const entry = ledger.record(block);
    return { session: this, binding, block, chunk: ledger.chunk, entry, handles: 1 };
  }

  /** Rule 3. In a read section: a reference to what a lookup found, if it lives. */
  holdUnlessZero(block: number, binding: StructBinding): Holding | null {
    if (block <= 0) return null;
    this.reserve();
    return kref_get_unless_zero(krefOf(this.words, block)) ? this.hold(block, binding) : null;
  }

  /** As `holdUnlessZero`, for the object of an anchor. */
  holdTarget(anchor: number, binding: StructBinding): Holding | null {
    return this.holdUnlessZero(Atomics.load(this.words, anchor + Anchor.Target), binding);
  }

  /** Drops the reference of a holding's last handle. If it throws with `handles` not 0, it did nothing. */
  drop(holding: Holding): void {
    const { ledger } = this;
    if (this.lease.unfinished !== Unfinished.Nothing) return this.dropAndFinish(holding);
    ledger.clear(holding.chunk, holding.entry);
    holding.handles = 0;
    if (holding.chunk !== ledger.chunk) ledger.dropIfEmpty(holding.chunk);
    this.releaser.put(holding.block, holding.binding);
    if (ledger.hasSwollen && holding.chunk.used === 0) this.shrinkAfterBurst();
  }

  private dropAndFinish(holding: Holding): void {
    this.cleanup.finishAfter(() => this.drop(holding));
  }

  finish(): void {
    const { lease } = this;
    // An exception can also leave the allocator with pages half taken.
    if (lease.unfinished) this.cleanup.finishAfter(() => lease.allocator.surrender(true));
  }

  /** After a burst, the pages that this thread keeps lie far from the top, and would split free space. */
  private shrinkAfterBurst(): void {
    if (!this.ledger.isEmpty) return;
    this.ledger.hasSwollen = false;
    this.trim();
    this.lease.allocator.surrender(false);
  }

  trim(): void {
    this.ledger.trim();
    if (this.ledger.isEmpty) this.cells.trim();
  }

  holdings(): string | undefined {
    if (this.releaser.busy) return 'a release hook running';
    if (this.lease.unfinished && this.releaser.isUnfinished) return 'a release unfinished';
    return this.ledger.isEmpty ? undefined : 'live handles or watched workers';
  }

  close(): void {
    this.ledger.close();
    this.cells.trim();
    this.open = false;
  }
}
