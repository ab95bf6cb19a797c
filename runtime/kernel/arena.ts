import { slotOwner, slotsInUse } from './alloc/roster.js';
import { Attachment } from './alloc/attachment.js';
import { bufferOf, createLayout, readLayout } from './alloc/header.js';
import type { ArenaOptions, SharedMemory } from './alloc/header.js';
import type { Layout } from './alloc/layout.js';
import { HeapError } from './heap-error.js';
import { BUILD, sharedByCopies } from './package-copies.js';
import { seam } from './seam.js';
import { current, threadLocal } from './thread.js';
import type { View } from './view.js';

/** An arena is the same to every thread, so the checker's threads may share this. */
const arenasByBuffer = sharedByCopies(
  `arenas ${BUILD}`,
  () => new WeakMap<SharedArrayBuffer, Map<number, Arena>>(),
);

/** @internal Refuses to overwrite an arena that is in use. */
export function evict(old: Layout): void {
  Attachment.to(old).detach();
  for (let slot = slotsInUse(old); slot-- > 0;) {
    if (slotOwner(old, slot)) throw new HeapError('busy', 'a thread is attached to the heap there');
  }
}

/** A region of shared memory that `kmalloc` allocates from, and the domain of its RCU calls. */
export class Arena {
  /** @internal */
  readonly layout: Layout;

  private constructor(layout: Layout) {
    this.layout = layout;
    const arenas = arenasByBuffer.get(layout.buffer) ?? new Map<number, Arena>();
    arenasByBuffer.set(layout.buffer, arenas.set(layout.base, this));
  }

  /** Makes an arena. Whatever the region held is lost. */
  static create(options: ArenaOptions): Arena {
    return Arena.over(createLayout(options, 0, evict));
  }

  /** Joins the arena that another thread made at `byteOffset`. */
  static attach(memory: SharedMemory, byteOffset = 0): Arena {
    return Arena.over(readLayout(bufferOf(memory), byteOffset));
  }

  /** @internal */
  static over(layout: Layout): Arena {
    const arena = new Arena(layout);
    // From here on, this thread's locks learn of the deaths that the arena knows of.
    const { attachment } = arena;
    // Under the checker a slot is taken only when it is needed, which saves steps.
    if (!seam.observer) void attachment.lease;
    return arena;
  }

  /** @internal The arena that `pointer` lies in, if this thread knows of one. */
  static around(pointer: View): Arena | undefined {
    let found: Arena | undefined;
    for (const arena of arenasByBuffer.get(pointer.buffer)?.values() ?? []) {
      // An arena can lie in a block of another; the inner one starts later.
      if (arena.layout.holds(pointer.index) && arena.layout.base >= (found?.layout.base ?? 0)) {
        found = arena;
      }
    }
    return found;
  }

  /** @internal The calling thread's. */
  get attachment(): Attachment {
    return threadLocal(this, () => Attachment.to(this.layout));
  }

  get buffer(): SharedArrayBuffer {
    return this.layout.buffer;
  }

  get byteOffset(): number {
    return this.layout.base * 4;
  }

  get byteLength(): number {
    return this.layout.geometry.words * 4;
  }

  /** Names the calling thread to `reclaim`. In Node it is `threadId` of `node:worker_threads`. */
  get threadId(): number {
    return current.thread.id - 1;
  }

  /** Gives up this thread's slot and cached blocks. Using the arena again takes a new slot. */
  detach(): void {
    this.attachment.detach();
  }

  /**
   * Takes back the slot and cached blocks of a thread whose death is confirmed, ends its RCU read
   * section, and lets its locks go to their next takers. Blocks from `kmalloc` have no holder that
   * the arena knows of, and stay allocated.
   */
  reclaim(threadId: number): void {
    if (this.layout.geometry.clientWords > 0) {
      throw new HeapError('wrong-heap', 'this arena belongs to a Heap: call heap.reclaim');
    }
    this.attachment.reclaimer.reclaim(threadId);
  }
}
