import { Channel, Heap, struct, Table, u32 } from 'krefgen';
import { expect, onTestFinished, test, vi } from 'vitest';

const Item = struct('Item', { id: u32 });

test.each([
  ['types', (heap, name) => heap.alloc(struct(name, { id: u32 })).dispose()],
  ['tables', (heap, name) => Table.open(heap, name, Item, { buckets: 1 })],
  ['channels', (heap, name) => Channel.open(heap, name, Item, { capacity: 1 })],
])('opening %s reads each name a fixed number of times', (_, open) => {
  const heap = Heap.create({ bytes: 1 << 20 });
  const decode = vi.spyOn(String, 'fromCharCode');
  onTestFinished(() => decode.mockRestore());
  for (let number = 100; number < 300; number++) open(heap, `N${number}`);
  expect(decode.mock.calls.length / 200).toBeGreaterThan(1);
  expect(decode.mock.calls.length / 200).toBeLessThan(60);
});

test('a name is found again by kind, and after a detach', () => {
  const heap = Heap.create({ bytes: 1 << 20 });
  Table.open(heap, 'same', Item);
  {
    using item = heap.alloc(Item);
    item.value.id = 7;
    Channel.open(heap, 'same', Item).send(item);
  }
  heap.detach();
  using item = Channel.open(heap, 'same', Item).tryReceive();
  expect([item.value.id, Table.open(heap, 'same', Item).size]).toEqual([7, 0]);
});
