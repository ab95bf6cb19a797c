// An exception at each call inside each operation, which the thread survives or dies of.
import assert from 'node:assert/strict';
import { Heap } from 'krefgen';
import { describe, expect, test, vi } from 'vitest';
import { message, start, word } from '../runtime/support/threads.js';
import { faultyRuntime } from './support/faulty-runtime.js';

const { runtime: K, inject } = faultyRuntime();
const { kernel: R, current, newThread } = K;
const PAGE_BYTES = 256;
const [WORKER, OTHER, DEAD] = [101, 102, 103];

let released;
const release = ({ id }) => id === 0 || released.push(id);
const Inner = K.struct('Inner', { id: K.u32 });
const Item = K.struct(
  'Item',
  { id: K.u32, lock: K.mutex, next: K.ref('self'), inner: Inner },
  { release },
);
const Blob = K.struct('Blob', { data: K.bytes() });
class Node extends R.View {
  static size = 8;
  static members = { rcu: { offset: 0, type: R.RcuHead } };
}

function newWorld() {
  released = [];
  const threads = new Map([WORKER, OTHER, DEAD].map((id) => [id, newThread(id + 1)]));
  const as = (id, action) => {
    const outer = current.thread;
    current.thread = threads.get(id);
    try {
      return action();
    } finally {
      current.thread = outer;
    }
  };
  return as(WORKER, () => {
    const heap = K.Heap.create({ bytes: 24_000, threads: 4 });
    const handles = [];
    const keep = (handle) => (handle && handles.push(handle), handle);
    let ids = 0;
    const make = () => {
      const item = keep(heap.alloc(Item));
      item.value.id = ++ids;
      return item;
    };
    const table = K.Table.open(heap, 'items', Item, { buckets: 1 });
    const channel = K.Channel.open(heap, 'items', Item, { capacity: 2 });
    const item = make();
    table.set('item', item);
    const read = () => as(OTHER, () => R.rcu_read_lock(heap.arena));
    return { heap, table, channel, item, handles, keep, make, as, read };
  });
}

/** Each sets a world up, and returns the operation. */
const OPERATIONS = {
  alloc:
    ({ heap, keep }) =>
    () =>
      keep(heap.alloc(Inner)),
  'alloc, with a new ledger chunk': ({ heap, keep, make }) => {
    for (let count = 0; count < 15; count++) make();
    return () => keep(heap.alloc(Item));
  },
  'a run':
    ({ heap, keep }) =>
    () =>
      keep(heap.alloc(Blob, { length: 400 })).dispose(),
  'a packed block':
    ({ heap, keep }) =>
    () =>
      keep(heap.alloc(Blob, { length: 1100 })).dispose(),
  'dispose, of a chain with table entries': ({ table, make, read }) => {
    const [head, tail] = [make(), make()];
    head.value.next.set(tail);
    table.set('head', head);
    table.set('tail', tail);
    tail.dispose();
    read();
    return () => head.dispose();
  },
  'dispose, of a whole ledger chunk': ({ make }) => {
    const items = Array.from({ length: 48 }, make).slice(15, 45);
    items.slice(1).forEach((item) => item.dispose());
    return () => items[0].dispose();
  },
  'dispose, with a nested value': ({ make }) => {
    const item = make();
    const { inner } = item.value;
    return Object.assign(() => item.dispose(), {
      after: () => item.isLive || assert.throws(() => inner.id, /disposed/),
    });
  },
  clone:
    ({ item, keep }) =>
    () =>
      keep(item.clone()),
  share:
    ({ item }) =>
    () =>
      item.share({ to: DEAD }),
  transfer: ({ make }) => {
    const item = make();
    return () => item.transfer();
  },
  adopt: ({ heap, make, keep }) => {
    const ticket = make().transfer();
    make();
    return () => keep(heap.adopt(Item, ticket));
  },
  revoke: ({ heap, make }) => {
    const ticket = make().transfer();
    return () => heap.revoke(ticket);
  },
  'weak and upgrade': ({ make, keep }) => {
    const item = make();
    return () => keep(keep(item.weak()).upgrade());
  },
  'a reference field': ({ make, keep, read }) => {
    const [holder, old, next] = [make(), make(), make()];
    holder.value.next.set(old);
    old.dispose();
    read();
    return () => [holder.value.next.set(next), keep(holder.value.next.get())];
  },
  'table.get':
    ({ table, keep }) =>
    () =>
      keep(table.get('item')),
  'table.set and delete': ({ table, make, read }) => {
    const item = make();
    read();
    return () => [table.set('item', item), table.delete('item')];
  },
  'a channel': ({ channel, make, keep }) => {
    const item = make();
    return () => [channel.send(item), keep(channel.receive({ timeout: 1000 }))];
  },
  'opening a table':
    ({ heap }) =>
    () =>
      K.Table.open(heap, 'blobs', Blob, { buckets: 2 }),
  lock:
    ({ item, keep }) =>
    () =>
      keep(item.value.lock.lock()),
  tryLock:
    ({ item, keep }) =>
    () =>
      keep(item.value.lock.tryLock()),
  unlock: ({ item, keep }) => {
    const guard = keep(item.value.lock.lock({ timeout: 1000 }));
    return () => guard.unlock();
  },
  'kmalloc and kfree_rcu': ({ heap, read }) => {
    read();
    return () => R.kfree_rcu(R.kmalloc(heap.arena, Node), 'rcu');
  },
  collect: ({ heap, table, read, as }) => {
    read();
    table.delete('item');
    as(OTHER, () => R.rcu_read_unlock(heap.arena));
    return () => heap.collect();
  },
  'detach and attach': ({ heap, item }) => {
    item.dispose();
    return () => [heap.detach(), K.Heap.attach(heap.buffer)];
  },
  reclaim: ({ heap, item, as }) => {
    const ticket = item.share();
    item.share({ to: DEAD });
    as(DEAD, () => {
      heap.adopt(Item, ticket).value.lock.lock();
      heap.alloc(Item).value.id = 100;
      heap.alloc(Item).value.id = 101;
      R.rcu_read_lock(heap.arena);
    });
    const reclaim = () => heap.reclaim(DEAD);
    return Object.assign(reclaim, { after: reclaim });
  },
};

/** The thread catches the exception, works on, and then ends. */
function carryOn({ heap, table, channel, item, handles, make }, operation) {
  assert.equal(R.rcu_read_lock_held(heap.arena), false, 'a read section is open');
  operation.after?.();
  const keeper = item.isLive && item.clone();
  for (const each of handles.splice(0).reverse()) each[Symbol.dispose]();
  if (keeper) keeper.value.lock.tryLock().unlock();
  if (keeper) keeper.dispose();
  for (let key = 0; key < 20; key++) table.set(key, make());
  channel.send(make(), { timeout: 0 });
  handles.forEach((each) => each.dispose());
  assert.deepEqual(K.verifyHeap(heap).problems, []);
}

function leaksAfter(name, at, andLater, fatal) {
  const world = newWorld();
  const { heap, table, channel, as } = world;
  const operation = as(WORKER, () => OPERATIONS[name](world));
  if (!as(WORKER, () => inject(operation, at, andLater))) return undefined;
  if (!fatal) as(WORKER, () => carryOn(world, operation));
  return as(OTHER, () => {
    if (R.rcu_read_lock_held(heap.arena)) R.rcu_read_unlock(heap.arena);
    const kept = fatal
      ? 0
      : (K.reportHeap(heap).types.find(({ type }) => type === 'Item')?.holders[
          `thread ${WORKER}`
        ] ?? 0);
    [WORKER, DEAD].forEach((id) => heap.reclaim(id));
    for (let item; (item = channel.tryReceive());) item.dispose();
    heap.revokeTickets();
    R.rcu_barrier(heap.arena);
    const { problems, leakedObjects, leakedBytes } = K.verifyHeap(heap);
    assert.deepEqual(problems, []);
    assert.equal(new Set(released).size, released.length, 'a hook ran twice');
    assert.ok(heap.stats().live >= K.reportHeap(heap).live, 'stats().live errs low');
    assert.equal(heap.stats().threads, 1, 'a slot was lost');
    assert.ok(
      table.size <= leakedObjects + 1 && leakedBytes <= PAGE_BYTES,
      `${leakedBytes} bytes leaked`,
    );
    return leakedObjects + kept;
  });
}

describe.each([
  ['caught', false, false],
  ['caught, with every later call failing too', true, false],
  ['fatal', true, true],
])('an exception at any call, %s', (_, andLater, fatal) => {
  test.each(Object.keys(OPERATIONS))('%s leaks at most one object', (name) => {
    // A type's first use reports what goes wrong in hooks that were left for it.
    using logged = vi.spyOn(console, 'error');
    logged.mockImplementation(() => {});
    let at = 0;
    for (let leaks; ; at++) {
      try {
        leaks = leaksAfter(name, at, andLater, fatal);
      } catch (cause) {
        throw new Error(`after an exception at call ${at}`, { cause });
      }
      if (leaks === undefined) break;
      expect(leaks, `leaks after an exception at call ${at}`).toBeLessThanOrEqual(1);
    }
    expect(at).toBeGreaterThan(4);
  });
});

// Node prints a complaint for each promise that is rejected at the end of the stack.
test('an asynchronous call that really overflows fails whole, or is served once', async () => {
  const data = { buffer: Heap.create({ bytes: 1 << 20 }).buffer, released: word() };
  const { isLocked, lost, sent } = await message(start('overflow', 'asynchronous', data));
  expect({ isLocked, lost }).toEqual({ isLocked: false, lost: 0 });
  expect(sent).toBeGreaterThan(0);
});
