import fc from 'fast-check';
import { Channel, reportHeap, struct, verifyHeap } from 'krefgen';
import { expect, test } from 'vitest';
import { Ring } from '../../runtime/handles/shared/ring.js';
import { heapError, lockError } from './support/errors.js';
import { tidyHeap, tracked, WHOLE } from './support/heaps.js';
import { together } from './support/threads.js';

test('a channel behaves as a bounded queue, also where its positions wrap', () => {
  const { Item, make } = tracked();
  const sends = fc.array(fc.boolean(), { maxLength: 60, size: 'max' });
  const starts = fc.constantFrom(0, 2 ** 31 - 8, -8);
  const property = fc.property(
    fc.constantFrom(1, 2, 8),
    starts,
    sends,
    (capacity, start, sends) => {
      const heap = tidyHeap({ bytes: 1 << 16 });
      const channel = Channel.open(heap, 'items', Item, { capacity });
      const words = new Int32Array(heap.buffer).subarray(channel.ring);
      words[Ring.Head] = words[Ring.Tail] = start;
      for (let at = 0; at < capacity; at++) words[Ring.Places + 2 * at + 1] = start;
      const model = [];
      [...sends, ...Array(capacity).fill(false)].forEach((send, id) => {
        using item = send ? make(heap, id) : channel.tryReceive();
        if (send) expect(channel.trySend(item)).toBe(model.length < capacity && model.push(id) > 0);
        else expect(item?.value.id).toBe(model.shift());
      });
    },
  );
  fc.assert(property, { seed: 4, numRuns: 80 });
});

test('async waits time out, keep their object, and then succeed', async () => {
  const heap = tidyHeap();
  const { Item, make, released } = tracked();
  const channel = Channel.open(heap, 'items', Item, { capacity: 1 });
  await expect(channel.receiveAsync({ timeout: 1 })).rejects.toThrow(
    lockError('timeout', /channel items/),
  );
  const sends = [1, 2, 3].map((id) => {
    using item = make(heap, id);
    return channel.sendAsync(item, id === 3 ? { timeout: 1 } : {});
  });
  await expect(sends[2]).rejects.toThrow(lockError('timeout'));
  expect(reportHeap(heap).types[0].holders).toMatchObject({ 'channel items': 1 });
  expect(verifyHeap(heap)).toEqual(WHOLE);
  for (const sent of sends.slice(0, 2)) {
    await sent;
    (await channel.receiveAsync()).dispose();
  }
  expect(released).toEqual([3, 1, 2]);
});

test('a channel refuses the wrong type and capacity', () => {
  const heap = tidyHeap();
  const { Item } = tracked();
  const Other = struct('Other', {});
  using other = heap.alloc(Other);
  expect(() => Channel.open(heap, 'items', Item).send(other)).toThrow(heapError('wrong-type'));
  expect(() => Channel.open(heap, 'items', Other)).toThrow(
    heapError('wrong-type', /channel items/),
  );
  expect(() => Channel.open(heap, 'odd', Item, { capacity: 3 })).toThrow(/power of two/);
});

test('two senders and two receivers lose nothing, and keep each sender’s order', async () => {
  const data = { buffer: tidyHeap().buffer, count: 10_000 };
  const sums = await together('channel', ['send', 'send', 'receive', 'receive'], data);
  expect(sums.reduce((a, b) => a + b)).toBe(10_000 * 10_001);
});
