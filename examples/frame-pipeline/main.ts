// Sixty frames pass through a heap that has room for six. Each goes to three workers, uncopied.
import { EventEmitter, once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { Heap } from 'krefgen';
import { Frame, measures, type Result } from './frame.js';

const [WIDTH, HEIGHT, FRAMES, IN_FLIGHT] = [640, 480, 60, 4];
const heap = Heap.create({ bytes: 2 << 20 });
const results: Result[] = [];
const progress = new EventEmitter();

const workers = Object.keys(measures).map((measure) => {
  const workerData = { buffer: heap.buffer, measure };
  const worker = new Worker(new URL('worker.js', import.meta.url), { workerData });
  heap.watch(worker);
  return worker.on('message', (result: Result) => {
    results.push(result);
    progress.emit('result');
  });
});

for (let number = 0; number < FRAMES; number++) {
  while (heap.stats().live >= IN_FLIGHT) await once(progress, 'result');
  using frame = heap.alloc(Frame, { length: WIDTH * HEIGHT });
  frame.value.number = number;
  frame.value.width = WIDTH;
  frame.value.pixels.fill(100 + number, number * WIDTH, (number + 10) * WIDTH);
  for (const worker of workers) worker.postMessage(frame.share({ to: worker }));
}

while (results.length < FRAMES * workers.length) await once(progress, 'result');
await Promise.all(workers.map((worker) => worker.terminate()));

const last = results.filter(({ number }) => number === FRAMES - 1);
console.log(
  `last frame: ${last
    .map(({ measure, value }) => `${measure} ${value}`)
    .sort()
    .join(', ')}`,
);
console.log(`${results.length} results, ${heap.stats().live} frames alive`);
