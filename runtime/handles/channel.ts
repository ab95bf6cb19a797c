import { kref_get } from '../../generated/kref.js';
import { checkInteger } from '../kernel/alloc/header.js';
import { checkOptions, refuseOptions } from '../kernel/options.js';
import { seam } from '../kernel/seam.js';
import { waitAsync } from '../kernel/wait-async.js';
import { WaitQueue } from '../kernel/wait-queue.js';
import { Deadline, sleep, spinBriefly } from '../kernel/wait.js';
import type { Limit, TimeoutOptions, WaitOptions } from '../kernel/wait.js';
import { openCollection, sessionOf } from './collection.js';
import type { Heap } from './heap.js';
import { holdingIn, Ref } from './ref.js';
import { krefOf } from './shared/blocks.js';
import { Entry, Kind } from './shared/directory.js';
import { advance, Ring } from './shared/ring.js';
import type { Struct } from './struct.js';

export interface ChannelOptions {
  /** How many objects can wait in it: a power of two. The first thread to open it decides. Default: 64. */
  readonly capacity?: number;
}

/** Rounds of spinning before a sleep: longer than it takes the other end to wake and answer. */
const SPINS = 160;

/**
 * A queue of references, first in first out, that any threads can send to and receive from with no
 * `postMessage`. It holds a reference to each object that waits in it. No call overtakes an
 * asynchronous one of its kind that the same thread made earlier.
 */
export class Channel<V> {
  private readonly ring: number;
  /** Waits in a row that spinning did not end. */
  private misses = 0;

  private constructor(
    private readonly heap: Heap,
    readonly name: string,
    private readonly type: Struct<V>,
    { capacity = 64 }: ChannelOptions,
  ) {
    if (checkInteger('capacity', capacity, 1, 2 ** 24) & (capacity - 1)) {
      throw new RangeError(`capacity must be a power of two, not ${capacity}`);
    }
    const size = Ring.Places - Entry.Data + 2 * capacity;
    this.ring = openCollection(sessionOf(heap), Kind.Channel, name, type, capacity, size);
  }

  /** The heap's channel of this name, made by the first thread to ask. It lasts as long as the heap. */
  static open<V>(
    heap: Heap,
    name: string,
    type: Struct<V>,
    options: ChannelOptions = {},
  ): Channel<V> {
    checkOptions(options, 'capacity');
    return new Channel(heap, name, type, options);
  }

  /** Queues a new reference to the handle's object. False if it is full. The handle stays the caller's. */
  trySend(handle: Ref<V>): boolean;
  trySend(handle: Ref<V>, options?: unknown): boolean {
    refuseOptions('trySend', options);
    const { session } = this.heap;
    if (!WaitQueue.isWaitedOn(session.words, this.ring + Ring.Head)) return this.put(handle);
    holdingIn(session, this.type, handle);
    return false;
  }

  /** A handle to the oldest object, which the caller must dispose. Null if there is none. */
  tryReceive(): Ref<V> | null;
  tryReceive(options?: unknown): Ref<V> | null {
    refuseOptions('tryReceive', options);
    return WaitQueue.isWaitedOn(this.heap.session.words, this.ring + Ring.Tail)
      ? null
      : this.take();
  }

  /** As `trySend`, but it blocks until there is room. */
  send(handle: Ref<V>, ...limit: Limit): void;
  send(handle: Ref<V>, options?: unknown, list?: unknown): void {
    this.until(Ring.Head, () => this.trySend(handle), options, list);
  }

  /** As `tryReceive`, but it blocks until there is an object. */
  receive(options?: TimeoutOptions): Ref<V> {
    return this.until(Ring.Tail, () => this.tryReceive(), options);
  }

  /** The object stays alive during the wait, whatever becomes of `handle`. */
  async sendAsync(handle: Ref<V>, options: WaitOptions = {}): Promise<void> {
    holdingIn(this.heap.session, this.type, handle);
    const keeper = handle.clone();
    let waiting;
    try {
      waiting = this.untilAsync(Ring.Head, () => this.put(keeper) || undefined, options);
    } finally {
      // The await also empties the stack, in case that is what the call ran out of.
      try {
        await waiting;
      } finally {
        keeper.dispose();
      }
    }
  }

  receiveAsync(options: WaitOptions = {}): Promise<Ref<V>> {
    return this.untilAsync(Ring.Tail, () => this.take() ?? undefined, options);
  }

  private put(handle: Ref<V>): boolean {
    const { session } = this.heap;
    const { block } = holdingIn(session, this.type, handle);
    return session.cleanup.guard(() => {
      kref_get(krefOf(session.words, block));
      if (advance(session.words, session.memory.i64, this.ring, block) !== 0) return true;
      session.releaser.put(block);
      return false;
    });
  }

  private take(): Ref<V> | null {
    const { session } = this.heap;
    const binding = session.bindings.of(this.type);
    return session.cleanup.guard(() => {
      session.reserve();
      const block = advance(session.words, session.memory.i64, this.ring, 0);
      return block === 0 ? null : new Ref<V>(session.hold(block, binding));
    });
  }

  /** Repeats `attempt` each time that the other `end` of the ring has moved. */
  private until<T>(
    end: Ring,
    attempt: () => T | false | null,
    options: unknown,
    list?: unknown,
  ): T {
    const { words } = this.heap.session;
    const index = this.ring + end;
    const deadline =
      options === undefined ? undefined : Deadline.of(`channel ${this.name}`, options, list);
    for (;;) {
      const seen = Atomics.load(words, index);
      const result = attempt();
      if (result) return result;
      if (deadline && deadline.left <= 0) throw deadline.error();
      if (!seam.observer && this.spin(words, index, seen)) continue;
      if (deadline) deadline.sleep(words, index, seen);
      else sleep(words, index, seen);
    }
  }

  /** Spinning pays only while the other end has a core and is quick, so after misses it is rare. */
  private spin(words: Int32Array, index: number, value: number): boolean {
    const rounds = this.misses < 2 || this.misses % 64 === 0 ? SPINS : 0;
    let round = 0;
    while (round < rounds && !spinBriefly(words, index, value)) round++;
    this.misses = round < rounds ? 0 : this.misses + 1;
    return this.misses === 0;
  }

  private untilAsync<T>(end: Ring, attempt: () => T | undefined, options: WaitOptions): Promise<T> {
    const condition = { words: this.heap.session.words, index: this.ring + end, attempt };
    return waitAsync(`channel ${this.name}`, condition, options);
  }
}
