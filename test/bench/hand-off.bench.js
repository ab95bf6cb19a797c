import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { bytes, Heap, struct } from 'krefgen';
import { race, timed } from './support/measure.js';
import { compare } from './support/rows.js';

const SIZE = 1 << 20;
const Frame = struct('Frame', { pixels: bytes(SIZE) });

if (isMainThread) {
  const heap = Heap.create({ bytes: 16 << 20 });
  const worker = new Worker(new URL(import.meta.url), { workerData: heap.buffer });

  /** Each message is sent when the answer to the last one has come. */
  const roundTrips = (count, send) =>
    timed(
      count,
      (left) =>
        new Promise((resolve) => {
          worker
            .removeAllListeners('message')
            .on('message', (answer) => (--left ? send(answer) : resolve()));
          send();
        }),
    );

  const frame = heap.alloc(Frame);
  const pixels = new Uint8Array(SIZE).fill(1);
  const times = await race({
    ours: roundTrips(2000, () => worker.postMessage(frame.share())),
    copied: roundTrips(200, () => worker.postMessage(pixels)),
    moved: roundTrips(2000, (buffer = new ArrayBuffer(SIZE)) =>
      worker.postMessage(buffer, [buffer]),
    ),
    empty: roundTrips(2000, () => worker.postMessage(0)),
  });
  await worker.terminate();
  const WORK = '1 MiB frame to a worker, and its answer';
  compare(WORK, times.ours, '`postMessage` copying it', times.copied, { atLeast: 20 });
  compare(WORK, times.ours, 'an ArrayBuffer transferred there and back', times.moved);
  compare(WORK, times.ours, 'a bare number each way', times.empty);
} else {
  const heap = Heap.attach(workerData);
  parentPort.on('message', (message) => {
    if (message === 0) return parentPort.postMessage(0);
    if (message instanceof Uint8Array) return parentPort.postMessage(message[SIZE - 1]);
    if (message instanceof ArrayBuffer) return parentPort.postMessage(message, [message]);
    const frame = heap.adopt(Frame, message);
    const last = frame.value.pixels[SIZE - 1];
    frame.dispose();
    parentPort.postMessage(last);
  });
}
