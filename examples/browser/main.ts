import { Heap, type Ticket } from 'krefgen';
import { Job, SIDE, Tile, type FromWorker } from './shapes.js';

const canvas = document.querySelector('canvas')!.getContext('2d')!;
const output = document.querySelector('output')!;

function start(): void {
  const heap = Heap.create({ bytes: 4 << 20 });
  let painted = 0;
  const show = (): void => {
    const { live, threads } = heap.stats();
    output.value = `${painted} tiles, ${live} objects alive, ${threads - 1} workers`;
  };

  function paint(ticket: Ticket): void {
    using tile = heap.adopt(Tile, ticket);
    const { x, y, pixels } = tile.value;
    // ImageData does not take shared memory, so this is the one copy.
    canvas.putImageData(new ImageData(new Uint8ClampedArray(pixels), SIDE), x, y);
    painted++;
  }

  using job = heap.alloc(Job);
  const workers = Array.from({ length: 3 }, () => {
    const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if ('tile' in data) paint(data.tile);
      else heap.watch(data.lifeline, { onReclaim });
      show();
    };
    worker.postMessage({ buffer: heap.buffer, job: job.share() });
    return worker;
  });

  function onReclaim(threadId: number): void {
    // Messages from a terminated worker are dropped, and its tickets with them.
    heap.revokeTickets({ from: threadId });
    show();
  }

  document.querySelector('button')!.onclick = () => {
    for (const worker of workers) worker.terminate();
  };
}

try {
  start();
} catch (error) {
  output.value = String(error);
}
