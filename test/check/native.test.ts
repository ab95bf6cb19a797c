// Native code beside shared memory: it is followed, or the check is refused.
import assert from 'node:assert';
import { createHash, getRandomValues } from 'node:crypto';
import { stat, writeSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import * as timers from 'node:timers';
import { inspect } from 'node:util';
import fc from 'fast-check';
import * as c from 'krefgen/check';
import { describe, expect, test, vi } from 'vitest';
import { holds, sharedWords, violation } from './verdicts.js';

const other = () => Buffer.from('aé€z');
const CALLS = {
  write: (b, i, j) => b.write('aé€z', i, j),
  'write hex': (b, i) => b.write('00ff10', i, 'hex'),
  toString: (b, i, j) => b.toString('latin1', i, j),
  fill: (b, i, j) => b.fill('ab', i, j) === b,
  'fill from itself': (b, i) => b.fill(Buffer.from(b.subarray(1, 3)), i).length,
  'copy within': (b, i, j) => b.copy(b, i, j),
  'copy in': (b, i, j) => other().copy(b, i, j),
  'copy out': (b, i, j, out = other()) => [b.copy(out, 1, i, j), out],
  compare: (b, i, j) => [b.compare(other(), 0, 2, i, j), other().compare(b, i, j)],
  equals: (b, i) => [b.equals(b), other().equals(b.subarray(i)), Buffer.compare(b, other())],
  indexOf: (b, i, j) => [b.indexOf('b', i), b.indexOf(97, j), b.lastIndexOf(0, j), b.includes(98)],
  numbers: (b, i, j) => [b.writeInt32BE(-2, i), b.readUInt16LE(j), b.writeDoubleLE(1.5, j)],
  'any width': (b, i, j) => [
    b.writeIntBE(-2, i ?? 0, j),
    b.readUIntLE(i ?? 0, 3),
    b.readFloatBE(j),
  ],
  inspect: (b) => inspect(b),
  bigints: (b, i) => [b.writeBigInt64LE(-3n, i), b.readBigUInt64BE(i)],
  swap: (b, i, j) => b.subarray(i, j).swap16().length,
  slice: (b, i, j) => [Buffer.isBuffer(b.slice(i, j).fill(7)), ArrayBuffer.isView(b)],
  statics: (b, i) => [Buffer.concat([b, b]), Buffer.byteLength(b), Buffer.copyBytesFrom(b, i, 2)],
  json: (b) => JSON.stringify(b),
  encodeInto: (b, i, j) => Object.values(new TextEncoder().encodeInto('aé€z', b.subarray(i, j))),
  decode: (b, i) =>
    [b.subarray(i), b.buffer, new DataView(b.buffer, 3)].map((from) =>
      new TextDecoder().decode(from),
    ),
  callbacks: (b) => new Uint8Array(b.buffer).map((byte, at, all) => (all[at + 1] = byte + 1)),
  'slice of the buffer': (b, i, j) => new Uint8Array(b.buffer.slice(i, j)),
};

function transcript(calls) {
  const shared = new SharedArrayBuffer(16);
  const buffer = Buffer.from(shared, 2, 12);
  const results = calls.map(([name, i, j]) => {
    try {
      return `${name}: ${CALLS[name](buffer, i, j)}`;
    } catch (error) {
      if (!(error instanceof Error)) throw error;
      return `${name}: ${error.name}`;
    }
  });
  return `${results.join('\n')}\n${[...new Uint8Array(shared)]}`;
}

test('Buffer, TextEncoder and TextDecoder behave in a scenario as they do outside', () => {
  const index = fc.option(fc.integer({ min: -1, max: 13 }), { nil: undefined });
  const call = fc.tuple(fc.constantFrom(...Object.keys(CALLS)), index, index);
  const property = fc.property(fc.array(call, { maxLength: 8, size: 'max' }), (calls) => {
    expect(holds(() => c.outcome(transcript(calls))).outcomes).toEqual([transcript(calls)]);
  });
  fc.assert(property, { seed: 3, numRuns: 150 });
});

/** `read` gives two bytes that another thread sets one after the other. */
const torn = (read) => () => {
  const shared = new SharedArrayBuffer(2);
  const bytes = new Uint8Array(shared);
  c.spawn('writer', () => void bytes.fill(65));
  const [first, second] = read(shared, bytes) ?? [];
  expect(first).toBe(second);
};

test.each([
  ['Buffer', (shared) => Buffer.from(shared).toString()],
  ['TextDecoder', (shared) => new TextDecoder().decode(shared)],
  ["a view's constructor", (shared, bytes) => new bytes.constructor(bytes.buffer)],
  ['a slice of the buffer', (shared) => new Uint8Array(shared.slice())],
  ['property descriptors', (_, bytes) => Object.values({ ...bytes })],
  [
    "a subclass's getter",
    (shared) =>
      new (class extends Uint8Array {
        get both() {
          return [this[0], this[1]];
        }
      })(shared).both,
  ],
])('a torn read through %s is found', (_, read) => {
  expect(violation('assertion', torn(read)).message).toMatch(/expected .* to be/);
});

function refusal(scenario) {
  try {
    return c.formatResult(c.check(scenario));
  } catch (error) {
    expect(error).toBeInstanceOf(c.CheckError);
    return `refused: ${error.message}`;
  }
}

describe('what cannot be followed is refused', () => {
  const early = { Uint8Array, DataView, from: Buffer.from, load: Atomics.load };
  class Early extends Uint8Array {}
  const swallow = (body) => {
    try {
      body();
    } catch {
      // The refusal must outlast this.
    }
  };

  test.each([
    ['a constructor from before', (shared) => new early.Uint8Array(shared)],
    ['the same, caught', (shared) => swallow(() => new early.Uint8Array(shared))],
    ['a subclass from before', (shared) => new Early(shared)],
    ['DataView from before', (shared) => new early.DataView(shared)],
    ['Buffer.from from before', (shared) => early.from(shared)],
    ['Atomics.load from before', (_, bytes) => early.load(bytes, 0)],
    ['a borrowed method', (_, bytes) => Uint8Array.prototype.slice.call(bytes)],
    ['structuredClone', (shared) => structuredClone({ shared })],
    ['a hash', (_, bytes) => createHash('sha1').update(bytes)],
    ['random bytes', (_, bytes) => getRandomValues(bytes)],
    ['a file', (_, bytes) => writeSync(1, bytes)],
    ['StringDecoder', (_, bytes) => new StringDecoder().write(bytes)],
    ['WebAssembly', (_, bytes) => new WebAssembly.Module(bytes)],
    ['assert.deepEqual', (_, bytes) => assert.deepEqual([bytes], [new Uint8Array(2)])],
    ['a shared Memory', () => new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true })],
    ['growing', () => new SharedArrayBuffer(8, { maxByteLength: 16 }).grow(16)],
  ])('%s', (_, read) => {
    expect(refusal(torn(read))).toMatch(/^refused: the checker cannot follow/);
  });

  test.each([
    ['setTimeout', (later) => setTimeout(later)],
    ['setInterval', (later) => setInterval(later)],
    ['setImmediate', (later) => setImmediate(later)],
    ['nextTick', (later) => process.nextTick(later)],
    ['queueMicrotask', (later) => queueMicrotask(later)],
    ['a Promise', (later) => Promise.resolve().then(later)],
    ['a Promise', (later) => (async () => later(await null))()],
    ['an asynchronous Timeout', (later) => timers.setTimeout(later)],
    ['an asynchronous FSREQCALLBACK', () => stat('.', () => {})],
  ])('work left to %s', async (what, defer) => {
    expect(refusal(torn((_, bytes) => void defer(() => bytes[0])))).toMatch(
      new RegExp(`^refused: .* must be synchronous, but one uses ${what} at native.test.ts:\\d+`),
    );
    // What was deferred must not fail the run afterwards.
    await new Promise((resolve) => setTimeout(resolve, 5));
  });

  test('a search for races that saw no access', () => {
    const outside = sharedWords(1);
    const scenario = () => ['a', 'b'].forEach((name) => c.spawn(name, () => void (outside[0] = 1)));
    expect(() => c.check(scenario, { races: true })).toThrow(/no race could have been found/);
  });

  test('a plain read through an array from outside, which is left as it was', () => {
    const outside = sharedWords(2);
    const scenario = () => {
      c.spawn('writer', () => [0, 1].forEach((word) => Atomics.store(outside, word, 1)));
      expect(outside[0]).toBe(outside[1]);
    };
    expect(refusal(scenario)).toMatch(/^refused: .*a view that was made outside the scenario/);
    expect([...outside]).toEqual([0, 0]);
  });
});

test("the program's own TypeErrors are violations", () => {
  for (const slip of [() => null.buffer, () => Buffer.from(5), () => Buffer.concat([null])]) {
    violation('assertion', slip);
  }
});

test('printing, and a timer that is cleared, are no deferred work', () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => process.nextTick(() => {}));
  holds(() => [console.log('step'), clearTimeout(setTimeout(() => {}, 1000))]);
  expect(log).toHaveBeenCalledWith('step');
  log.mockRestore();
});

test('all that is replaced is put back', () => {
  const owners = [Buffer, Buffer.prototype, DataView.prototype, console, process.stdout, Atomics];
  const functions = () =>
    [globalThis, ...owners].flatMap((owner) =>
      Object.values(Object.getOwnPropertyDescriptors(owner))
        .map(({ value }) => value)
        .filter((value) => typeof value === 'function'),
    );
  // Node defines some globals on first use.
  holds(() => {});
  const before = functions();
  refusal(() => void setTimeout(() => {}));
  const after = functions();
  expect(after.length).toBe(before.length);
  expect(after.filter((each, at) => each !== before[at])).toEqual([]);
});
