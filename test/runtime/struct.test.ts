import { inspect } from 'node:util';
import fc from 'fast-check';
import * as K from 'krefgen';
import { array, bool, bytes, f32, f64, mutex, ref, string, struct, u8, u32 } from 'krefgen';
import { expect, test } from 'vitest';
import { heapError } from './support/errors.js';
import { tidyHeap } from './support/heaps.js';

const SAMPLES = {
  i8: -128,
  u8: 255,
  i16: -32768,
  u16: 65535,
  i32: -(2 ** 31),
  u32: 2 ** 32 - 1,
  f32: Math.fround(-0.1),
  f64: Math.PI,
  i64: -(2n ** 63n),
  u64: 2n ** 64n - 1n,
  bool: true,
};

test('fields of any mix start at zero and keep their own values', () => {
  const heap = tidyHeap({ debug: true });
  const kinds = fc.array(fc.constantFrom(...Object.keys(SAMPLES)), { minLength: 1, maxLength: 12 });
  const property = fc.property(kinds, (kinds) => {
    const type = struct('Mix', Object.fromEntries(kinds.map((kind, at) => [`f${at}`, K[kind]])));
    using handle = heap.alloc(type);
    kinds.forEach((kind, at) => {
      expect(Number(handle.value[`f${at}`])).toBe(0);
      handle.value[`f${at}`] = SAMPLES[kind];
    });
    expect(Object.values(handle.value.toJSON())).toEqual(kinds.map((kind) => SAMPLES[kind]));
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('fields lie as in C', () => {
  const Packet = struct('Packet', { flag: u8, size: u32, tail: u8, time: f64 });
  expect(['flag', 'size', 'tail', 'time'].map((key) => Packet.offsetOf(key))).toEqual([
    0, 4, 8, 16,
  ]);
  expect(Packet.size).toBe(24);
});

test('arrays are views of the heap, not copies', () => {
  const heap = tidyHeap();
  const Sample = struct('Sample', { tag: bytes(3), weights: array(f32, 4) });
  using handle = heap.alloc(Sample);
  handle.value.weights[3] = 1.5;
  const start = handle.byteOffset + Sample.offsetOf('weights');
  expect(new Float32Array(heap.buffer, start, 4)[3]).toBe(1.5);
  expect(handle.value.tag).toEqual(new Uint8Array(3));
  expect(() => (handle.value.tag = new Uint8Array(3))).toThrow(/Sample.tag cannot be assigned/);
});

test.each([0, 1, 1000, 100_000])('a length of %i can be chosen at allocation', (length) => {
  const heap = tidyHeap();
  const Tensor = struct('Tensor', { data: array(f64), rank: u8 });
  for (let turn = 0; turn < 2; turn++) {
    using tensor = heap.alloc(Tensor, { length });
    const { data } = tensor.value;
    expect([data.length, data.some(Boolean)]).toEqual([length, false]);
    tensor.value.rank = 3;
    data.fill(-1);
    expect(tensor.value.rank).toBe(3);
  }
});

test('a length that is missing, needless, wrong or too great is refused', () => {
  const heap = tidyHeap();
  const Open = struct('Open', { data: array(f64) });
  expect(() => heap.alloc(Open)).toThrow('Open needs { length }');
  expect(() => heap.alloc(struct('Shut', { id: u32 }), { length: 1 })).toThrow(/no field to take/);
  for (const length of [-1, 1.5, NaN, '3']) {
    expect(() => heap.alloc(Open, { length })).toThrow(/length must be an integer/);
  }
  expect(() => heap.alloc(Open, { length: 2 ** 32 - 1 })).toThrow(heapError('full'));
});

test('strings are UTF-8, and one that does not fit changes nothing', () => {
  using note = tidyHeap().alloc(struct('Note', { title: string(7), body: string() }), {
    length: 3,
  });
  const { value } = note;
  expect(value.title).toBe('');
  for (const text of ['\ufeff😀', 'a\0b', 'é']) {
    value.title = text;
    expect(value.title).toBe(text);
  }
  expect(() => (value.title = '😀😀')).toThrow('Note.title holds 7 bytes of UTF-8, not 8');
  expect(() => (value.title = 7)).toThrow('Note.title needs a string');
  expect(() => (value.body = 'four')).toThrow(/holds 3 bytes/);
  value.body = 'abc';
  expect(JSON.stringify(value)).toBe('{"title":"é","body":"abc"}');
});

test('nested structs lie in place, and end with the handle', () => {
  const Point = struct('Point', { x: f32, y: f32 });
  const Box = struct('Box', { open: bool, edge: struct('Edge', { from: Point, to: Point }) });
  const box = tidyHeap().alloc(Box);
  const { to } = box.value.edge;
  to.y = 2;
  expect(inspect(box.value.edge)).toBe('{ from: { x: 0, y: 0 }, to: { x: 0, y: 2 } }');
  box.dispose();
  expect(() => to.y).toThrow(heapError('disposed'));
  expect([inspect(box), inspect(to)]).toEqual(['[disposed Ref to a Box]', '[closed Point]']);
});

test.each([
  [() => struct('', {}), /needs a name/],
  [() => struct('A', { x: 'u32' }), /A.x is not a field type/],
  [() => struct('A', { x: bytes }), /A.x is not a field type/],
  [() => struct('A', { x: undefined }), /A.x is not a field type/],
  [() => struct('A', { $base: u32 }), /reserved name/],
  [() => struct('A', { x: bytes(), y: string() }), /only one field with no length/],
  [() => struct('A', { x: struct('B', { y: bytes() }) }), /cannot hold a B in place/],
  [() => struct('A', { x: struct('B', {}, { release() {} }) }), /cannot hold a B in place/],
  [() => struct('A', {}, { release: 1 }), /must be a function/],
  [() => bytes(-1), /must be an integer/],
  [() => array(mutex, 2), /needs a number type/],
  [() => ref(undefined), /needs a struct/],
  [() => tidyHeap().alloc({}), /made by struct/],
])('a bad definition is refused: %s', (define, message) => {
  expect(define).toThrow(message);
});

test('only a float takes an infinity', () => {
  const integers = { i8: K.i8, u8, i16: K.i16, u16: K.u16, i32: K.i32, u32 };
  using box = tidyHeap().alloc(struct('Box', { ...integers, f32, f64 }));
  for (const infinity of [Infinity, -Infinity, 'Infinity']) {
    for (const key in integers) {
      box.value[key] = 2 ** 40 + 7.5;
      expect(() => (box.value[key] = infinity)).toThrow(
        `Box.${key} needs a finite number, not ${infinity}`,
      );
      expect(box.value[key]).toBe(7);
    }
    Object.assign(box.value, { f32: infinity, f64: infinity });
    expect([box.value.f32, box.value.f64]).toEqual([Number(infinity), Number(infinity)]);
  }
});
