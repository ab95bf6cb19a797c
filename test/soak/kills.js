import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { verifyHeap } from 'krefgen';
import { launch, randomEnd } from './launch.js';
import { Counter, joinWorld, Latch, newWorld, seeded } from './workload.js';

const PAGE_BYTES = 16_384;
/** The most ranges of dead threads that any heap keeps. */
const DEATH_RANGES = 1024;

/**
 * Runs `survivors` workers for `steps` each, or until `kills` others have been killed beside them
 * and beside a pool's worker, and then says what state the heap is in.
 */
export async function soak({ seed, survivors, steps, kills = 0, objects }) {
  const { heap, shared } = newWorld(objects);
  const own = joinWorld(shared, seed);
  const random = seeded(seed);
  const errors = [];
  const start = (options) =>
    launch(heap, { shared, seed: random(2 ** 30), ...options }, (error) => errors.push(error));

  // One is held by a thread that lives, and each of the others by a thread that dies.
  const latches = [heap.alloc(Latch)];
  const { lock: liveLock } = latches[0].value;
  let [left, stolenLocks, unusedId] = [kills, 0, 1e6];

  /** Over the run, three times as many ranges as a heap keeps, so that real deaths are forgotten. */
  function reclaimUnusedIds() {
    for (let count = 0; count < (3 * DEATH_RANGES) / kills; count++) heap.reclaim((unusedId += 2));
  }

  async function killer() {
    while (left-- > 0 && errors.length === 0) {
      const plan = randomEnd(random);
      latches.push(heap.alloc(Latch));
      const { worker, exited } = start({ ...plan, latch: latches.at(-1).share() });
      if (plan.end === 'terminate') {
        // One in eight is killed while it may still be attaching.
        if (random(8)) await Promise.race([once(worker, 'message'), exited]);
        await delay(random(random(8) ? 30 : 300));
        void worker.terminate();
        // The watcher works on before it hears of the death, so it must not wait for the dead.
        for (let turn = 0; turn < 20; turn++) own.step();
      }
      await exited;
      reclaimUnusedIds();
      if (liveLock.tryLock()) stolenLocks++;
    }
  }

  const lasting = Array.from({ length: survivors }, () => start({ steps }));
  const others = [];
  if (kills > 0) {
    others.push(start({ role: 'holdUnattached', byteOffset: liveLock.raw.byteOffset }));
    await once(others[0].worker, 'message');
    others.push(start({ role: 'workInTasks' }));
    await Promise.all([killer(), killer()]);
    Atomics.store(shared.counters, Counter.Stop, 1);
  }
  const codes = await Promise.all([...lasting, ...others].map(({ exited }) => exited));
  const finished = codes.slice(0, survivors).filter((code) => code === 0).length;

  let stuckLocks = 0;
  for (const latch of latches) {
    const guard = latch.value.lock.tryLock();
    if (guard) guard.unlock();
    else stuckLocks++;
    latch.dispose();
  }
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
    stolenLocks,
    stuckLocks,
    nested: shared.counters[Counter.Nested],
    overflows: shared.counters[Counter.Overflows],
    detaches: shared.counters[Counter.Detaches],
    ...heap.stats(),
    ...verifyHeap(heap),
  };
  // An overflow counts as a death. A leaked item can keep one leaf alive.
  const deaths = kills + result.nested + result.overflows;
  const withinBound =
    result.leakedObjects <= deaths &&
    result.leakedBytes <= deaths * PAGE_BYTES &&
    result.live <= 2 * deaths;
  return { ...result, withinBound };
}
