// Order, cost and fairness of asynchronous waits, and the timeouts of blocking ones.
import { getEventListeners } from 'node:events';
import { setImmediate as nextTask } from 'node:timers/promises';
import { Channel, Heap, mutex, spinlock, struct, u32 } from 'krefgen';
import * as c from 'krefgen/check';
import * as R from 'krefgen/runtime';
import { expect, test, vi } from 'vitest';
import { newThread } from '../../runtime/kernel/thread.js';
import { lockError } from './support/errors.js';
import { tidyHeap } from './support/heaps.js';
import { as } from './support/threads.js';

const Item = struct('Item', { id: u32, mutex, spinlock });
const upTo = (length) => Array.from({ length }, (_, number) => number);

function setUp(capacity = 1) {
  const heap = tidyHeap();
  const channel = Channel.open(heap, 'items', Item, { capacity });
  const send = (id, how = 'sendAsync', options?) => {
    using item = heap.alloc(Item);
    item.value.id = id;
    return channel[how](item, options);
  };
  const idOf = (handle) => {
    using item = handle;
    return item?.value.id;
  };
  return { heap, channel, send, idOf };
}

test.each(['mutex', 'spinlock'])(
  'waiters for a %s go in order, with a few tries each',
  async (kind) => {
    using item = setUp().heap.alloc(Item);
    const { signal } = new AbortController();
    using tries = vi.spyOn(Atomics, 'compareExchange');
    const order = [];
    const task = async (number) => {
      const guard = await item.value[kind].lockAsync({ signal, timeout: 600_000 });
      order.push(number);
      await nextTask();
      guard.unlock();
    };
    const tasks = upTo(1000).map(task);
    expect(getEventListeners(signal, 'abort')).toHaveLength(1);
    await Promise.all(tasks);
    expect(order).toEqual(upTo(1000));
    expect(tries.mock.calls.length).toBeLessThan(20 * 1000);
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  },
);

test('sends and receives go in order, with a few tries each', async () => {
  const { channel, send, idOf } = setUp();
  using loads = vi.spyOn(Atomics, 'load');
  const sends = upTo(1000).map((id) => send(id));
  const ids = await Promise.all(upTo(1000).map(async () => idOf(await channel.receiveAsync())));
  await Promise.all(sends);
  expect(ids).toEqual(upTo(1000));
  expect(loads.mock.calls.length).toBeLessThan(100 * 1000);
});

test('no kind of call overtakes a waiting one, from any Channel object', async () => {
  const { heap, channel, send, idOf } = setUp();
  const waits = [send(1), send(2)];
  const other = Channel.open(Heap.attach(structuredClone(heap.buffer)), 'items', Item);
  const ids = [idOf(other.tryReceive())];
  expect(send(9, 'trySend')).toBe(false);
  waits.push(send(3));
  ids.push(idOf(channel.receive()), idOf(await other.receiveAsync()));
  const first = other.receiveAsync();
  send(4, 'send');
  expect(channel.tryReceive()).toBeNull();
  await Promise.all(waits);
  expect([...ids, idOf(await first)]).toEqual([1, 2, 3, 4]);
});

test('a waiter that gives up leaves the others their places', async () => {
  const { channel, send, idOf } = setUp();
  const stop = new AbortController();
  const limits = [{}, { signal: stop.signal }, {}, { timeout: 1 }, { timeout: 2 ** 40 }];
  const results = Promise.allSettled(limits.map((limit, id) => send(id, 'sendAsync', limit)));
  stop.abort('enough');
  await expect(send(5, 'sendAsync', { timeout: 20 })).rejects.toThrow(lockError('timeout'));
  for (const id of [0, 2, 4]) expect(idOf(await channel.receiveAsync())).toBe(id);
  const reasons = (await results).map(({ reason }) => reason?.kind ?? reason);
  expect(reasons).toEqual([undefined, 'enough', undefined, 'timeout', undefined]);
});

const LOOPS = {
  'a free lock': async ({ item }) => (await item.value.mutex.lockAsync()).unlock(),
  'sends with room': ({ channel, send }) => send(1).then(() => channel.receive().dispose()),
  'receives with supply': async ({ channel, send }) => {
    send(1, 'send');
    (await channel.receiveAsync()).dispose();
  },
  'timeouts of 0': ({ channel }) => channel.receiveAsync({ timeout: 0 }).catch(() => {}),
  'grace periods': ({ heap }) => R.rcu_barrier_async(heap.arena),
};

test.each(Object.keys(LOOPS))('a loop over %s lets timers run', async (name) => {
  const world = setUp();
  using item = world.heap.alloc(Item);
  const lockedInTimer = [];
  const timer = setInterval(() => lockedInTimer.push(item.value.mutex.isLocked), 1);
  for (const end = Date.now() + 30_000; lockedInTimer.length < 3 && Date.now() < end;) {
    await LOOPS[name]({ ...world, item });
  }
  clearInterval(timer);
  expect(lockedInTimer.slice(0, 3)).toEqual([false, false, false]);
});

test.each(['mutex', 'spinlock'])(
  'a blocking wait for a %s field times out, and names it',
  (kind) => {
    using item = setUp().heap.alloc(Item);
    const lock = item.value[kind];
    const [take, drop] =
      kind === 'mutex' ? [R.mutex_lock, R.mutex_unlock] : [R.spin_lock, R.spin_unlock];
    const holder = newThread(501);
    as(holder, () => [lock.raw].forEach(take));
    for (const timeout of [0, 5]) {
      const message = RegExp(`waited ${timeout} ms for the ${kind} Item.${kind}$`);
      expect(() => lock.lock({ timeout })).toThrow(lockError('timeout', message));
    }
    expect(() => take(lock.raw, { timeout: 1 })).toThrow(lockError('timeout', /at byte/));
    as(holder, () => drop(lock.raw));
    const guard = lock.lock({ timeout: 0 });
    expect(() => lock.lock({ timeout: 5 })).toThrow(lockError('deadlock', /Item\./));
    guard.unlock();
  },
);

test('an exception inside a sleep does not make later waits spin', () => {
  const { channel } = setUp();
  using wait = vi.spyOn(Atomics, 'wait').mockImplementationOnce(() => {
    throw new RangeError('overflow');
  });
  expect(() => channel.receive({ timeout: 60_000 })).toThrow('overflow');
  wait.mockImplementationOnce(() => {
    throw new RangeError('slept again');
  });
  expect(() => channel.receive({ timeout: 60_000 })).toThrow('slept again');
});

test('a channel’s blocking calls time out, and change nothing', () => {
  const { channel, send, idOf } = setUp();
  expect(() => channel.receive({ timeout: 5 })).toThrow(lockError('timeout', /channel items/));
  send(1, 'send', { timeout: 0 });
  expect(() => send(2, 'send', { timeout: 5 })).toThrow(lockError('timeout'));
  expect([idOf(channel.receive({ timeout: 0 })), channel.tryReceive()]).toEqual([1, null]);
});

test('arguments that a call does not take are refused, before it does anything', () => {
  const { heap, channel } = setUp();
  using item = heap.alloc(Item);
  const lock = item.value.mutex;
  const slips = [
    [() => lock.lock(() => {}), /{ timeout }/],
    [() => lock.lock({ signal: AbortSignal.abort() }), /no option signal/],
    [() => lock.lock({ timeout: -1 }), /0 or more/],
    [() => lock.tryLock(5), /Item.mutex.tryLock takes no argument/],
    [() => R.mutex_lock(lock.raw, 5), /{ timeout }/],
    [() => channel.send(item, 5), /{ timeout }/],
    [() => channel.receive({ timeOut: 5 }), /no option timeOut/],
    [() => Channel.open(heap, 'other', Item, { capacty: 2 }), /no option capacty/],
  ];
  for (const [slip, message] of slips) expect(slip).toThrow(message);
  expect([lock.isLocked, channel.tryReceive()]).toEqual([false, null]);
});

test.each([
  ['any', ['acquired', 'timeout']],
  ['last', ['acquired']],
])('the checker tries a timed lock with timeouts: %s', (timeouts, outcomes) => {
  const scenario = () => {
    const lock = R.Mutex.at(c.sharedBuffer(4));
    const visit = (options?) => [c.outcome(R.mutex_lock(lock, options)), R.mutex_unlock(lock)];
    c.spawn('other', () => visit());
    c.spawn('third', () => visit());
    try {
      visit({ timeout: 10 });
    } catch (error) {
      if (!(error instanceof R.LockError)) throw error;
      c.outcome(error.kind);
    }
  };
  expect(c.check(scenario, { timeouts })).toMatchObject({ verdict: 'holds', outcomes });
});
