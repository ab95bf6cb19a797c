import { on } from 'node:events';
import { parentPort, Worker, workerData } from 'node:worker_threads';
import { bytes, Heap, struct, u32 } from 'krefgen';

const Parcel = struct('Parcel', { number: u32, contents: bytes() });
const BATCH = 250;

/**
 * Posts `count` parcels of changing sizes to a worker through a heap of 1 MiB, two batches at a
 * time. Resident memory is sampled after each tenth. `count` is a multiple of 2,500.
 */
export async function handOffs(count) {
  const heap = Heap.create({ bytes: 1 << 20 });
  const worker = new Worker(new URL(import.meta.url), { workerData: { parcels: heap.buffer } });
  let sent = 0;
  const parcel = () => {
    const handle = heap.alloc(Parcel, { length: (sent >> 6) % 700 });
    handle.value.number = sent++;
    return handle.transfer();
  };
  const send = () => sent < count && worker.postMessage(Array.from({ length: BATCH }, parcel));
  send();
  send();
  const resident = [];
  for await (const [received] of on(worker, 'message')) {
    if (received % (count / 10) === 0) resident.push(process.memoryUsage.rss());
    if (received === count) break;
    send();
  }
  const { live } = heap.stats();
  await worker.terminate();
  return { live, resident };
}

if (workerData?.parcels) {
  const heap = Heap.attach(workerData.parcels);
  let received = 0;
  parentPort.on('message', (tickets) => {
    for (const ticket of tickets) {
      const handle = heap.adopt(Parcel, ticket);
      if (handle.value.number !== received++) throw new Error(`parcel ${received - 1} is wrong`);
      handle.dispose();
    }
    parentPort.postMessage(received);
  });
}
