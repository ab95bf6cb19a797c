import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { verifyHeap } from 'krefgen';
import { Counter, joinWorld, newWorld, seeded } from './workload.js';

const ENDS = [
  'terminate',
  'terminate',
  'terminate',
  'terminate',
  'throw',
  'exit',
  'exit in a hook',
];
const PAGE_BYTES = 16_384;

/**
 * Runs `survivors` workers for `steps` each, or until `kills` others have been killed beside them,
 * and then says what state the heap is in.
 */
export async function soak({ seed, survivors, steps, kills = 0, objects }) {
  const { heap, shared } = newWorld(objects);
  const own = joinWorld(shared, seed);
  const random = seeded(seed);
  const errors = [];

  function launch(options) {
    const workerData = { shared, seed: random(2 ** 30), ...options };
    const worker = new Worker(new URL('worker.js', import.meta.url), { workerData });
    heap.watch(worker, { onError: (error) => errors.push(error) });
    worker.on('error', (error) => error.message === 'planned' || errors.push(error));
    return { worker, exited: new Promise((resolve) => worker.once('exit', resolve)) };
  }

  let left = kills;
  async function killer() {
    while (left-- > 0 && errors.length === 0) {
      const end = ENDS[random(ENDS.length)];
      const { worker, exited } = launch({ end, after: random(500) });
      if (end === 'terminate') {
        // One in eight is killed while it may still be attaching.
        if (random(8)) await Promise.race([once(worker, 'message'), exited]);
        await delay(random(30));
        void worker.terminate();
        // The watcher works on before it hears of the death, so it must not wait for the dead.
        for (let turn = 0; turn < 20; turn++) own.step();
      }
      await exited;
    }
  }

  const lasting = Array.from({ length: survivors }, () => launch({ steps }).exited);
  await Promise.all([killer(), killer()]);
  if (kills > 0) Atomics.store(shared.counters, Counter.Stop, 1);
  const finished = (await Promise.all(lasting)).filter((code) => code === 0).length;

  heap.revokeTickets();
  own.clearShelves();
  own.leave();
  heap.collect();
  const made = shared.counters[Counter.Serial];
  const result = {
    errors,
    finished,
    steps: shared.counters[Counter.Steps],
    made,
    unreleased: made - shared.releases.subarray(0, made + 1).reduce((sum, count) => sum + count, 0),
    faults: shared.counters[Counter.Faults],
    inheritedLocks: shared.counters[Counter.Inherited],
    ...heap.stats(),
    ...verifyHeap(heap),
  };
  // A leaked item can keep one leaf alive.
  const withinBound =
    result.leakedObjects <= kills &&
    result.leakedBytes <= kills * PAGE_BYTES &&
    result.live <= 2 * kills;
  return { ...result, withinBound };
}
