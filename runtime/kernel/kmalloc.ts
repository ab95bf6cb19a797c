import type { Lease } from './alloc/lease.js';
import { blockAround, Tag } from './alloc/blocks.js';
import { checkInteger } from './alloc/header.js';
import { HEADER } from './alloc/size-classes.js';
import { Arena } from './arena.js';
import { HeapError } from './heap-error.js';
import { seam } from './seam.js';
import type { View, ViewType } from './view.js';

/**
 * A zeroed `type`, aligned to 8 bytes, or null if the arena is full. `bytes` makes room for more
 * than the type itself, as for a flexible array member.
 */
export function kmalloc<T extends View>(
  arena: Arena,
  type: ViewType<T>,
  bytes: number = type?.size,
): T | null {
  if (typeof type !== 'function') throw new TypeError('kmalloc needs a view class, then any size');
  const size = Math.ceil(checkInteger('bytes', bytes, type.size, Number.MAX_SAFE_INTEGER) / 4) || 1;
  const block = leaseIn(arena).allocate(size, Tag.Raw);
  if (block === 0) return null;
  const { words } = arena.layout;
  seam.observer?.allocated(words, block + HEADER, size, type);
  return new type(words, block + HEADER);
}

/** Frees what `kmalloc` gave, on any thread. Null is ignored. */
export function kfree(pointer: View | null): void {
  if (pointer === null) return;
  if (!pointer?.words) throw new TypeError('kfree needs a view or null');
  if (seam.observer?.freed(pointer.words, pointer.index)) return;
  const arena = arenaOf(pointer, 'kfree');
  const { lease } = arena.attachment;
  lease.allocator.recycle(takeBack(arena, pointer, 'kfree'));
}

/** @internal The calling thread's lease. */
export function leaseIn(arena: Arena): Lease {
  if (!arena?.attachment) throw new TypeError('expected an Arena, such as heap.arena');
  return arena.attachment.lease;
}

/** @internal */
export function arenaOf(pointer: View, caller: string): Arena {
  const arena = Arena.around(pointer);
  if (arena) return arena;
  throw new HeapError(
    'bad-free',
    `${caller}: byte ${pointer.byteOffset} is in no arena attached through this buffer object`,
  );
}

/** @internal Marks the block at `pointer` as on its way out. Of two threads that try, one throws. */
export function takeBack(arena: Arena, pointer: View, caller: string): number {
  const { layout } = arena;
  const block = pointer.index - HEADER;
  const retired = Tag.Retired | (Tag.Raw << 3);
  if (
    blockAround(layout, pointer.index) === block &&
    Atomics.compareExchange(layout.words, block, Tag.Raw, retired) === Tag.Raw
  ) {
    return block;
  }
  throw new HeapError(
    'bad-free',
    `${caller}: byte ${pointer.byteOffset} was freed already, or is not where a kmalloc block starts`,
  );
}
