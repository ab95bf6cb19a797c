import { checkOptions } from '../kernel/options.js';
import { bufferOf, createLayout, readLayout } from '../kernel/alloc/header.js';
import type { ArenaOptions, SharedMemory } from '../kernel/alloc/header.js';
import { Unfinished } from '../kernel/alloc/lease.js';
import { Arena, evict } from '../kernel/arena.js';
import { HeapError } from '../kernel/heap-error.js';
import { current, type Thread } from '../kernel/thread.js';
import type { StructBinding } from './bindings.js';
import { despiteHooks } from './hook-errors.js';
import { reclaimThread, revokeWhere } from './recovery.js';
import { compileDispose, Ref, Weak } from './ref.js';
import { Session, type Holding } from './session.js';
import { entriesOf, Kind } from './shared/directory.js';
import { Client } from './shared/slot.js';
import { statsOf, type HeapStats } from './stats.js';
import type { Struct } from './struct.js';
import { addresseeOf, adoptTicket, revokeStub, stubOf } from './tickets.js';
import type { ThreadName, Ticket } from './tickets.js';
import { whenDead, type Lifeline, type NodeWorker, type WatchOptions } from './watch.js';

export type HeapOptions = ArenaOptions;

export interface AllocOptions {
  /** The number of elements in the struct's field that was declared with no length. */
  readonly length?: number;
}

/** The caller of `heap.alloc`, as the engine prints it. */
function callSite(): string {
  const frames = new Error().stack?.split('\n').filter((line) => /:\d+/.test(line));
  return frames?.[3]?.replace(/^\s*at /, '') ?? 'an unknown place';
}

/** It calls `checkOptions` only to throw, since that would slow allocation. */
function lengthIn(options: AllocOptions): number | undefined {
  let known = typeof options === 'object';
  for (const key in options) known &&= key === 'length';
  if (!known || Array.isArray(options)) checkOptions(options, 'length');
  return options?.length;
}

/** Allocation with a length, or in a debug heap. It is apart so that V8 inlines the usual kind. */
function allocateWith(session: Session, binding: StructBinding, options?: AllocOptions): Holding {
  const length = options === undefined ? undefined : lengthIn(options);
  const size =
    (length === undefined && binding.struct.fixedWords) || binding.struct.wordsFor(length);
  const holding = session.lease.layout.debug
    ? session.allocateTraced(binding, size, callSite())
    : session.allocate(binding, size);
  if (length !== undefined) session.setLength(holding, length);
  return holding;
}

/** Counted objects in shared memory. Each thread has its own `Heap` over the same buffer. */
export class Heap {
  /** The same memory, for `kmalloc` and the RCU calls of `krefgen/runtime`. */
  readonly arena: Arena;
  private readonly thread: Thread;
  private own: Session;

  private constructor(arena: Arena) {
    if (!arena?.layout) throw new TypeError('a Heap comes from Heap.create or Heap.attach');
    this.arena = arena;
    this.thread = current.thread;
    this.own = this.findSession();
    compileDispose();
  }

  /** Makes a heap, of a fixed size. Whatever the region held is lost. */
  static create(options: HeapOptions): Heap {
    return new Heap(Arena.over(createLayout(options, Client.Size, evict)));
  }

  /** Joins the heap that another thread made at `byteOffset`. Attaching again costs nothing more. */
  static attach(memory: SharedMemory, byteOffset = 0): Heap {
    const layout = readLayout(bufferOf(memory), byteOffset);
    if (layout.geometry.clientWords !== Client.Size) {
      throw new HeapError('not-a-heap', `byte ${byteOffset} starts an Arena, not a Heap`);
    }
    return new Heap(Arena.over(layout));
  }

  /** @internal The checker's threads may share one `Heap`, and a thread may come back after `detach`. */
  get session(): Session {
    const { own } = this;
    return own.open &&
      own.lease.unfinished !== Unfinished.WorkAndStack &&
      this.thread === current.thread
      ? own
      : this.findSession();
  }

  private findSession(): Session {
    const { lease } = this.arena.attachment;
    const session = (lease.client ??= new Session(lease)) as Session;
    if (this.thread === current.thread) this.own = session;
    session.cleanup.checkStack();
    return session;
  }

  /** What other threads give to `Heap.attach`. */
  get buffer(): SharedArrayBuffer {
    return this.arena.buffer;
  }

  get byteOffset(): number {
    return this.arena.byteOffset;
  }

  /** Names the calling thread. In Node it is `threadId` of `node:worker_threads`. */
  get threadId(): number {
    return this.arena.threadId;
  }

  /** A new object, zeroed, with this handle as its one reference. */
  alloc<V>(type: Struct<V>, options?: AllocOptions): Ref<V> {
    const { session } = this;
    const binding = session.bindings.of(type);
    const isSimple = options === undefined && type.fixedWords && !session.lease.layout.debug;
    return new Ref(
      isSimple
        ? session.allocate(binding, type.fixedWords)
        : allocateWith(session, binding, options),
    );
  }

  /** Turns a ticket into a handle, once. The sender may do so too, to take a ticket back. */
  adopt<V>(type: Struct<V>, ticket: Ticket<Ref<NoInfer<V>>>): Ref<V> {
    return new Ref(adoptTicket(this.session, type, ticket, false));
  }

  /** As `adopt`, for the ticket of a weak handle. */
  adoptWeak<V>(type: Struct<V>, ticket: Ticket<Weak<NoInfer<V>>>): Weak<V> {
    return new Weak(adoptTicket(this.session, type, ticket, true));
  }

  /** Drops a ticket's reference. False if it was adopted or revoked already. */
  revoke(ticket: Ticket): boolean {
    const stub = stubOf(this.session, ticket);
    return stub !== undefined && revokeStub(this.session, stub);
  }

  /** Revokes every unspent ticket that matches: with no filter, all. Returns how many. */
  revokeTickets(filter: { readonly from?: ThreadName; readonly to?: ThreadName } = {}): number {
    checkOptions(filter, 'from', 'to');
    // A key that is there but undefined must not match everything.
    const [from, to] = (['from', 'to'] as const).map((key) =>
      key in filter ? addresseeOf(filter[key] ?? NaN) : 0,
    );
    if (from! < 0 || to! < 0) throw new RangeError('the worker has exited: give its threadId');
    return revokeWhere(
      this.session,
      (stub) => (!from || stub.from === from) && (!to || stub.to === to),
    );
  }

  /** Calls `reclaim` for a worker once it has ended, however that came about. */
  watch(worker: NodeWorker | Lifeline, options: WatchOptions = {}): void {
    checkOptions(options, 'onReclaim', 'onError');
    for (const [key, hook] of Object.entries(options)) {
      if (hook && typeof hook !== 'function') throw new TypeError(`${key} must be a function`);
    }
    whenDead(this.arena.attachment, this.session, worker, (threadId, endWatch) => {
      try {
        this.reclaim(threadId);
      } catch (error) {
        (options.onError ?? console.error)(error);
      } finally {
        endWatch?.();
      }
      options.onReclaim?.(threadId);
    });
  }

  /**
   * Takes back all that a dead thread held, and runs the release hooks that fall due. The thread
   * must be certain never to run again: having asked it to stop is not enough.
   */
  reclaim(threadId: number): void {
    reclaimThread(this.arena.attachment, this.session, threadId);
  }

  /** Does now what was put off: frees, hooks that a reclaimer lacked, and what an exception stopped. */
  collect(): void {
    const { session } = this;
    const { lease, bindings, releaser } = session;
    despiteHooks((attempt) => {
      attempt(() => session.finish());
      for (const descriptor of entriesOf(lease.layout, Kind.Type)) {
        if (bindings.at(descriptor).struct) attempt(() => releaser.takeOrphans(descriptor));
      }
      lease.collect();
    });
  }

  /** Gives up this thread's slot and cached blocks. It must hold no handle. */
  detach(): void {
    this.arena.detach();
  }

  stats(): HeapStats {
    return statsOf(this.arena.layout);
  }
}
