import fs, { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as K from 'krefgen';
import * as R from 'krefgen/runtime';
import { Piscina } from 'piscina';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { sharedTypes } from './fixtures/types.js';
import { heapError, lockError } from './support/errors.js';
import { tidyHeap } from './support/heaps.js';
import { exit, message, start, word } from './support/threads.js';

/** A test's own time limit cannot end a call that blocks. */
const patience = { timeout: 60_000 };

function setUp(options?, inHook?) {
  const heap = tidyHeap(options);
  const released = word(501);
  const { Item } = sharedTypes(K, released, -1, inHook);
  const run = (job, data?) => start('holder', job, { buffer: heap.buffer, released, ...data });
  const watched = (job, data?, watchOptions?) => {
    const worker = run(job, data);
    heap.watch(worker, watchOptions);
    return worker;
  };
  const first = () => {
    const item = heap.alloc(Item);
    item.value.id = 1;
    return item;
  };
  return { heap, Item, released, run, watched, first };
}

test('the hook runs on the thread that drops the last reference', async () => {
  const { heap, released, run, first } = setUp();
  const worker = run('dispose', { ticket: first().transfer() });
  const [threadId] = await Promise.all([message(worker), exit(worker)]);
  expect([...released.subarray(0, 2)]).toEqual([threadId, 1]);
  // It held nothing when it ended, so it gave up its slot unwatched.
  expect(heap.stats().threads).toBe(1);
});

test.each(['terminate', 'throw', 'exit', 'return'])('all is taken back after %s', async (end) => {
  const { heap, released, watched, first } = setUp();
  using item = first();
  const outside = R.Mutex.at(new SharedArrayBuffer(4));
  const worker = watched('holdAll', { end, ticket: item.share(), outside: outside.buffer });
  if (end === 'terminate') void message(worker).then(() => worker.terminate());
  expect((await exit(worker))?.message).toBe(end === 'throw' ? 'planned' : undefined);

  expect(heap.stats()).toMatchObject({ live: 1, threads: 1 });
  expect([...released.subarray(1)]).toEqual([0, ...Array(499).fill(1)]);
  R.synchronize_rcu(heap.arena, patience);
  for (const ownerDied of [true, false]) {
    using guard = item.value.lock.lock(patience);
    expect(guard.ownerDied).toBe(ownerDied);
  }
  expect([R.mutex_trylock(outside), R.mutex_owner_died(outside)]).toEqual([true, true]);
});

test('a watcher that blocks is let past a worker’s lock once it is dead, and no sooner', async () => {
  const { heap, watched, first } = setUp();
  using item = first();
  const folder = mkdtempSync(join(tmpdir(), 'krefgen-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const mark = (name) => `fs.writeFileSync(${JSON.stringify(join(folder, name))}, '')`;
  const linger = `${mark('began')}; setTimeout(() => ${mark('ended')}, 500)`;
  const worker = watched('holdAll', { linger, ticket: item.share() });
  await vi.waitUntil(() => readdirSync(folder).length > 0, { timeout: 60_000 });
  const ended = worker.terminate();
  using guard = item.value.lock.lock(patience);
  expect([guard.ownerDied, readdirSync(folder)]).toEqual([true, ['began', 'ended']]);
  R.synchronize_rcu(heap.arena, patience);
  expect(heap.stats().live).toBe(500);
  await ended;
  expect(heap.stats().live).toBe(1);
});

test.runIf(process.platform === 'linux').each(['terminate', 'throw', 'exit'])(
  'a watcher that has never turned its event loop is let past after %s',
  async (end) => {
    const { watched, first } = setUp();
    using item = first();
    const holding = word();
    const worker = watched('holdAll', { end, holding, ticket: item.share() });
    const ended = exit(worker);
    expect(Atomics.wait(holding, 0, 0, patience.timeout)).not.toBe('timed-out');
    if (end === 'terminate') void worker.terminate();
    using guard = item.value.lock.lock(patience);
    expect(guard.ownerDied).toBe(true);
    await ended;
  },
);

test('a worker that ends holding nothing gives up its slot, even after a collection', async () => {
  const { heap, run } = setUp();
  expect(await exit(run('attachAndCollect'))).toBeUndefined();
  expect(heap.stats().threads).toBe(1);
});

test('a thread asleep on the lock gets it, and is told', async () => {
  const { watched, first } = setUp();
  using item = first();
  const holder = watched('holdAll', { ticket: item.share() });
  await message(holder);
  const waiter = watched('waitForLock', { ticket: item.share() });
  await message(waiter);
  const [ownerDied] = await Promise.all([message(waiter), exit(waiter), holder.terminate()]);
  expect(ownerDied).toBe(true);
});

test('a release that is cut off in a hook is finished, and the hook not repeated', async () => {
  const { released, watched } = setUp();
  const worker = watched('stopInHook');
  await message(worker);
  await worker.terminate();
  expect([...released.subarray(0, 6)]).toEqual([-1, 1, 1, 1, 1, 1]);
});

test('hooks that throw during recovery do not stop it', async () => {
  const { watched, first } = setUp({}, (id) => {
    if (id === 7 || id === 300) throw new Error(`hook ${id}`);
  });
  const [onError, onReclaim] = [vi.fn(), vi.fn()];
  const worker = watched(
    'holdAll',
    { end: 'exit', ticket: first().transfer() },
    { onError, onReclaim },
  );
  const { threadId } = worker;
  await exit(worker);
  expect(onError.mock.calls[0][0].errors.map(String).sort()).toEqual([
    'Error: hook 300',
    'Error: hook 7',
  ]);
  expect(onReclaim.mock.calls).toEqual([[threadId]]);
});

test('objects of unknown types are freed, or wait for a thread that has their hook', async () => {
  const { heap, watched } = setUp();
  const worker = watched('holdStrangers');
  await message(worker);
  await worker.terminate();
  expect(K.reportHeap(heap).types).toMatchObject([{ type: 'Hooked', holders: { nobody: 2 } }]);
  const release = vi.fn();
  K.struct('Hooked', { id: K.u32 }, { release });
  heap.collect();
  expect(release).toHaveBeenCalledTimes(2);
});

test('a dead thread’s tickets stay valid, and those addressed to it are revoked', async () => {
  const { heap, Item, watched } = setUp();
  const worker = watched('sendAndWait');
  const { threadId } = worker;
  const ticket = await message(worker);
  using item = heap.alloc(Item);
  const addressed = [item.share({ to: worker })];
  await worker.terminate();
  addressed.push(item.share({ to: worker }), item.share({ to: threadId }));
  expect([...addressed, ticket].map((each) => heap.revoke(each))).toEqual([
    false,
    false,
    false,
    true,
  ]);
});

test.each([
  ['the hook’s first', ['holdItem', 'holdAll']],
  ['the lock’s first', ['holdAll', 'holdItem']],
])('nested workers are reclaimed when one’s hook takes another’s lock: %s', async (_, names) => {
  const inherited = [];
  const { heap, watched, first } = setUp({}, () => {
    if (!item.isLive) return;
    using guard = item.value.lock.lock({ timeout: 10_000 });
    inherited.push(guard.ownerDied);
  });
  using item = first();
  // The second of them is a generation further down.
  const jobs = [[names[0]], ['watchChildren', { jobs: [[names[1]]] }]];
  const onError = vi.fn();
  const worker = watched('watchChildren', { jobs, ticket: item.share() }, { onError });
  await message(worker);
  await worker.terminate();
  expect(onError.mock.calls).toEqual([]);
  expect(inherited).toEqual([true, ...Array(499).fill(false)]);
  expect(heap.stats()).toMatchObject({ live: 1, threads: 1 });
});

describe.runIf(process.platform === 'linux')('a blocked watcher is let past', () => {
  test('a worker that never attached, with no turn of the event loop', async () => {
    const outside = R.Mutex.at(new SharedArrayBuffer(4));
    const ended = exit(setUp().watched('holdOutside', { outside: outside.buffer, end: 'exit' }));
    for (let left = patience.timeout; left > 0 && !R.mutex_is_locked(outside); left--) {
      Atomics.wait(word(), 0, 0, 1);
    }
    expect(R.mutex_lock(outside, patience)).toBe('owner-died');
    await ended;
  });

  test.each([false, true])('its worker’s workers (which ended alone: %s)', async (stopChildren) => {
    const { heap, watched, first } = setUp();
    using item = first();
    const outside = R.Mutex.at(new SharedArrayBuffer(4));
    const jobs = [['holdAll'], ['holdOutside', { outside: outside.buffer }]];
    const worker = watched('watchChildren', { jobs, stopChildren, ticket: item.share() });
    await message(worker);
    if (!stopChildren) {
      expect(() => item.value.lock.lock({ timeout: 50 })).toThrow(lockError('timeout'));
      void worker.terminate();
    }
    using guard = item.value.lock.lock(patience);
    expect([guard.ownerDied, R.mutex_lock(outside, patience)]).toEqual([true, 'owner-died']);
    R.synchronize_rcu(heap.arena, patience);
    await worker.terminate();
  });
});

test.each([
  ['has nothing', () => undefined],
  ['refuses all', () => expect.unreachable()],
])('a live worker keeps its lock where a mocked file system %s', async (_, statSync) => {
  const outside = R.Mutex.at(new SharedArrayBuffer(4));
  await message(setUp().watched('holdOutside', { outside: outside.buffer }));
  const mock = vi.spyOn(fs, 'statSync').mockImplementation(statSync);
  onTestFinished(() => mock.mockRestore());
  expect(() => R.mutex_lock(outside, { timeout: 100 })).toThrow(lockError('timeout'));
});

test('a worker can detach as soon as it hears that its own worker is reclaimed', async () => {
  const { heap, run } = setUp();
  expect(await exit(run('detachAfterChild'))).toBeUndefined();
  expect(heap.stats().threads).toBe(1);
});

test('an unwatched worker keeps its slot until it is reclaimed', async () => {
  const { heap, run, first } = setUp({ threads: 2 });
  const worker = run('holdAll', { end: 'exit', ticket: first().transfer() });
  const { threadId } = worker;
  await exit(worker);
  expect(K.reportHeap(heap).types[0].holders).toEqual({ [`thread ${threadId}`]: 500 });
  expect(await exit(run('attach'))).toMatchObject({
    message: expect.stringMatching(/all 2 thread slots/),
  });
  expect(() => heap.watch(worker)).toThrow(/has exited/);
  expect(() => heap.reclaim(heap.threadId)).toThrow(/cannot reclaim itself/);
  expect(() => heap.arena.reclaim(threadId)).toThrow(heapError('wrong-heap', /heap.reclaim/));
  heap.reclaim(threadId);
  heap.reclaim(threadId);
  expect(await exit(run('attach'))).toBeUndefined();
});

test('a piscina task is aborted while it holds references and a lock', async () => {
  const { heap, released, first } = setUp();
  const watch = (worker) => heap.watch(worker);
  process.on('worker', watch);
  const pool = new Piscina({
    filename: new URL('fixtures/pool-task.js', import.meta.url).href,
    maxThreads: 1,
  });
  onTestFinished(() => pool.destroy().then(() => void process.off('worker', watch)));
  using item = first();
  const [holding, stop] = [word(), new AbortController()];
  const task = () => ({ buffer: heap.buffer, released, ticket: item.share() });
  const aborted = pool.run({ ...task(), holding }, { signal: stop.signal });
  await vi.waitUntil(() => holding[0] === 1, { interval: 5, timeout: 60_000 });
  stop.abort();
  await expect(aborted).rejects.toThrow(/aborted/);
  expect(await pool.run(task())).toBe(true);
  expect([heap.stats().live, released[1], released[2]]).toEqual([1, 0, 1]);
});
