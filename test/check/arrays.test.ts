import fc from 'fast-check';
import * as c from 'krefgen/check';
import { expect, test } from 'vitest';
import { holds, sharedWords } from './verdicts.js';

const INTEGERS = ['Int8', 'Uint8', 'Int16', 'Uint16', 'Int32', 'Uint32', 'BigInt64', 'BigUint64'];
const ATOMICS = ['load', 'store', 'add', 'sub', 'and', 'or', 'xor', 'exchange', 'compareExchange'];

const operation = fc.record({
  type: fc.constantFrom(...INTEGERS, 'Float32', 'Float64', 'Uint8Clamped'),
  verb: fc.constantFrom(...ATOMICS, 'get', 'put', 'fill', 'set', 'copyWithin', 'reverse', 'view'),
  index: fc.integer({ min: -1, max: 4 }),
  value: fc.oneof(fc.integer({ min: -2, max: 2 }), fc.maxSafeInteger()),
});

function apply(buffer, { type, verb, index, value }) {
  const array = new globalThis[`${type}Array`](buffer, 8).subarray(1);
  const operand = type.startsWith('Big') ? BigInt(value) : value;
  if (verb === 'get') return [array[index], array.at(index), array.slice(index).length];
  if (verb === 'put') return (array[index] = operand);
  if (verb === 'fill') return array.fill(operand, index, 3).length;
  if (verb === 'set') return array.set(array.subarray(0, 2), index);
  if (verb === 'copyWithin') return array.copyWithin(index, 1).length;
  if (verb === 'reverse') return array.reverse() === array;
  if (verb !== 'view')
    return Atomics[verb](
      array,
      index,
      verb === 'compareExchange' ? array[index] : operand,
      operand,
    );
  const view = new DataView(buffer, 3);
  view[`set${type}`](index, operand, value % 2 === 0);
  return view[`get${type}`](index + 1);
}

/** What the operations give or throw, and the bytes that they leave. */
function transcript(operations) {
  const buffer = new SharedArrayBuffer(48);
  const results = operations.map((each) => {
    try {
      return apply(buffer, each);
    } catch (error) {
      if (!(error instanceof Error)) throw error;
      return error.name;
    }
  });
  return `${results} / ${[...new Uint8Array(buffer)]}`;
}

test('typed arrays, DataViews and Atomics behave in a scenario as they do outside', () => {
  const property = fc.property(
    fc.array(operation, { maxLength: 12, size: 'max' }),
    (operations) => {
      const { outcomes } = holds(() => c.outcome(transcript(operations)));
      expect(outcomes).toEqual([transcript(operations)]);
    },
  );
  fc.assert(property, { seed: 7, numRuns: 300 });
});

test('bytes of one word are written apart, and 64 bits at once', () => {
  const { outcomes } = holds(() => {
    const bytes = new Uint8Array(c.sharedBuffer(2));
    const wide = new BigInt64Array(c.sharedBuffer(8));
    for (const me of [0, 1]) c.spawn('thread', () => [bytes[me]++, Atomics.store(wide, 0, -1n)]);
    const seen = Atomics.load(wide, 0);
    c.atEnd(() => c.outcome(`${bytes.join()} ${seen}`));
  });
  expect(outcomes).toEqual(['1,1 -1', '1,1 0']);
});

test('a buffer from outside starts each schedule as it was, and stays so', () => {
  const outside = sharedWords(1).fill(5);
  const { outcomes } = holds(() => {
    c.spawn('other', () => Atomics.add(outside, 0, 1));
    c.outcome(Atomics.add(outside, 0, 10));
  });
  expect([outcomes, outside[0]]).toEqual([['5', '6'], 5]);
});
