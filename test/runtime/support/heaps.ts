import { Heap, struct, u32, verifyHeap } from 'krefgen';
import { expect, onTestFinished } from 'vitest';

export const WHOLE = { problems: [], leakedObjects: 0, leakedBytes: 0 };

/** A heap that must be whole, with nothing alive, when the test ends. */
export function tidyHeap(options = {}) {
  const heap = Heap.create({ bytes: 1 << 20, ...options });
  onTestFinished(() => {
    heap.collect();
    expect(verifyHeap(heap)).toEqual(WHOLE);
    expect(heap.stats().live).toBe(0);
  });
  return heap;
}

/** A type with an `id`, and the ids of its objects in the order of their release. */
export function tracked(fields = {}, name = 'Item') {
  const released = [];
  const Item = struct(name, { id: u32, ...fields }, { release: ({ id }) => released.push(id) });
  const make = (heap, id) => {
    const handle = heap.alloc(Item);
    handle.value.id = id;
    return handle;
  };
  return { Item, released, make };
}

/** Allocates until the heap is full. */
export function fill(heap, type, options?) {
  const handles = [];
  try {
    for (;;) handles.push(heap.alloc(type, options));
  } catch (error) {
    if (error.kind !== 'full') throw error;
  }
  return handles;
}

export function disposeAll(handles) {
  for (const handle of handles) handle.dispose();
}
