import { bytes, Heap, mutex, ref, spinlock, string, struct, u32 } from 'krefgen';
import { describe, expect, test } from 'vitest';
import { heapError, lockError } from './support/errors.js';
import { tidyHeap, tracked } from './support/heaps.js';

test('an object lives until its last handle is disposed', () => {
  const heap = tidyHeap();
  const { make, released } = tracked();
  const first = make(heap, 7);
  {
    using second = first.clone();
    first.dispose();
    first.dispose();
    expect([second.value.id, first.isLive, released, heap.stats().live]).toEqual([7, false, [], 1]);
  }
  expect(released).toEqual([7]);
});

describe.each(['disposed', 'moved'])('a %s handle', (kind) => {
  test.each([false, true])('throws on every use (with a live clone: %s)', (cloned) => {
    const heap = tidyHeap();
    const { Item, make } = tracked({
      name: string(8),
      data: bytes(4),
      lock: mutex,
      next: ref('self'),
    });
    const handle = make(heap, 1);
    const { value } = handle;
    const { lock, next } = value;
    using clone = cloned ? handle.clone() : null;
    if (kind === 'moved') heap.revoke(handle.transfer());
    handle.dispose();
    using successor = heap.alloc(Item);
    const uses = [
      ...['value', 'byteOffset'].map((key) => () => handle[key]),
      ...['clone', 'weak', 'share', 'transfer'].map((key) => () => handle[key]()),
      ...['id', 'name', 'data', 'lock', 'next'].map((key) => () => value[key]),
      () => (value.id = 9),
      () => (value.name = 'x'),
      () => lock.lock(),
      () => next.get(),
      () => next.set(successor),
      () => successor.value.next.set(handle),
    ];
    for (const use of uses) expect(use).toThrow(heapError(kind, /handle to a Item/));
    expect([successor.value.id, clone?.value.id]).toEqual([0, cloned ? 1 : undefined]);
  });
});

describe('a release hook', () => {
  test('that throws still frees the object and its references', () => {
    const heap = tidyHeap();
    const release = ({ id }) => {
      throw new Error(`hook ${id}`);
    };
    const Link = struct('Link', { id: u32, next: ref('self') }, { release });
    expect(() => heap.alloc(Link).dispose()).toThrow('hook 0');
    const [head, tail] = [heap.alloc(Link), heap.alloc(Link)];
    tail.value.id = 1;
    head.value.next.set(tail);
    tail.dispose();
    const errors = [new Error('hook 0'), new Error('hook 1')];
    expect(() => head.dispose()).toThrow(expect.objectContaining({ errors }));
  });

  test('cannot keep its value', () => {
    let kept;
    tidyHeap()
      .alloc(struct('Item', { id: u32 }, { release: (value) => (kept = value) }))
      .dispose();
    expect(() => kept.id).toThrow(heapError('disposed', /release hook/));
  });

  test('can allocate and dispose, to any depth', () => {
    const heap = tidyHeap();
    let left = 100_000;
    const Phoenix = struct(
      'Phoenix',
      {},
      { release: () => --left && heap.alloc(Phoenix).dispose() },
    );
    heap.alloc(Phoenix).dispose();
    expect(left).toBe(0);
  });
});

describe('a ticket', () => {
  const { Item, make } = tracked();

  test('is counted before it leaves, survives cloning, and works once', () => {
    const heap = tidyHeap();
    const handle = make(heap, 7);
    const ticket = handle.share();
    handle.dispose();
    const adopted = heap.adopt(Item, JSON.parse(JSON.stringify(structuredClone(ticket))));
    expect(adopted.value.id).toBe(7);
    // The next ticket has the same cell.
    const next = adopted.transfer();
    expect(next.cell).toBe(ticket.cell);
    expect(() => heap.adopt(Item, ticket)).toThrow(heapError('spent-ticket'));
    expect([ticket, next, next].map((each) => heap.revoke(each))).toEqual([false, true, false]);
  });

  test('can be taken back when the send fails', () => {
    const heap = tidyHeap();
    const ticket = make(heap, 7).transfer();
    expect(() => structuredClone({ ticket, callback() {} })).toThrow(/could not be cloned/);
    using back = heap.adopt(Item, ticket);
    expect(back.value.id).toBe(7);
  });

  test('stays valid when it is refused', () => {
    const heap = tidyHeap();
    const ticket = make(heap, 7).transfer();
    const adopt = (type) => () => heap.adopt(type, ticket);
    expect(adopt(struct('Other', { id: u32 }))).toThrow(
      heapError('wrong-type', /a Item, not a Other/),
    );
    for (const fields of [{ key: u32 }, { id: bytes(4) }, { id: u32, more: u32 }]) {
      expect(adopt(struct('Item', fields))).toThrow(heapError('wrong-layout'));
    }
    expect(() => heap.adoptWeak(Item, ticket)).toThrow(heapError('wrong-type', /for adopt$/));
    expect(() => tidyHeap().adopt(Item, ticket)).toThrow(heapError('wrong-heap'));
    using adopted = Heap.attach(structuredClone(heap.buffer)).adopt(
      struct('Item', { id: u32 }, { release() {} }),
      ticket,
    );
    expect(adopted.value.id).toBe(7);
  });

  test('that is forged or garbled changes no byte', () => {
    const heap = tidyHeap();
    using handle = make(heap, 7);
    const ticket = handle.share();
    const before = Buffer.from(new Uint8Array(heap.buffer));
    for (const junk of [undefined, null, 7, {}, handle, { ...ticket, krefgen: 2 }]) {
      expect(() => heap.adopt(Item, junk)).toThrow(/expected a ticket/);
    }
    const changes = [
      { cell: -2 },
      { cell: 2 ** 40 },
      { cell: ticket.cell + 1 },
      { stamp: 0 },
      { cell: handle.byteOffset / 4 - 2, stamp: 2 },
      { stamp: '1' },
    ];
    for (const change of changes) {
      expect(() => heap.adopt(Item, { ...ticket, ...change })).toThrow(heapError('spent-ticket'));
    }
    expect(before.equals(new Uint8Array(heap.buffer))).toBe(true);
    heap.revoke(ticket);
  });

  test('can be revoked by sender or addressee', () => {
    const heap = tidyHeap();
    using handle = make(heap, 7);
    for (const to of [undefined, 900, 900, 901]) handle.share({ to });
    const filters = [{ from: 900 }, { to: 900 }, { from: heap.threadId }, undefined];
    expect(filters.map((filter) => heap.revokeTickets(filter))).toEqual([0, 2, 2, 0]);
    expect(() => handle.transfer({ to: 'worker' })).toThrow(/threadId must be/);
    expect(handle.isLive).toBe(true);
  });
});

describe.each([
  ['mutex', mutex],
  ['spinlock', spinlock],
])('a %s field', (_, field) => {
  test('gives a guard that keeps the object alive and unlocks once', () => {
    const { make, released } = tracked({ lock: field });
    const handle = make(tidyHeap(), 1);
    const { lock } = handle.value;
    {
      using guard = lock.lock();
      expect([guard.ownerDied, lock.isLocked, lock.tryLock()]).toEqual([false, true, null]);
    }
    const guard = lock.tryLock();
    handle.dispose();
    expect(released).toEqual([]);
    guard.unlock();
    expect(released).toEqual([1]);
    expect(() => guard.unlock()).toThrow(lockError('bad-unlock'));
  });

  test('keeps the object alive for an async waiter, and no longer', async () => {
    const { make, released } = tracked({ lock: field });
    const handle = make(tidyHeap(), 1);
    const { lock } = handle.value;
    const guard = lock.lock();
    await expect(lock.lockAsync({ timeout: 1 })).rejects.toThrow(lockError('timeout'));
    const waiting = lock.lockAsync();
    handle.dispose();
    guard.unlock();
    expect(released).toEqual([]);
    (await waiting).unlock();
    expect(released).toEqual([1]);
  });
});
