// Workers that run the same loop at the same time, from behind a barrier.
import { once } from 'node:events';
import { parentPort, Worker, workerData } from 'node:worker_threads';

/** Starts `size` workers on `url`, which calls `serve`. `data` is their `workerData.data`. */
export function team(url, size, data) {
  const arrived = new Int32Array(new SharedArrayBuffer(4));
  const workers = Array.from(
    { length: size },
    () => new Worker(url, { workerData: { arrived, data } }),
  );
  return {
    /** A contender: the time from first start to last finish, over all operations done. */
    timed:
      (count, loop, threads = size) =>
      async () => {
        Atomics.store(arrived, 0, 0);
        const spans = await Promise.all(
          workers.slice(0, threads).map(async (worker) => {
            worker.postMessage({ loop, count, threads });
            return (await once(worker, 'message'))[0];
          }),
        );
        const start = Math.min(...spans.map((span) => span.start));
        return (Math.max(...spans.map((span) => span.end)) - start) / (count * threads);
      },
    stop: () => Promise.all(workers.map((worker) => worker.terminate())),
  };
}

export function serve(loops) {
  const { arrived } = workerData;
  parentPort.on('message', ({ loop, count, threads }) => {
    Atomics.add(arrived, 0, 1);
    while (Atomics.load(arrived, 0) < threads);
    const start = Number(process.hrtime.bigint());
    const result = loops[loop](count);
    parentPort.postMessage({ start, end: Number(process.hrtime.bigint()), result });
  });
}
