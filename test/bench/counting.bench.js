import { isMainThread, workerData } from 'node:worker_threads';
import { Heap, struct, u32 } from 'krefgen';
import { Kref, kref_get, kref_init, kref_put } from 'krefgen/kref';
import { race, sink, timed } from './support/measure.js';
import { rustArc } from './support/peers.js';
import { compare } from './support/rows.js';
import { serve, team } from './support/team.js';

const buffer = isMainThread ? new SharedArrayBuffer(256) : workerData.data;
const kref = Kref.at(buffer, 0);
const words = new Int32Array(buffer);

function release() {
  throw new Error('the count reached zero');
}

const loops = {
  generated(count) {
    let released = 0;
    for (let turn = 0; turn < count; turn++) {
      kref_get(kref);
      released += kref_put(kref, release);
    }
    return released;
  },
  bare(count) {
    let released = 0;
    for (let turn = 0; turn < count; turn++) {
      Atomics.add(words, 0, 1);
      if (Atomics.sub(words, 0, 1) === 1) released++;
    }
    return released;
  },
};

if (isMainThread) {
  const BARE = '`Atomics.add` + `sub`';
  kref_init(kref);
  const alone = await race({ ours: timed(2e6, loops.generated), bare: timed(2e6, loops.bare) });
  compare('`kref_get` + `kref_put`', alone.ours, BARE, alone.bare, { atMost: 1.15 });

  const pair = team(new URL(import.meta.url), 2, buffer);
  const two = await race({ ours: pair.timed(1e6, 'generated'), bare: pair.timed(1e6, 'bare') });
  await pair.stop();
  compare('`kref_get` + `kref_put`, two threads', two.ours, BARE, two.bare, { atMost: 1.15 });

  const handle = Heap.create({ bytes: 1 << 20 }).alloc(struct('Item', { id: u32 }));
  const handles = await race({
    ours: timed(4e6, (count) => {
      const box = { kept: handle };
      sink.kept = box;
      for (let turn = 0; turn < count; turn++) (box.kept = handle.clone()).dispose();
    }),
    rust: rustArc('clone', 4e6),
  });
  compare('`clone` + `dispose`', handles.ours, 'Rust `Arc` clone + drop', handles.rust, {
    atMost: 1,
  });
} else {
  serve(loops);
}
