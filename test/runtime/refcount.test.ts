import { Kref, kref_init, kref_read } from 'krefgen/kref';
import * as R from 'krefgen/runtime';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { failure } from './support/errors.js';
import { together } from './support/threads.js';

const INT_MAX = 2 ** 31 - 1;
const SATURATED = 0xc0000000;

function countAt(value) {
  const count = R.Refcount.at(new SharedArrayBuffer(8));
  R.refcount_set(count, value);
  return count;
}

describe.each([
  ['refcount_inc', 0, 'get-on-zero', undefined],
  ['refcount_inc', INT_MAX, 'overflow', undefined],
  ['refcount_inc', SATURATED, 'overflow', undefined],
  ['refcount_inc', 2 ** 32 - 1, 'overflow', undefined],
  ['refcount_inc_not_zero', INT_MAX, 'overflow', true],
  ['refcount_inc_not_zero', SATURATED, 'overflow', true],
  ['refcount_dec_and_test', 0, 'underflow', false],
  ['refcount_dec_and_test', INT_MAX + 1, 'underflow', false],
  ['refcount_dec_and_test', SATURATED, 'underflow', false],
  ['refcount_dec', 1, 'decrement-to-zero', undefined],
])('%s at %i', (name, start, kind, result) => {
  test(`throws ${kind} and pins the count`, () => {
    const count = countAt(start);
    expect(() => R[name](count)).toThrow(failure('RefcountError', kind));
    expect(R.refcount_read(count)).toBe(SATURATED);
  });

  test('warns and goes on under a handler', () => {
    const handler = vi.fn();
    R.setRefcountHandler(handler);
    onTestFinished(() => void R.setRefcountHandler(undefined));
    const count = countAt(start);
    expect(R[name](count)).toBe(result);
    expect(handler.mock.calls).toEqual([[failure('RefcountError', kind)]]);
    expect(R.refcount_read(count)).toBe(SATURATED);
  });
});

test('adding a negative number unless zero pins a count of zero, as in the kernel', () => {
  const count = countAt(0);
  expect(() => R.refcount_add_not_zero(-1, count)).toThrow(failure('RefcountError', 'overflow'));
  expect(R.refcount_read(count)).toBe(SATURATED);
});

test('the largest count is reached and left with no complaint', () => {
  const count = countAt(INT_MAX - 1);
  R.refcount_inc(count);
  expect(R.refcount_read(count)).toBe(INT_MAX);
  expect(R.refcount_dec_and_test(count)).toBe(false);
});

test('a locked decrement leaves the lock alone unless the count may reach zero', () => {
  const count = countAt(2);
  const mutex = R.Mutex.at(count.buffer, 4);
  // Taking the mutex now would throw, since this thread holds it.
  R.mutex_lock(mutex);
  expect(R.refcount_dec_and_mutex_lock(count, mutex)).toBe(false);
  R.mutex_unlock(mutex);
  expect(R.refcount_dec_and_mutex_lock(count, mutex)).toBe(true);
  expect(R.mutex_is_locked(mutex)).toBe(true);
});

test('four threads release each of 100,000 counts exactly once', async () => {
  const buffer = new SharedArrayBuffer(400_000);
  const counts = new Int32Array(buffer).fill(4);
  const released = await together('counting', Array(4).fill('putAll'), { buffer });
  expect(released.reduce((a, b) => a + b)).toBe(100_000);
  expect(counts.every((count) => count === 0)).toBe(true);
});

test.each(['mutex', 'spinlock'])('a put under a %s never races a lookup', async (kind) => {
  const buffer = new SharedArrayBuffer(12);
  const kref = Kref.at(buffer, 4);
  kref_init(kref);
  const data = { buffer, kind, turns: 50_000 };
  const tallies = await together('counting', Array(3).fill('lookUpAndPut'), data);
  const total = (key) => tallies.reduce((sum, tally) => sum + tally[key], 0);
  expect(total('made')).toBeGreaterThan(0);
  expect(total('released')).toBe(total('made'));
  expect(kref_read(kref)).toBe(0);
});
