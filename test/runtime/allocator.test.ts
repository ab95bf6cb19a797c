import fc from 'fast-check';
import { Arena, kfree, kmalloc, View } from 'krefgen/runtime';
import { expect, test } from 'vitest';
import { auditPages } from '../../runtime/kernel/alloc/audit.js';
import { newThread } from '../../runtime/kernel/thread.js';
import { heapError } from './support/errors.js';
import { as, together, word } from './support/threads.js';

const SOUND = { problems: [], leakedBytes: 0 };

const wholeOf = ({ layout }) => (layout.pageCount << layout.pageShift) * 4 - 8;

test('allocation by three threads agrees with a list of intervals', () => {
  const size = fc.oneof(fc.integer({ min: 4, max: 140 }), fc.integer({ min: 4, max: 20_000 }));
  const step = fc.record({
    thread: fc.nat(2),
    action: fc.oneof(
      { weight: 5, arbitrary: size },
      { weight: 4, arbitrary: fc.constant('free') },
      { weight: 1, arbitrary: fc.constant('detach') },
    ),
    pick: fc.nat(),
    times: fc.integer({ min: 1, max: 12 }),
  });
  const steps = fc.array(step, { maxLength: 60, size: 'max' });
  const property = fc.property(fc.constantFrom(4096, 50_000, 1 << 19), steps, (bytes, steps) => {
    const buffer = new SharedArrayBuffer(bytes + 80);
    const memory = new Uint8Array(buffer).fill(0xee);
    const arena = Arena.create({ buffer, byteOffset: 40, bytes });
    const threads = [101, 102, 103].map(newThread);
    const model = [];
    const contents = ({ view, size }) => Buffer.from(buffer, view.byteOffset, size);
    const free = (pick) => {
      const [block] = model.splice(pick % model.length, 1);
      expect(contents(block).equals(Buffer.alloc(block.size, block.mark))).toBe(true);
      kfree(block.view);
    };
    const allocate = (size, mark) => {
      const view = kmalloc(arena, View, size);
      if (!view) return;
      const [from, to] = [view.byteOffset, view.byteOffset + size];
      const overlaps = model.some((block) => from < block.to && block.view.byteOffset < to);
      const zeroed = contents({ view, size }).equals(Buffer.alloc(size));
      expect([from % 8, from >= 40 && to <= 40 + bytes, overlaps, zeroed]).toEqual([
        0,
        true,
        false,
        true,
      ]);
      contents({ view, size }).fill(mark);
      model.push({ view, size, to, mark });
    };
    for (const { thread, action, pick, times } of steps) {
      as(threads[thread], () => {
        for (let turn = 0; turn < times; turn++) {
          if (action === 'detach') arena.detach();
          else if (action !== 'free') allocate(action, 1 + ((pick + turn) % 255));
          else if (model.length > 0) free(pick + turn);
        }
      });
    }
    expect(auditPages(arena.layout)).toEqual(SOUND);
    while (model.length > 0) as(threads[0], () => free(0));
    for (const thread of threads) as(thread, () => arena.detach());
    expect(kmalloc(arena, View, wholeOf(arena))).not.toBeNull();
    expect([...memory.subarray(0, 40), ...memory.subarray(-40)]).toEqual(Array(80).fill(0xee));
  });
  fc.assert(property, { seed: 6, numRuns: 120 });
});

/** Allocates until the arena is full. */
function fillWith(arena, bytes) {
  const blocks = [];
  for (let block; (block = kmalloc(arena, View, bytes));) blocks.push(block);
  return blocks;
}

test.each([1 << 16, 1 << 20, 1 << 21, 1 << 22])(
  'blocks of any one size from 1 KiB fill four fifths of %i bytes, and again after frees',
  (total) => {
    const arena = Arena.create({ bytes: total });
    const sizes = [1024, 2048, 4096, 8192, 16_384, 32_768].flatMap((size) => [size, size + 1]);
    for (let size = 1030; size < total / 50; size = Math.ceil(size * 1.09)) sizes.push(size);
    for (const size of sizes.filter((each) => each <= total / 50)) {
      const blocks = fillWith(arena, size);
      expect((blocks.length * size) / total, `${size} bytes`).toBeGreaterThan(0.8);
      const kept = blocks.filter((block, number) => number % 3 === 0 || kfree(block));
      kept.push(...fillWith(arena, size));
      expect(kept.length, `${size} bytes again`).toBe(blocks.length);
      kept.forEach(kfree);
      arena.detach();
    }
    expect(auditPages(arena.layout)).toEqual(SOUND);
    expect(kmalloc(arena, View, wholeOf(arena))).not.toBeNull();
  },
);

test('the audit sees a packed block that lies in free room', () => {
  const arena = Arena.create({ bytes: 1 << 20 });
  kmalloc(arena, View, 3000);
  arena.layout.words[arena.layout.takenGranules] = 1;
  expect(auditPages(arena.layout).problems).toEqual([expect.stringMatching(/lie in free room/)]);
});

test('what an idle thread allocated serves another thread, at another size', () => {
  const arena = Arena.create({ bytes: 1 << 20 });
  const blocks = as(newThread(101), () => fillWith(arena, 24));
  expect(blocks.length).toBeGreaterThan(31_000);
  blocks.forEach(kfree);
  expect(kmalloc(arena, View, wholeOf(arena))).not.toBeNull();
});

test('a full arena gives null, and uses its last free block', () => {
  const arena = Arena.create({ bytes: 1 << 18 });
  const blocks = fillWith(arena, 8);
  kfree(blocks[1000]);
  expect(kmalloc(arena, View, 8).index).toBe(blocks[1000].index);
  expect([8, 5000, 2 ** 40].map((bytes) => kmalloc(arena, View, bytes))).toEqual([
    null,
    null,
    null,
  ]);
});

test.each([16, 1500, 5000])('a bad free of %i bytes throws and changes nothing', (bytes) => {
  const arena = Arena.create({ bytes: 1 << 16 });
  const block = kmalloc(arena, View, bytes);
  // The word before the inner pointer's payload looks like a header.
  block.words[block.index] = 1;
  expect(() => kfree(new View(block.words, block.index + 2))).toThrow(heapError('bad-free'));
  expect(() => kfree(View.at(new SharedArrayBuffer(8)))).toThrow(heapError('bad-free', /no arena/));
  kfree(block);
  kfree(null);
  expect(() => kfree(block)).toThrow(heapError('bad-free', /freed already/));
  expect(auditPages(arena.layout)).toEqual(SOUND);
});

test('arenas can share a buffer, and lie inside one another', () => {
  const outer = Arena.create({ bytes: 1 << 17 });
  const { byteOffset } = kmalloc(outer, View, 16_384);
  const inner = Arena.create({ buffer: outer.buffer, byteOffset, bytes: 16_384 });
  const block = kmalloc(inner, View);
  kfree(block);
  expect(kmalloc(inner, View).index).toBe(block.index);
});

test('four threads free one another’s blocks in a small arena', async () => {
  const arena = Arena.create({ bytes: 1 << 18 });
  const shelf = word(16);
  const data = { buffer: arena.buffer, shelf, turns: 60_000 };
  expect(await together('arena', Array(4).fill('swap'), data)).toEqual([0, 0, 0, 0]);
  for (const index of shelf) kfree(View.at(arena.buffer, 4 * index));
  expect(auditPages(arena.layout)).toEqual(SOUND);
  expect(kmalloc(arena, View, wholeOf(arena))).not.toBeNull();
});
