// The contended-mutex loop for `multithreading`, in a process of its own because it patches globals.
import { isMainThread, workerData } from 'node:worker_threads';
import { serve, team } from './team.js';

if (isMainThread) {
  const buffers = { lock: new SharedArrayBuffer(128), counter: new SharedArrayBuffer(128) };
  const pair = team(new URL(import.meta.url), 2, buffers);
  process.on('message', async (count) => process.send(await pair.timed(count, 'locked')()));
  process.on('disconnect', pair.stop);
} else {
  // The package's entry point takes over any worker that loads it, so the mutex is loaded alone.
  const { Mutex } = await import(
    new URL('../lib/sync/mutex.js', import.meta.resolve('multithreading'))
  );
  const mutex = new Mutex(undefined, workerData.data.lock);
  const counter = new Int32Array(workerData.data.counter);
  serve({
    locked(count) {
      for (let turn = 0; turn < count; turn++) {
        const guard = mutex.blockingLock();
        counter[0]++;
        guard.dispose();
      }
    },
  });
}
