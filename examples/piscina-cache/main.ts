// A pool's workers look results up in a shared table. The main thread decides which ones stay.
import { setTimeout } from 'node:timers/promises';
import { Heap, type Ref } from 'krefgen';
import { Piscina } from 'piscina';
import { openCache, Primes, type Task } from './cache.js';

const heap = Heap.create({ bytes: 16 << 20 });
const cache = openCache(heap);
// The pool starts and replaces its own workers. This sees every one.
process.on('worker', (worker) => heap.watch(worker));
const filename = new URL('task.js', import.meta.url).href;
const pool = new Piscina({ filename, workerData: heap.buffer, maxThreads: 3 });

const kept = new Map<number, Ref<Primes>>();
let hits = 0;

async function ask(task: Task): Promise<void> {
  const { ticket, hit } = await pool.run(task);
  const result = heap.adopt(Primes, ticket);
  kept.get(task.limit)?.dispose();
  kept.set(task.limit, result);
  if (hit) hits++;
}

const limits = [1000, 100_000, 1_000_000];
for (let round = 0; round < 5; round++) await Promise.all(limits.map((limit) => ask({ limit })));
console.log(`primes: ${limits.map((limit) => kept.get(limit)!.value.primes.length)}; ${hits} hits`);

// Aborting a task terminates its worker. What the worker held is taken back, and leaves the table.
const stop = new AbortController();
const stalled = pool.run({ limit: 77, stall: true }, { signal: stop.signal }).catch(() => {});
while (!cache.has(77)) await setTimeout(5);
await setTimeout(100);
stop.abort();
await stalled;
await pool.destroy();

for (const result of kept.values()) result.dispose();
while (heap.stats().threads > 1) await setTimeout(5);
console.log(`${cache.size} keys, ${heap.stats().live} results alive`);
