import { HeapError } from '../heap-error.js';
import { subscribe, weakly, type DeathRegistry, type Weakly } from '../death-registries.js';
import { Opaque } from '../inspection.js';
import { seam } from '../seam.js';
import { nodeThreadId, threadLocal } from '../thread.js';
import { refuseCopy } from './copies.js';
import { hasDied } from './deaths.js';
import type { Layout } from './layout.js';
import { Lease } from './lease.js';
import { Reclaimer } from './reclaimer.js';
import { claimSlot } from './roster.js';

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

/** One thread's state in one arena. It has one, however often the buffer reaches it. */
export class Attachment extends Opaque implements DeathRegistry {
  readonly reclaimer: Reclaimer;
  private held: Lease | undefined;

  private constructor(
    readonly layout: Layout,
    private readonly record: Record,
  ) {
    super();
    this.reclaimer = new Reclaimer(layout);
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
      subscribe(attachment);
      record.attachment = weakly(attachment);
    }
    refuseCopy(attachment.layout, layout);
    return attachment;
  }

  /** The thread's slot, which it takes on first use. */
  get lease(): Lease {
    return this.held ?? this.claim();
  }

  private claim(): Lease {
    this.record.slot ??= claimSlot(this.layout);
    if (nodeThreadId) this.record.kept = this;
    return (this.held = new Lease(this.layout, this.record.slot));
  }

  hasDied(threadId: number): boolean {
    return hasDied(this.layout, threadId);
  }

  holdings(): string | undefined {
    if (this.held?.depth) return 'an open RCU read section';
    return this.held?.client?.holdings();
  }

  detach(): void {
    this.held?.client?.finish();
    const holdings = this.holdings();
    if (holdings) throw new HeapError('busy', `cannot detach: this thread has ${holdings}`);
    // The slot is this thread's up to the last step, so an exception here leaves it attached.
    if (this.record.slot !== undefined) this.lease.vacate(false);
    this.held = this.record.slot = this.record.kept = undefined;
  }
}
