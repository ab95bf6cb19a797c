import { inspect } from 'node:util';
import {
  bytes,
  Channel,
  Heap,
  mutex,
  ref,
  reportHeap,
  struct,
  Table,
  u32,
  verifyHeap,
} from 'krefgen';
import * as R from 'krefgen/runtime';
import { expect, onTestFinished, test, vi } from 'vitest';
import { heapError } from './support/errors.js';
import { disposeAll, fill, tidyHeap } from './support/heaps.js';

const Item = struct('Item', { id: u32, lock: mutex, next: ref('self') });
const Blob = struct('Blob', { data: bytes() });

test('copying one value onto another cannot reach the other’s memory', () => {
  const heap = tidyHeap();
  using target = heap.alloc(Item);
  using source = heap.alloc(Item);
  Object.assign(target.value, source.value);
  expect(() => (target.value.id = 1)).toThrow(/overwritten with another/);
  expect(source.value.id).toBe(0);
  expect(() => target.value.id).toThrow(/this Item value .* Object.assign.* copyOf.* clone\(\)/);
  expect(inspect(target.value)).toBe('[overwritten Item]');
  using clone = target.clone();
  expect(clone.value.id).toBe(0);
  // No field was copied, so the object must not go on to others as if it had been.
  const channel = Channel.open(heap, 'items', Item);
  for (const passOn of [() => target.transfer(), () => channel.trySend(target)]) {
    expect(passOn).toThrow(/overwritten with another/);
  }
});

test('a byte copy of a heap is refused, and the same memory in another object is not', () => {
  const heap = tidyHeap();
  using item = heap.alloc(Item);
  const copy = heap.buffer.slice(0);
  const uses = [Heap.attach, R.Arena.attach, (buffer) => Heap.create({ buffer })];
  for (const use of uses) expect(() => use(copy)).toThrow(heapError('not-a-heap', /byte copy/));
  using again = Heap.attach(structuredClone(heap.buffer)).adopt(Item, item.share());
  expect([again.byteOffset, heap.stats().threads]).toEqual([item.byteOffset, 1]);
  new Int32Array(copy)[0] = 0;
  expect(Heap.create({ buffer: copy }).stats().live).toBe(0);
});

test('a copy of a heap elsewhere in its own buffer is refused', () => {
  const buffer = new SharedArrayBuffer(2 << 16);
  tidyHeap({ buffer, bytes: 1 << 16 });
  new Uint8Array(buffer).copyWithin(1 << 16, 0);
  expect(() => Heap.attach(buffer, 1 << 16)).toThrow(heapError('not-a-heap', /byte copy/));
});

test('a frozen value still ends with its handle', () => {
  const item = tidyHeap().alloc(struct('Outer', { inner: struct('Inner', { id: u32 }) }));
  const inner = Object.freeze(Object.freeze(item.value).inner);
  item.dispose();
  expect(() => inner.id).toThrow(heapError('disposed'));
});

test('a struct from another copy of the package is not taken for one of this copy', () => {
  const heap = tidyHeap();
  const Twin = Object.assign(struct('Twin', { data: bytes(64) }), { serial: Item.serial });
  using item = heap.alloc(Item);
  using twin = heap.alloc(Twin);
  expect([twin.value.data.length, item.value.id]).toEqual([64, 0]);
  expect(() => item.value.next.set(twin)).toThrow(heapError('wrong-type'));
});

test('a heap cannot be made over one that is in use, and the old one then ends', () => {
  const old = Heap.create({ bytes: 1 << 16 });
  const item = old.alloc(Item);
  expect(() => Heap.create({ buffer: old.buffer })).toThrow(heapError('busy'));
  item.dispose();
  tidyHeap({ buffer: old.buffer, bytes: undefined });
  expect(() => old.alloc(Item)).toThrow(heapError('not-a-heap', /in its place/));
});

test('definitions that disagree about a hook are warned of, in either order', () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const types = [struct('Twice', {}), struct('Twice', {}, { release() {} })];
  for (const order of [types, types.toReversed()]) {
    const heap = tidyHeap();
    for (const type of order) heap.alloc(type).dispose();
  }
  expect(warn.mock.calls).toEqual(Array(2).fill([expect.stringMatching(/^Twice is defined with/)]));
});

test('neither a table nor the end of a burst splits the room for large objects', () => {
  const heap = tidyHeap({ bytes: 4 << 20 });
  const frame = heap.alloc(Blob, { length: 2 << 20 });
  Table.open(heap, 'items', Item, { buckets: 8192 });
  expect(() => heap.alloc(Blob, { length: 2 << 20 })).toThrow(
    /\d+ bytes of pages are free, at most \d+ in a row/,
  );
  frame.dispose();
  disposeAll(Array.from({ length: 30_000 }, () => heap.alloc(Blob, { length: 56 })));
  // Only the table's five pages and the page of type records are left.
  expect(heap.stats().usedBytes).toBe(6 * 16_384);
  heap.alloc(Blob, { length: 3.5 * 2 ** 20 }).dispose();
});

test('a lookup that misses needs no room', () => {
  const heap = tidyHeap({ bytes: 1 << 16 });
  const table = Table.open(heap, 'items', Item);
  const handles = fill(heap, Item);
  expect(() => {
    for (;;) handles.push(heap.adopt(Item, handles[0].share()));
  }).toThrow(heapError('full'));
  expect(table.get('missing')).toBeNull();
  heap.revokeTickets();
  disposeAll(handles);
});

test('text that says no does not turn debugging on', () => {
  for (const debug of ['false', 'FALSE', '0', 'no', 'off']) {
    expect(() => tidyHeap({ debug })).toThrow(`debug must be true or false, not "${debug}"`);
  }
  const isOn = (debug) => tidyHeap({ debug }).arena.layout.debug;
  expect([true, 1, '1', 'true'].every(isOn)).toBe(true);
  expect([false, 0, '', undefined].some(isOn)).toBe(false);
});

test('slips in arguments throw, and say what was meant', async () => {
  const heap = tidyHeap();
  using item = heap.alloc(Item);
  const ticket = item.share();
  const worker = { threadId: 5 };
  const [table, channel] = [Table.open(heap, 'all', Item), Channel.open(heap, 'all', Item)];
  const slips = [
    [() => heap.revokeTickets(5), /{ from, to }/],
    [() => heap.revokeTickets(worker), /{ from, to }/],
    [() => heap.revokeTickets({ from: undefined }), /threadId must be/],
    [() => heap.alloc(Item, { id: 5 }), /no option id: .*{ length }/],
    [() => heap.alloc(Blob, 5), /{ length }/],
    [() => heap.alloc(Item, [5]), /{ length }/],
    [() => heap.alloc(Blob, { length: 1 << 21 }), /is full: .* Blob .*reportHeap/],
    [() => Table.open(heap, 'items', Item, { max: 4 }), /no option max: .*{ buckets }/],
    [() => heap.watch(worker, { onreclaim() {} }), /no option onreclaim/],
    [() => heap.watch(worker, () => {}), /{ onReclaim, onError }/],
    [() => heap.watch(worker, { onError: 'log' }), /onError must be a function/],
    [() => item.value.next.set(ticket), /Item.next: expected a handle to a Item/],
    [() => item.share(worker), /{ to }/],
    [() => struct('A', {}, () => {}), /{ release }/],
    [() => struct('A', {}, { onRelease() {} }), /{ release }/],
    [() => struct('A', {}, { async release() {} }), /not an async one/],
    [() => structuredClone(item), /share\(\) or transfer\(\)/],
    [() => (item.value.next = item), /Item.next cannot be assigned: use its set/],
    [() => (item.value.next.value = item), /Item.next: cannot set value on a reference/],
    [() => (item.value.next.id = 1), /Item.next: cannot set id on a reference/],
    [() => table.set(1, item, { ttl: 5 }), /set takes no options/],
    [() => table.add(1, item, { ttl: 5 }), /add takes no options/],
    [() => channel.trySend(item, { timeout: 5 }), /trySend takes no options/],
    [() => channel.tryReceive({ timeout: 5 }), /tryReceive takes no options/],
    [() => channel.receive({ timeout: '5' }), /milliseconds, not "5"/],
    [() => item.share({ to: '3' }), /threadId must be .*, not "3"/],
    [() => heap.adopt(ticket), /a type made by struct/],
    [() => Table.open(heap.buffer, 'all', Item), /expected a Heap/],
    [() => Channel.open(heap.buffer, 'all', Item), /expected a Heap/],
    [() => reportHeap(heap.buffer), /expected a Heap/],
    [() => verifyHeap(heap.arena), /expected a Heap/],
    [() => new Heap({ bytes: 1 << 16 }), /Heap.create/],
    [() => JSON.stringify(item), /has no JSON/],
    [() => JSON.stringify({ ...item.value }), /has no JSON/],
    [() => R.mutex_lock(item.value.lock), /pass its raw/],
    [() => R.kmalloc(heap, R.View), /heap.arena/],
    [() => R.kmalloc(heap.arena, 64), /view class/],
    [() => R.rcu_read_lock(), /expected an Arena/],
    [() => R.kfree(undefined), /view or null/],
  ];
  for (const [slip, message] of slips) expect(slip).toThrow(message);
  await expect(item.value.lock.lockAsync(5)).rejects.toThrow(/{ timeout, signal }/);
  const signal = new AbortController();
  await expect(channel.receiveAsync({ signal })).rejects.toThrow(/controller.signal/);
  expect([table.size, channel.tryReceive()]).toEqual([0, null]);
  expect(JSON.stringify(item.value)).toBe('{"id":0,"lock":"[mutex]","next":"[ref Item]"}');
  expect(heap.revoke(ticket)).toBe(true);
});
