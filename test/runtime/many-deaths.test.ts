// More deaths than a heap has room to remember. The threads are played by the test's own.
// Each test has ids of its own, since a lock learns of deaths from every heap that is attached.
import fc from 'fast-check';
import { Heap, mutex, spinlock, struct, Table } from 'krefgen';
import * as R from 'krefgen/runtime';
import { expect, test, vi } from 'vitest';
import { hasDied, recordDeath } from '../../runtime/kernel/alloc/deaths.js';
import { newThread } from '../../runtime/kernel/thread.js';
import { tidyHeap } from './support/heaps.js';
import { as } from './support/threads.js';

/** A heap of this size has 32 ranges. */
const SMALL = { bytes: 32 << 10 };
const Account = struct('Account', { lock: mutex, inner: struct('Inner', { lock: spinlock }) });
const thread = (threadId) => newThread(threadId + 1);

/** No two of these are neighbours, so each needs a range. */
function forgetAll(heap) {
  for (let death = 0; death < 100; death++) heap.reclaim(10_000 + 2 * death);
}

test('the record has every recent death, and never a thread that has not died', () => {
  const ids = fc.array(fc.integer({ min: 1, max: 300 }), { maxLength: 200, size: 'max' });
  const property = fc.property(ids, (deaths) => {
    const { layout } = R.Arena.create(SMALL);
    for (const id of deaths) recordDeath(layout, id);
    const known = Array.from({ length: 302 }, (_, id) => id).filter((id) => hasDied(layout, id));
    expect(deaths).toEqual(expect.arrayContaining(known));
    expect(known).toEqual(expect.arrayContaining(deaths.slice(-32)));
  });
  fc.assert(property, { seed: 12, numRuns: 60 });
});

test('a live thread keeps its lock, whether it has a slot or not', () => {
  const heap = tidyHeap(SMALL);
  using account = heap.alloc(Account);
  const { raw } = account.value.lock;
  const holder = thread(500);
  as(holder, () => R.mutex_lock(raw));
  forgetAll(heap);
  expect(account.value.lock.tryLock()).toBeNull();
  as(holder, () => Heap.attach(heap.buffer).detach());
  expect(account.value.lock.tryLock()).toBeNull();
  as(holder, () => R.mutex_unlock(raw));
});

test('lock fields are inherited after their owners’ deaths are forgotten', () => {
  const heap = tidyHeap(SMALL);
  const accounts = Array.from({ length: 50 }, (_, number) => {
    const account = heap.alloc(Account);
    const ticket = account.share();
    as(thread(600 + 2 * number), () => {
      const { value } = heap.adopt(Account, ticket);
      value.lock.lock();
      R.spin_lock(value.inner.lock.raw);
    });
    heap.reclaim(600 + 2 * number);
    return account;
  });
  forgetAll(heap);
  expect(hasDied(heap.arena.layout, 601)).toBe(false);
  for (using account of accounts) {
    for (const lock of [account.value.lock, account.value.inner.lock]) {
      expect(lock.isLocked).toBe(true);
      using guard = lock.tryLock();
      expect(guard.ownerDied).toBe(true);
    }
  }
});

test('threads that end in about the order of their ids are never forgotten', () => {
  const heap = tidyHeap(SMALL);
  const outside = R.Mutex.at(new SharedArrayBuffer(4));
  as(thread(800), () => R.mutex_lock(outside));
  heap.reclaim(800);
  for (let death = 0; death < 1024; death++) heap.reclaim(1024 + (death ^ 5));
  expect([R.mutex_trylock(outside), R.mutex_owner_died(outside)]).toEqual([true, true]);
});

test('a table is still swept after the death of a thread that was sweeping it is forgotten', () => {
  const heap = tidyHeap(SMALL);
  const table = Table.open(heap, 'accounts', Account, { buckets: 1 });
  let atUnlock;
  as(thread(900), () => {
    table.set('key', heap.alloc(Account));
    // Going back to this copy of the heap undoes all that the thread did from its unlock on.
    const { compareExchange } = Atomics;
    using spy = vi.spyOn(Atomics, 'compareExchange');
    spy.mockImplementation((words, at, from, to) => {
      if (from === 901 && to === 0) atUnlock ??= words.slice();
      return compareExchange(words, at, from, to);
    });
    table.delete('key');
  });
  new Int32Array(heap.buffer).set(atUnlock);
  heap.reclaim(900);
  forgetAll(heap);
  for (let turn = 0; turn < 2000; turn++) {
    using account = heap.alloc(Account);
    table.set('key', account);
  }
  expect(heap.stats().usedBytes).toBeLessThan(4096);
});
