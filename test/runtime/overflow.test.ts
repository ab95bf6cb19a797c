// Real stack overflows, in new workers, where most of the runtime is yet to be compiled.
// test/system/exceptions.test.ts injects one at every call.
import * as K from 'krefgen';
import { expect, test } from 'vitest';
import { sharedTypes } from './fixtures/types.js';
import { exit, message, start, word } from './support/threads.js';

const WORK = ['handles', 'locks', 'tickets', 'lookups', 'a shared lock', 'changes on the way out'];

function run(job, data) {
  const heap = K.Heap.create({ bytes: 8 << 20 });
  const released = word();
  // The watcher must know the type, to run its hook.
  sharedTypes(K, released, 0);
  const worker = start('overflow', job, { buffer: heap.buffer, released, ...data });
  heap.watch(worker);
  return { heap, worker };
}

test.each(WORK)(
  'a worker that dies of recursion over %s leaks at most one object',
  async (work) => {
    const { heap, worker } = run('fatal', { work, padding: work.length });
    expect(String(await exit(worker))).toMatch(/call stack/);
    heap.revokeTickets();
    const { problems, leakedObjects } = K.verifyHeap(heap);
    expect(problems).toEqual([]);
    expect(leakedObjects).toBeLessThanOrEqual(1);
  },
);

test.each(WORK)('caught overflows over %s leave nothing stuck, and little alive', async (work) => {
  const rounds = 8;
  const { stuck, live } = await message(run('caught', { work, rounds }).worker);
  expect(stuck).toEqual([]);
  // The second is a handle whose `dispose` overflowed on entry.
  expect(live).toBeLessThanOrEqual(2 * rounds);
});
