import { parentPort, workerData } from 'node:worker_threads';
import { Heap } from 'krefgen';
import { Mutex, mutex_lock } from 'krefgen/runtime';
import { isOverflow, isPlanned, launch, randomEnd } from './launch.js';
import { Counter, joinWorld, Latch, seeded } from './workload.js';

const { shared, seed, role, steps = Infinity, end, after, latch, depth = 0 } = workerData;
const { counters } = shared;
const random = seeded(seed);
const isStopped = () => Atomics.load(counters, Counter.Stop);

function catchOverflow(world) {
  try {
    world.overflow();
  } catch (error) {
    if (!isOverflow(error)) throw error;
  }
}

/** Works until it is stopped, has done its steps, or ends as planned. */
function work() {
  let hooks = 0;
  const world = joinWorld(shared, seed, () => {
    if (end === 'exit in a hook' && ++hooks > after) process.exit(1);
  });
  if (latch) world.heap.adopt(Latch, latch).value.lock.lock();
  // It never hears of their deaths: it learns of them when blocked, and its watcher reclaims them.
  for (let count = end && depth < 2 && random(6) === 0 ? 2 : 0; count-- > 0;) {
    Atomics.add(counters, Counter.Nested, 1);
    const data = { shared, seed: random(2 ** 30), depth: depth + 1, ...randomEnd(random) };
    launch(world.heap, data, () => Atomics.add(counters, Counter.Faults, 1));
  }
  parentPort.postMessage('working');
  let done = 0;
  for (; done < steps && !isStopped(); done++) {
    if (done === after) {
      if (end === 'throw') throw new Error('planned');
      if (end === 'exit') process.exit(1);
      if (end === 'overflow') world.overflow();
      if (random(4) === 0) catchOverflow(world);
    }
    world.step();
  }
  Atomics.add(counters, Counter.Steps, done);
  world.leave();
}

/** A pool's worker, which has no slot between its tasks. */
function workInTasks() {
  while (!isStopped()) {
    const world = joinWorld(shared, random(2 ** 30));
    for (let step = 0; step < 200; step++) world.step();
    Atomics.add(counters, Counter.Steps, 200);
    if (random(100) === 0) catchOverflow(world);
    world.leave();
    Heap.attach(shared.buffer).detach();
    Atomics.add(counters, Counter.Detaches, 1);
  }
}

/** Holds a lock field throughout, and never has a slot. */
function holdUnattached() {
  mutex_lock(Mutex.at(shared.buffer, workerData.byteOffset));
  parentPort.postMessage('holding');
  while (!isStopped()) Atomics.wait(counters, Counter.Stop, 0, 100);
}

try {
  ({ work, workInTasks, holdUnattached })[role ?? 'work']();
} catch (error) {
  // The watcher of a nested worker is too busy to hear of its errors.
  if (!isPlanned(end, error)) Atomics.add(counters, Counter.Faults, 1);
  throw error;
}
