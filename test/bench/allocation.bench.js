import { isMainThread, workerData } from 'node:worker_threads';
import { bytes, Heap, struct, u32 } from 'krefgen';
import { kfree, kmalloc, View } from 'krefgen/runtime';
import { race, sink, timed } from './support/measure.js';
import { rustArc, sharedMemoryObjects } from './support/peers.js';
import { compare } from './support/rows.js';
import { serve, team } from './support/team.js';

const Item = struct('Item', { id: u32, rest: bytes(60) });
const newHeap = () => Heap.create({ bytes: 64 << 20 });
const heap = isMainThread ? newHeap() : Heap.attach(workerData.data);

function churn(count, from = heap) {
  for (let turn = 0; turn < count; turn++) (sink.kept = from.alloc(Item)).dispose();
}

function populated(live) {
  const crowded = newHeap();
  return { crowded, handles: Array.from({ length: live }, () => crowded.alloc(Item)) };
}

/** The objects that are alive stay so, and one more comes and goes. */
function beside(live) {
  const { crowded, handles } = populated(live);
  return timed(1e6, (count) => churn(count, crowded) ?? handles.length);
}

/** Each new object takes the place of one picked at random, so that frees land all over the heap. */
function replacing(live, make, free) {
  const kept = Array.from({ length: live }, make);
  let seed = 1;
  return timed(2e5, (count) => {
    for (let turn = 0; turn < count; turn++) {
      seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
      const victim = (seed >>> 8) % live;
      free(kept[victim]);
      kept[victim] = make();
    }
  });
}

/** Through handles; the allocator alone, with no object on the JavaScript heap; and the converse. */
const REPLACEMENTS = {
  handles: (own = newHeap()) => [() => own.alloc(Item), (handle) => handle.dispose()],
  '`kmalloc`': ({ arena, buffer } = newHeap(), { words } = View.at(buffer)) => [
    () => kmalloc(arena, View, 64).index,
    (index) => kfree(new View(words, index)),
  ],
  'plain objects, no heap': () => [
    () => ({ inner: { count: 1 } }),
    (object) => object.inner.count--,
  ],
};

if (isMainThread) {
  const WORK = '`alloc` + release, 64 bytes';
  const { MemoryHeap } = await sharedMemoryObjects();
  const theirHeap = new MemoryHeap();
  const one = await race({
    ours: timed(1e6, churn),
    rust: rustArc('new', 2e6),
    objects: timed(1e5, (count) => {
      for (let turn = 0; turn < count; turn++) (sink.kept = theirHeap.allocUI32(16)).free();
    }),
  });
  compare(WORK, one.ours, 'Rust `Arc::new` + drop', one.rust, { atMost: 4 });
  compare(WORK, one.ours, '`shared-memory-objects`', one.objects, { atLeast: 4 });

  const pair = team(new URL(import.meta.url), 2, heap.buffer);
  const threads = await race({ two: pair.timed(2e6, 'churn'), one: pair.timed(2e6, 'churn', 1) });
  await pair.stop();
  compare(`${WORK}, two threads`, threads.two, 'one thread', threads.one, { atLeast: 1.6 });

  const live = await race({ many: beside(100_000), few: beside(1000) });
  compare(`${WORK}, 100,000 live`, live.many, '1,000 live', live.few, { atMost: 1.5 });
  for (const [name, pair] of Object.entries(REPLACEMENTS)) {
    const sizes = { many: replacing(100_000, ...pair()), few: replacing(1000, ...pair()) };
    const { many, few } = await race(sizes, { rounds: 11 });
    compare(`replacing one of 100,000 at random: ${name}`, many, 'one of 1,000', few);
  }
} else {
  serve({ churn });
}
