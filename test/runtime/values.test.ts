import assert from 'node:assert';
import { inspect } from 'node:util';
import { printDiffOrStringify } from '@vitest/utils/diff';
import * as K from 'krefgen';
import { bytes, copyOf, f32, mutex, ref, string, struct, u32 } from 'krefgen';
import { expect, test } from 'vitest';
import { heapError } from './support/errors.js';
import { tidyHeap } from './support/heaps.js';

const Point = struct('Point', { x: f32, tag: bytes(2) });
const Job = struct('Job', { id: u32, state: u32, title: string(8), at: Point });
const Link = struct('Link', { lock: mutex, next: ref('self') });
const EMPTY = { id: 0, state: 0, title: '', at: { x: 0, tag: new Uint8Array(2) } };

function failureOf(comparison) {
  try {
    comparison();
  } catch (error) {
    return error;
  }
  throw new Error('the comparison passed');
}

test('an unknown field is refused with the fields that there are', () => {
  using job = tidyHeap().alloc(Job);
  expect(() => (job.value.idd = 5)).toThrow('Job has no field idd; it has id, state, title, at');
  expect(() => job.value.at.y++).toThrow('Point has no field y; it has x, tag');
  expect(() => Object.assign(job.value, { id: 1, nope: 2 })).toThrow('Job has no field nope');
  expect([job.value.id, job.value.idd]).toEqual([1, undefined]);
});

test.each(['id', 'state', 'holding', 'open', 'end', 'live', 'value', 'handle'])(
  '%s cannot be set on a handle, in strict mode or out of it',
  (key) => {
    using job = tidyHeap().alloc(Job);
    const message = `cannot set ${key} on a handle to a Job: its fields are in handle.value`;
    expect(() => (job[key] = 5)).toThrow(message);
    expect(() => new Function('job', `job.${key} = 5`)(job)).toThrow(message);
    expect(job.isLive).toBe(true);
  },
);

test.each(['i8', 'u8', 'i16', 'u16', 'i32', 'u32', 'f32', 'f64'])(
  '%s takes only what converts to a number',
  (kind) => {
    using box = tidyHeap().alloc(struct('Box', { n: K[kind] }));
    box.value.n = '7';
    for (const wrong of ['abc', undefined, {}, [1, 2], () => 1, 1n, Symbol()]) {
      expect(() => (box.value.n = wrong)).toThrow(/^Box.n needs a number, not /);
    }
    expect(box.value.n).toBe(7);
    if (kind.startsWith('f')) expect(Object.assign(box.value, { n: NaN }).n).toBeNaN();
    else expect(() => (box.value.n = NaN)).toThrow('Box.n needs a number, not the number NaN');
  },
);

test.each(['i64', 'u64'])('%s takes only what converts to a bigint', (kind) => {
  using box = tidyHeap().alloc(struct('Box', { n: K[kind] }));
  box.value.n = '7';
  for (const wrong of [5, 'abc', undefined, null]) {
    expect(() => (box.value.n = wrong)).toThrow(/^Box.n needs a bigint, not /);
  }
  expect(box.value.n).toBe(7n);
});

test('a conversion that disposes the handle writes nothing', () => {
  const job = tidyHeap().alloc(Job);
  const next = { valueOf: () => job.dispose() ?? 5 };
  expect(() => (job.value.id = next)).toThrow(heapError('disposed'));
});

test.each([copyOf, (value) => value.toJSON()])('a copy outlasts its object: %#', (copy) => {
  const heap = tidyHeap();
  const job = heap.alloc(Job);
  job.value.at.tag.set([1, 2]);
  const copied = copy(job.value);
  job.dispose();
  using next = heap.alloc(Job);
  next.value.at.tag.fill(9);
  assert.deepStrictEqual(copied, { ...EMPTY, at: { x: 0, tag: new Uint8Array([1, 2]) } });
  expect(copied.at.tag.buffer.byteLength).toBe(2);
});

test('locks and references are copied and printed as descriptions', () => {
  using link = tidyHeap().alloc(Link);
  expect(structuredClone(copyOf(link.value))).toEqual({ lock: '[mutex]', next: '[ref Link]' });
  expect(inspect(link.value)).toBe("{ lock: '[mutex]', next: '[ref Link]' }");
  expect(() => copyOf(link)).toThrow(/such as handle.value/);
});

test.each([
  ['toEqual', (actual, expected) => expect(actual).toEqual(expected)],
  ['deepEqual', assert.deepEqual],
])('%s compares values by their fields', (_, compare) => {
  const heap = tidyHeap();
  using first = heap.alloc(Job);
  using second = heap.alloc(Job);
  compare(first.value, EMPTY);
  compare(first.value, second.value);
  second.value.at.tag[1] = 7;
  expect(failureOf(() => compare(first.value, second.value)).name).toBe('AssertionError');
  first.value.id = 3;
  compare({ ...EMPTY, id: 3 }, first.value);
});

test('references are equal only if they are to one object', () => {
  const heap = tidyHeap();
  using first = heap.alloc(Link);
  using second = heap.alloc(Link);
  using clone = first.clone();
  expect(first.value.next).toEqual(second.value.next);
  first.value.next.set(second);
  expect(first.value.next).not.toEqual(second.value.next);
  expect(first).toEqual(clone);
  expect(first).not.toEqual(second);
  expect(() => structuredClone(first)).toThrow(/share\(\) or transfer\(\)/);
});

test('a failed comparison is brief', () => {
  const heap = tidyHeap();
  for (const pick of [(job) => job.value, (job) => job, (job) => ({ ...job.value })]) {
    using job = heap.alloc(Job);
    const { message } = failureOf(() => assert.deepStrictEqual(pick(job), { id: 1 }));
    expect(message.split('\n').length).toBeLessThan(30);
  }
});

/** The bytes of the arrays that a walk reaches, if it reads every property of every object, as Jest's does. */
function bytesReachedFrom(root) {
  const reached = new Set([root]);
  let total = 0;
  for (const each of reached) {
    if (ArrayBuffer.isView(each)) total += each.byteLength;
    else if (each && typeof each === 'object') {
      for (let at = each; at && at !== Object.prototype; at = Object.getPrototypeOf(at)) {
        // `raw` is by design a view of the whole buffer.
        for (const key of Object.getOwnPropertyNames(at)) {
          if (key !== 'raw') reached.add(each[key]);
        }
      }
    }
  }
  return total;
}

test('nothing that a program holds leads a test runner through the whole heap', () => {
  const heap = tidyHeap();
  using job = heap.alloc(Job);
  using link = heap.alloc(Link);
  using weak = job.weak();
  using guard = link.value.lock.lock();
  const held = [heap, job, weak, guard, job.value, link.value.lock, link.value.next];
  held.push({ ...job.value.at }, K.Table.open(heap, 't', Job), K.Channel.open(heap, 'c', Job));
  for (const each of held) {
    expect(bytesReachedFrom(each)).toBeLessThan(100);
    const { message } = failureOf(() => assert.deepStrictEqual(each, null));
    expect(message).not.toMatch(/Int32Array/);
  }
  expect(failureOf(() => assert.deepStrictEqual(heap, tidyHeap())).name).toBe('AssertionError');
});

test('a test runner can print the difference between two values', () => {
  const heap = tidyHeap();
  using first = heap.alloc(Job);
  using second = heap.alloc(Job);
  second.value.at.x = 2;
  const { actual, expected } = failureOf(() => expect(first.value).toEqual(second.value));
  const printed = printDiffOrStringify(actual, expected);
  expect(printed).toMatch(/"x": 2/);
  expect(printed.split('\n').length).toBeLessThan(30);
});

test('listing or spreading a value shows the way to its fields', () => {
  using job = tidyHeap().alloc(Job);
  expect(inspect({ ...job.value }, { breakLength: Infinity })).toBe(
    "{ 'use copyOf(value) to list or spread the fields': [live Ref to a Job] }",
  );
});
