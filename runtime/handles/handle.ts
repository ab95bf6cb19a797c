import { checkOptions } from '../kernel/options.js';
import { kref_get } from '../../generated/kref.js';
import { Unfinished } from '../kernel/alloc/lease.js';
import { HEADER } from '../kernel/alloc/size-classes.js';
import { HeapError } from '../kernel/heap-error.js';
import './disposable.js';
import { INSPECT, refuseUnknownProperties, showToComparisons } from '../kernel/inspection.js';
import type { Holding } from './session.js';
import { heapFull, krefOf } from './shared/blocks.js';
import { addresseeOf, issueTicket, type SendOptions, type Ticket } from './tickets.js';
import { baseOf, close, type Owner, type Value } from './value.js';

/**
 * What `Ref` and `Weak` have in common. A handle belongs to one thread, and is live until it is
 * disposed or moved. The handles cloned from one another share one count in shared memory.
 * Private members start with `$`, as no field does, so a field set on a handle cannot hit one.
 */
export abstract class Handle<T> {
  /** @internal */
  declare readonly $holding: Holding;
  /** @internal */
  declare $state: 'live' | 'disposed' | 'moved';
  /** @internal Made on first use, and dropped when the handle ends. */
  declare $opened: Value | undefined;
  /** @internal */
  declare $nested: Owner['$nested'];
  /** @internal */
  declare $memory: Owner['$memory'];
  /** @internal */
  declare $base: number;

  /** @internal */
  constructor(holding: Holding) {
    this.$holding = holding;
    this.$state = 'live';
    this.$opened = undefined;
    this.$nested = undefined;
    this.$memory = undefined;
    this.$base = 0;
  }

  /** False once the handle has been disposed or moved. */
  get isLive(): boolean {
    return this.$state === 'live';
  }

  /** Rule 2: gives up this reference. Doing so again, or after `transfer`, does nothing. */
  dispose(): void {
    if (this.$state !== 'live') return;
    const holding = this.$holding;
    this.$state = 'disposed';
    try {
      if (this.$opened !== undefined) close(this);
      if (holding.handles > 1) holding.handles--;
      else holding.session.drop(holding);
    } catch (error) {
      // After a stack overflow any call can fail, so none is made. A later dispose does this one.
      const { undisposed } = holding.session.cleanup;
      holding.session.lease.unfinished = Unfinished.WorkAndStack;
      if (holding.handles > 0) {
        this.$state = 'live';
        undisposed[undisposed.length] = this;
      }
      throw error;
    }
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** Rule 1: a ticket for a new reference, counted before it leaves. This handle stays live. */
  share(options?: SendOptions): Ticket<T> {
    return this.$send(false, options);
  }

  /** A ticket for this handle's own reference. The handle is moved, and cannot be used again. */
  transfer(options?: SendOptions): Ticket<T> {
    return this.$send(true, options);
  }

  private $send(move: boolean, options: SendOptions | undefined): Ticket<T> {
    if (options !== undefined) checkOptions(options, 'to');
    const to = addresseeOf(options?.to);
    const holding = this.$toPassOn();
    const { session } = holding;
    const { ledger, lease } = session;
    session.cleanup.checkStack();
    try {
      if (!session.cells.reserve()) throw heapFull(lease, 'a ticket');
      if (move && this.$opened !== undefined) close(this);
      const isLast = move && holding.handles === 1;
      if (isLast) ledger.clear(holding.chunk, holding.entry);
      else kref_get(krefOf(session.words, holding.block));
      if (move) {
        holding.handles--;
        this.$state = 'moved';
      }
      if (isLast) ledger.dropIfEmpty(holding.chunk);
      return issueTicket(holding, this.$isWeak, to);
    } catch (error) {
      lease.unfinished = Unfinished.WorkAndStack;
      throw error;
    }
  }

  /** @internal */
  abstract get $isWeak(): boolean;

  /** @internal */
  $live(): Holding {
    if (this.$state !== 'live') throw this.$ended('a');
    return this.$holding;
  }

  /** @internal As `$live`. It also refuses after `Object.assign(value, otherValue)`, which copies no field. */
  $toPassOn(): Holding {
    if (this.$opened !== undefined) baseOf(this.$opened);
    return this.$live();
  }

  /** @internal */
  $ended(subject: string): HeapError {
    const kind = this.$state === 'moved' ? 'moved' : 'disposed';
    const { name } = this.$holding.binding.struct;
    return new HeapError(kind, `${subject} ${kind} handle to a ${name} was used`);
  }

  /** @internal */
  [INSPECT](): string {
    return `[${this.$state} ${this.$isWeak ? 'Weak' : 'Ref'} to a ${this.$holding.binding.struct.name}]`;
  }
}

/** @internal */
export function misplaced({ $holding }: Handle<unknown>, key: string): string {
  const { name } = $holding.binding.struct;
  return `cannot set ${key} on a handle to a ${name}: its fields are in handle.value`;
}

refuseUnknownProperties(
  Handle.prototype,
  ['$holding', '$state', '$opened', '$nested', '$memory', '$base'],
  misplaced,
);
showToComparisons(Handle.prototype, {
  $refersTo: {
    get() {
      return `${this[INSPECT]()} at byte ${(this.$holding.block + HEADER) * 4}`;
    },
  },
  // It differs between heaps, and keeps the handle from being posted.
  $heap: {
    get() {
      return { session: this.$holding.session };
    },
  },
});
