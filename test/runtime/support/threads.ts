import { Worker } from 'node:worker_threads';
import { onTestFinished } from 'vitest';
import { current } from '../../../runtime/kernel/thread.js';

/** Starts a job of a fixture in a real worker, which is stopped when the test ends. */
export function start(fixture, job, data = {}, together = { size: 1, barrier: word() }) {
  const url = new URL(`../fixtures/${fixture}.js`, import.meta.url);
  const worker = new Worker(url, { workerData: { job, data, ...together } });
  onTestFinished(() => worker.terminate().then(() => {}));
  return worker;
}

/** The worker's next message. It rejects with the worker's error. */
export function message(worker): Promise<never> {
  return new Promise((resolve, reject) => worker.once('message', resolve).once('error', reject));
}

/** Waits for the worker to end, and gives the error that ended it, if any. */
export function exit(worker) {
  let error;
  worker.on('error', (thrown) => (error = thrown));
  return new Promise((resolve) => worker.once('exit', () => resolve(error)));
}

/** Runs one worker for each job, all from behind a start barrier, and gives their results. */
export function together(fixture, jobs, data = {}) {
  const team = { size: jobs.length, barrier: word() };
  return Promise.all(
    jobs.map(async (job, number) => {
      const worker = start(fixture, job, { ...data, number }, team);
      const [result] = await Promise.all([message(worker), exit(worker)]);
      return result;
    }),
  );
}

/** Runs `action` here and now, as a thread from `newThread`. */
export function as(thread, action) {
  const real = current.thread;
  current.thread = thread;
  try {
    return action();
  } finally {
    current.thread = real;
  }
}

export function word(count = 1) {
  return new Int32Array(new SharedArrayBuffer(4 * count));
}

export function raise(flag) {
  Atomics.store(flag, 0, 1);
  Atomics.notify(flag, 0);
}
