import { execFileSync } from 'node:child_process';
import { bytes, f64, Heap, ref, reportHeap, string, struct, u8, u32, verifyHeap } from 'krefgen';
import { Arena, kfree, kmalloc, View } from 'krefgen/runtime';
import { expect, onTestFinished, test, vi } from 'vitest';
import { heapError } from './support/errors.js';
import { disposeAll, fill, tidyHeap, tracked, WHOLE } from './support/heaps.js';

const Small = struct('Small', { id: u32 });
const Blob = struct('Blob', { data: bytes() });

test('a full heap throws, stays usable, and then serves one block of nearly its whole size', () => {
  const heap = tidyHeap();
  heap.alloc(Blob, { length: 0 }).dispose();
  const handles = fill(heap, Small);
  expect(() => heap.alloc(Small)).toThrow(heapError('full', /1048576 bytes is full.*Small/));
  expect(heap.stats().live).toBe(handles.length);
  // What could be allocated can be sent and adopted.
  handles.push(heap.adopt(Small, handles.pop().transfer()));
  handles.pop().dispose();
  handles.push(heap.alloc(Small));
  disposeAll(handles);
  heap.alloc(Blob, { length: heap.stats().capacityBytes - 2 * 4096 - 16 }).dispose();
});

test('a heap can lie in part of a shared WebAssembly.Memory that grows', () => {
  const memory = new WebAssembly.Memory({ initial: 4, maximum: 8, shared: true });
  new Uint8Array(memory.buffer).fill(0xee);
  const heap = tidyHeap({ buffer: memory, byteOffset: 65_544, bytes: 100_000 });
  const handles = fill(heap, Small);
  handles[0].value.id = 7;
  const ticket = handles[0].transfer();
  disposeAll(handles);
  memory.grow(1);
  using adopted = Heap.attach(memory, 65_544).adopt(Small, ticket);
  expect(adopted.value.id).toBe(7);
  const outside = [
    new Uint8Array(memory.buffer, 0, 65_544),
    new Uint8Array(memory.buffer, 165_544, 90_000),
  ];
  expect(outside.map((part) => part.every((byte) => byte === 0xee))).toEqual([true, true]);
});

test('offsets work up to 4 GiB', () => {
  // Small blocks come from the top, and pages that are not touched cost nothing.
  const heap = tidyHeap({ bytes: 2 ** 32 });
  const High = struct('High', {
    byte: u8,
    real: f64,
    name: string(4),
    data: bytes(2),
    next: ref('self'),
  });
  using first = heap.alloc(High);
  using second = heap.adopt(High, heap.alloc(High).transfer());
  using weak = second.weak();
  Object.assign(second.value, { byte: 1, real: 0.5, name: 'high' }).data[1] = 2;
  first.value.next.set(second);
  using found = first.value.next.get();
  using upgraded = weak.upgrade();
  expect(upgraded.byteOffset).toBeGreaterThan(2 ** 32 - 2 ** 20);
  const { byte, real, name, data } = found.value;
  expect([byte, real, name, [...data]]).toEqual([1, 0.5, 'high', [0, 2]]);
  expect(new Uint8Array(heap.buffer)[found.byteOffset]).toBe(1);
});

test.each([
  [undefined, /expected options/],
  [new SharedArrayBuffer(1 << 16), /expected options/],
  [{ size: 1 << 16 }, /expected options/],
  [{ bytes: -1 }, /bytes must be an integer/],
  [{ bytes: 2 ** 32 + 8 }, /from 1 to 4294967296/],
  [{ bytes: 100 }, /too few/],
  [{ bytes: 1 << 20, threads: 0 }, /threads must be/],
  [{ buffer: new ArrayBuffer(1 << 16) }, /expected a SharedArrayBuffer/],
  [{ buffer: new Uint8Array(new SharedArrayBuffer(1 << 16)) }, /expected a SharedArrayBuffer/],
  [{ buffer: new WebAssembly.Memory({ initial: 1 }) }, /shared WebAssembly.Memory/],
  [{ buffer: new SharedArrayBuffer(1 << 16), byteOffset: 4 }, /multiple of 8/],
  [{ buffer: new SharedArrayBuffer(1 << 16), byteOffset: 8, bytes: 1 << 16 }, /to 65528/],
])('bad options are refused: %#', (options, message) => {
  expect(() => Heap.create(options)).toThrow(message);
});

test('a size need not be round', () => {
  using handle = tidyHeap({ bytes: 100_001 }).alloc(Small);
  expect(handle.value.id).toBe(0);
});

test('attach refuses what is not a heap of this format', () => {
  const { buffer } = Heap.create({ bytes: 1 << 16 });
  expect(() => Heap.attach(buffer, 8)).toThrow(heapError('not-a-heap', /no heap/));
  expect(() => Heap.attach(Arena.create({ bytes: 4096 }).buffer)).toThrow(
    heapError('not-a-heap', /Arena/),
  );
  new Int32Array(buffer)[1] = 1;
  expect(() => Heap.attach(buffer)).toThrow(heapError('not-a-heap', /format 1, not 2/));
});

test('without SharedArrayBuffer, create names the two headers', () => {
  vi.stubGlobal('SharedArrayBuffer', undefined);
  onTestFinished(() => void vi.unstubAllGlobals());
  const headers = /Opener-Policy: same-origin.*Embedder-Policy: require-corp/;
  expect(() => Heap.create({ bytes: 1 << 20 })).toThrow(heapError('not-isolated', headers));
});

test('a thread has one slot however often it attaches, and can leave and come back', () => {
  const heap = tidyHeap({ threads: 1 });
  const handle = Heap.attach(structuredClone(heap.buffer)).alloc(Small);
  expect(() => heap.detach()).toThrow(heapError('busy', /live handles/));
  handle.dispose();
  heap.detach();
  expect(heap.stats().threads).toBe(0);
  heap.alloc(Small).dispose();
  kfree(kmalloc(heap.arena, View));
  expect(heap.stats().threads).toBe(1);
});

test('a Heap that is collected costs no slot and pins no buffer', () => {
  const program = `
    import { Heap, struct } from 'krefgen';
    const Item = struct('Item', {});
    const collect = async () => { await new Promise(setImmediate); gc(); };
    const use = (heap, leak) => Array.from({ length: 100 }, () => heap.alloc(Item)).slice(leak).forEach((each) => each.dispose());
    const buffer = structuredClone(Heap.create({ bytes: 1 << 16, threads: 1 }).buffer);
    let last;
    for (let turn = 0; turn < 30; turn++) {
      await collect();
      last = new WeakRef(structuredClone(buffer));
      use(Heap.attach(last.deref()), 1);
    }
    await collect();
    console.log(last.deref(), Heap.attach(buffer).stats().live);`;
  const flags = ['--expose-gc', '--input-type=module', '-e', program];
  expect(execFileSync(process.execPath, flags, { encoding: 'utf8' })).toBe('undefined 30\n');
});

test('the report gives live objects by type, holder and place of allocation', () => {
  const heap = tidyHeap({ debug: true });
  const { Item } = tracked({ next: ref('self') });
  const [first, second] = Array.from({ length: 2 }, function makeItem() {
    return heap.alloc(Item);
  });
  first.value.next.set(second);
  const ticket = second.transfer({ to: 900 });
  const me = `thread ${heap.threadId}`;
  const report = reportHeap(heap);
  const [site] = Object.keys(report.types[0].sites);
  expect(site).toMatch(/^makeItem .*heap\.test\.ts:\d+/);
  const holders = { [me]: 1, [`a ticket from ${me} to thread 900`]: 1, 'a field of Item': 1 };
  expect(structuredClone(report)).toEqual({
    live: 2,
    types: [{ type: 'Item', count: 2, bytes: 48, holders, sites: { [site]: 2 } }],
  });
  expect(String(report)).toContain(`Item: 2, 48 bytes\n    1 held by ${me}\n`);
  heap.revoke(ticket);
  first.dispose();
});

test.each([16, 50_000])('a debug heap poisons %i freed bytes', (length) => {
  const handle = tidyHeap({ debug: true }).alloc(Blob, { length });
  const { data } = handle.value;
  handle.dispose();
  expect(new Set(data)).toEqual(new Set([0x6b]));
});

test('the integrity walk sees a wrong count, a leak and a broken free list', () => {
  const heap = Heap.create({ bytes: 1 << 16 });
  const words = new Int32Array(heap.buffer);
  const [held, freed] = [heap.alloc(Small), heap.alloc(Small)];
  const [count, link] = [held, freed].map((handle) => handle.byteOffset / 4 - 1);
  freed.dispose();
  expect(verifyHeap(heap)).toEqual(WHOLE);
  words[count] = 2;
  expect(verifyHeap(heap)).toEqual({ ...WHOLE, leakedObjects: 1 });
  words[count] = 0;
  words[link] = count - 1;
  expect(verifyHeap(heap).problems).toEqual([
    expect.stringMatching(/not a free block/),
    expect.stringMatching(/a count of 0 with 1 holders/),
  ]);
});
