// A WebAssembly thread and a JavaScript worker each own a reference to every blob of one chain.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { Blob } from './dist/blob.js';

const [BLOBS, ROUNDS] = [2000, 200];

const memory = new WebAssembly.Memory({ initial: 4, maximum: 4, shared: true });
const module = new WebAssembly.Module(readFileSync(new URL('dist/visit.wasm', import.meta.url)));
// The compiled code keeps its data and its stack below this address.
const first = new WebAssembly.Instance(module, { env: { memory } }).exports.__heap_base.value;

const blobs = Array.from({ length: BLOBS }, (_, n) =>
  Blob.at(memory.buffer, first + n * Blob.size),
);
for (const [n, blob] of blobs.entries()) {
  blob.refs = 2;
  blob.next = blobs[n + 1] ?? null;
}

const waiting = new Int32Array(new SharedArrayBuffer(4)).fill(2);
const workers = ['wasm', 'js'].map((side) => {
  const workerData = { side, module, memory, first, rounds: ROUNDS, waiting };
  return new Worker(new URL('worker.js', import.meta.url), { workerData });
});
await Promise.all(workers.map((worker) => once(worker, 'exit')));

const count = (test) => blobs.filter(test).length;
console.log(`${count((blob) => blob.releases === 1 && blob.refs === 0)} of ${BLOBS} released once`);
console.log(`${blobs.reduce((sum, blob) => sum + blob.uses, 0n)} uses`);
console.error(`WebAssembly released ${count((blob) => blob.released_by === 1)} of them.`);
