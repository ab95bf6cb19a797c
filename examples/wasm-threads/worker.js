import { workerData } from 'node:worker_threads';
import { Blob, blob_visit } from './dist/blob.js';

const { side, module, memory, first, rounds, waiting } = workerData;
const visit =
  side === 'wasm'
    ? new WebAssembly.Instance(module, { env: { memory } }).exports.visit.bind(
        null,
        first,
        rounds,
        1,
      )
    : () => blob_visit(Blob.at(memory.buffer, first), rounds, 2);

// Both start together, so that they meet on the same blobs.
Atomics.sub(waiting, 0, 1);
while (Atomics.load(waiting, 0) > 0);
visit();
