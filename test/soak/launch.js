import { Worker } from 'node:worker_threads';

const ENDS = [...Array(4).fill('terminate'), 'throw', 'exit', 'exit in a hook', 'overflow'];

/** How a worker is to end, and after how many steps or hooks. */
export function randomEnd(random) {
  return { end: ENDS[random(ENDS.length)], after: random(500) };
}

export function isOverflow(error) {
  return error.errors?.every(isOverflow) ?? /call stack size/.test(error.message);
}

export function isPlanned(end, error) {
  return end === 'overflow' ? isOverflow(error) : error.message === 'planned';
}

/** Starts a watched worker. What it or its hooks throw, unless that was planned, goes to `onError`. */
export function launch(heap, workerData, onError) {
  const worker = new Worker(new URL('worker.js', import.meta.url), { workerData });
  heap.watch(worker, { onError });
  worker.on('error', (error) => isPlanned(workerData.end, error) || onError(error));
  return { worker, exited: new Promise((resolve) => worker.once('exit', resolve)) };
}
