import { Heap, lifeline, type Ref, type Ticket, type ValueOf } from 'krefgen';
import { ACROSS, Job, SIDE, Tile } from './shapes.js';

function claimTile({ value: job }: Ref<ValueOf<typeof Job>>): number {
  using guard = job.lock.lock();
  if (guard.ownerDied) console.warn('a worker was stopped while it chose a tile');
  return job.nextTile++;
}

/** How soon a point leaves the Mandelbrot set, from 0 to 255. */
function escapeTime(x: number, y: number): number {
  const [real, imaginary] = [x / 200 - 2, y / 200 - 1.28];
  let [a, b, turns] = [0, 0, 0];
  for (; turns < 255 && a * a + b * b < 4; turns++)
    [a, b] = [a * a - b * b + real, 2 * a * b + imaginary];
  return turns % 255;
}

onmessage = async ({ data }: MessageEvent<{ buffer: SharedArrayBuffer; job: Ticket }>) => {
  const heap = Heap.attach(data.buffer);
  postMessage({ lifeline: await lifeline() });
  // Never disposed: the page takes it back when it stops this worker.
  const job = heap.adopt(Job, data.job);
  for (let number; (number = claimTile(job)) < ACROSS * ACROSS;) {
    using tile = heap.alloc(Tile);
    const x = (tile.value.x = SIDE * (number % ACROSS));
    const y = (tile.value.y = SIDE * Math.floor(number / ACROSS));
    const { pixels } = tile.value;
    for (let pixel = 0; pixel < SIDE * SIDE; pixel++) {
      const shade = escapeTime(x + (pixel % SIDE), y + Math.floor(pixel / SIDE));
      pixels.set([Math.min(8 * shade, 255), Math.min(4 * shade, 255), 64, 255], 4 * pixel);
    }
    postMessage({ tile: tile.transfer() });
  }
};
