import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { bytes, Channel, Heap, struct } from 'krefgen';
import { race, sink, timed } from './support/measure.js';
import { compare } from './support/rows.js';

const SIZE = 1 << 20;
const Frame = struct('Frame', { pixels: bytes(SIZE) });

const channels = (heap) => ['there', 'back'].map((name) => Channel.open(heap, name, Frame));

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
  const [there, back] = channels(heap);
  const times = await race({
    channel: timed(50_000, (count) => {
      worker.postMessage({ count });
      for (let turn = 0; turn < count; turn++) {
        there.send(frame);
        back.receive().dispose();
      }
    }),
    ticket: roundTrips(2000, () => worker.postMessage(frame.share())),
    copied: roundTrips(200, () => worker.postMessage(pixels)),
    moved: roundTrips(2000, (buffer = new ArrayBuffer(SIZE)) =>
      worker.postMessage(buffer, [buffer]),
    ),
    empty: roundTrips(2000, () => worker.postMessage(0)),
  });
  await worker.terminate();
  const COPY = '`postMessage` copying it';
  const [CHANNEL, TICKET] = ['a `Channel`', 'a posted ticket'].map(
    (way) => `1 MiB frame and answer, by ${way}`,
  );
  compare(CHANNEL, times.channel, COPY, times.copied, { atLeast: 20 });
  compare(TICKET, times.ticket, COPY, times.copied, { atLeast: 20 });
  compare(TICKET, times.ticket, 'a transferred ArrayBuffer', times.moved);
  compare(TICKET, times.ticket, 'a bare number each way', times.empty);
} else {
  const heap = Heap.attach(workerData);
  const [there, back] = channels(heap);
  const answer = (count) => {
    for (let turn = 0; turn < count; turn++) {
      const frame = there.receive();
      sink.total += frame.value.pixels[SIZE - 1];
      back.send(frame);
      frame.dispose();
    }
  };
  parentPort.on('message', (message) => {
    if (message.count) return answer(message.count);
    if (message === 0) return parentPort.postMessage(0);
    if (message instanceof Uint8Array) return parentPort.postMessage(message[SIZE - 1]);
    if (message instanceof ArrayBuffer) return parentPort.postMessage(message, [message]);
    const frame = heap.adopt(Frame, message);
    const last = frame.value.pixels[SIZE - 1];
    frame.dispose();
    parentPort.postMessage(last);
  });
}
