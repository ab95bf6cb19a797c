import { HeapError } from '../heap-error.js';
import { subscribe, weakly, type Obituaries, type Weakly } from '../obituaries.js';
import { seam } from '../seam.js';
import { current, MAX_THREAD_ID, nodeThreadId, threadLocal } from '../thread.js';
import type { View } from '../view.js';
import { refuseCopy } from './copies.js';
import { checkInteger } from './header.js';
import { Slot, type Layout } from './layout.js';
import { Lease } from './lease.js';
import { claimSlot, hasDied, recordDeath, slotsInUse, takeSlot } from './roster.js';

/** What outlives a collected `Attachment`, so that attaching again does not cost a second slot. */
interface Record {
  slot: number | undefined;
  attachment?: Weakly<Attachment>;
  /** A Node worker needs it at its exit, to give the slot up. */
  kept?: Attachment;
}

function records(): Map<number, Record> {
  return threadLocal(records, () => {
    if (nodeThreadId && !seam.observer) process.once('exit', leaveIdleArenas);
    return new Map();
  });
}

/** A Node worker that ends in good order and holds nothing needs nobody to watch it. */
function leaveIdleArenas(): void {
  for (const record of records().values()) {
    const attachment = record.attachment?.deref();
    if (attachment && !attachment.holdings()) attachment.detach();
  }
}

/** One thread's standing in one arena. It has one, however often the buffer reaches it. */
export class Attachment implements Obituaries {
  private held: Lease | undefined;

  private constructor(
    readonly layout: Layout,
    private readonly record: Record,
  ) {
    if (record.slot === undefined) return;
    this.held = new Lease(layout, record.slot);
    this.held.allocator.surrender(false);
  }

  static to(layout: Layout): Attachment {
    const { id } = layout.geometry;
    const record = records().get(id) ?? { slot: undefined };
    records().set(id, record);
    let attachment = record.attachment?.deref();
    if (!attachment) {
      attachment = new Attachment(layout, record);
      record.attachment = weakly(attachment);
      subscribe(attachment);
    }
    refuseCopy(attachment.layout, layout);
    return attachment;
  }

  /** The thread's slot, which it takes on first use. */
  get lease(): Lease {
    return this.held ?? this.claim();
  }

  private claim(): Lease {
    this.record.slot = claimSlot(this.layout);
    if (nodeThreadId) this.record.kept = this;
    return (this.held = new Lease(this.layout, this.record.slot));
  }

  hasDied(threadId: number, lock?: View): boolean {
    return hasDied(this.layout, threadId, lock);
  }

  holdings(): string | undefined {
    if (this.held?.depth) return 'an open RCU read section';
    return this.held?.tenant?.holdings();
  }

  detach(): void {
    const holdings = this.holdings();
    if (holdings) throw new HeapError('busy', `cannot detach: this thread has ${holdings}`);
    const lease = this.held;
    this.held = this.record.slot = this.record.kept = undefined;
    lease?.vacate(false);
  }

  /** Lets waiters past a dead thread's locks and read section, ahead of `reclaim`. */
  mourn(id: number): void {
    // Owning the slots for a moment keeps another reclaimer from passing them to a new reader.
    for (const slot of this.inherit(id)) {
      Atomics.store(this.layout.words, this.layout.slot(slot) + Slot.Owner, id);
    }
  }

  /** Publishes a death, takes over the dead thread's slots and ends their read sections. */
  private inherit(id: number): number[] {
    const { layout } = this;
    recordDeath(layout, id);
    const slots: number[] = [];
    for (let slot = slotsInUse(layout); slot-- > 0;) {
      if (!takeSlot(layout, slot, id)) continue;
      Atomics.store(layout.words, layout.slot(slot) + Slot.Reading, 0);
      slots.push(slot);
    }
    return slots;
  }

  /**
   * Settles the affairs of a dead thread, named by its public id. The caller becomes the owner of
   * its slot first; so if the caller dies too, whoever reclaims the caller carries on from there.
   */
  reclaim(threadId: number, settle?: (lease: Lease) => void): void {
    const { layout } = this;
    const id = checkInteger('threadId', threadId, 0, MAX_THREAD_ID - 1) + 1;
    if (id === current.thread.id) throw new RangeError('a thread cannot reclaim itself');
    for (const slot of this.inherit(id)) {
      const lease = new Lease(layout, slot);
      settle?.(lease);
      lease.vacate(true);
    }
  }
}
