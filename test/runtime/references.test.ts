import { bytes, ref, struct, u32, weak } from 'krefgen';
import { expect, test } from 'vitest';
import { heapError } from './support/errors.js';
import { tidyHeap, tracked } from './support/heaps.js';

test('a field holds its own reference, until it is replaced or its holder released', () => {
  const heap = tidyHeap();
  const { Item, make, released } = tracked();
  const holder = heap.alloc(
    struct('Holder', { inner: struct('Inner', { pad: u32, item: ref(Item) }) }),
  );
  const { item } = holder.value.inner;
  expect(item.get()).toBeNull();
  for (const id of [1, 2, 2]) {
    using handle = released.length ? item.get() : make(heap, id);
    item.set(handle);
  }
  expect(released).toEqual([1]);
  holder.dispose();
  expect(released).toEqual([1, 2]);
});

test('a chain of a million is released without recursion', () => {
  const heap = tidyHeap({ bytes: 32 << 20 });
  let released = 0;
  const Link = struct('Link', { next: ref('self') }, { release: () => released++ });
  let head = heap.alloc(Link);
  for (let length = 1; length < 1e6; length++) {
    using next = head;
    head = heap.alloc(Link);
    head.value.next.set(next);
  }
  expect([released, heap.stats().live]).toEqual([0, 1e6]);
  head.dispose();
  expect(released).toBe(1e6);
});

test('a hook can still read its object’s references', () => {
  const heap = tidyHeap();
  const { Item, make, released } = tracked();
  const release = ({ item }) => {
    using child = item.get();
    released.push(`holder of ${child.value.id}`);
  };
  {
    using holder = heap.alloc(struct('Holder', { item: ref(Item) }, { release }));
    using child = make(heap, 1);
    holder.value.item.set(child);
  }
  expect(released).toEqual(['holder of 1', 1]);
});

test('a weak field points back without making a cycle', () => {
  const heap = tidyHeap();
  const Child = struct('Child', { parent: weak(() => Parent) });
  const Parent = struct('Parent', { child: ref(Child) });
  using child = heap.alloc(Child);
  const parent = heap.alloc(Parent);
  parent.value.child.set(child);
  child.value.parent.set(parent);
  {
    using found = child.value.parent.get();
    expect(found.byteOffset).toBe(parent.byteOffset);
  }
  parent.dispose();
  expect([child.value.parent.get(), heap.stats().live]).toEqual([null, 1]);
});

test('a field refuses the wrong type, heap or layout', () => {
  const heap = tidyHeap();
  const { Item, make } = tracked();
  using holder = heap.alloc(struct('Holder', { item: ref(Item) }));
  using foreign = make(tidyHeap(), 1);
  using child = make(heap, 2);
  const { item } = holder.value;
  expect(() => item.set(holder)).toThrow(heapError('wrong-type'));
  expect(() => item.set(foreign)).toThrow(heapError('wrong-heap'));
  expect(() => item.set(undefined)).toThrow(/expected a handle to a Item/);
  item.set(child);
  const Misread = struct('Holder', { item: ref(struct('Item', { id: bytes(900) })) });
  using misread = heap.adopt(Misread, holder.share());
  expect(() => misread.value.item.get()).toThrow(heapError('wrong-layout'));
});

test('a weak handle upgrades while the object lives, and does not keep its memory', () => {
  const heap = tidyHeap();
  const { Item, make, released } = tracked({ data: bytes(700_000) });
  const handle = make(heap, 1);
  using first = handle.weak();
  using travelled = heap.adoptWeak(Item, first.clone().transfer());
  {
    using upgraded = travelled.upgrade();
    handle.dispose();
    expect([upgraded.value.id, released]).toEqual([1, []]);
  }
  using successor = make(heap, 2);
  expect([first.upgrade(), travelled.upgrade(), successor.value.id]).toEqual([null, null, 2]);
  first.dispose();
  expect(() => first.upgrade()).toThrow(heapError('disposed'));
});
