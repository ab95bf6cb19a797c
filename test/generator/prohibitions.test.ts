import { expect, test } from 'vitest';
import { describeProhibition } from '../../generator/spec/describe.js';
import { load } from './support.js';

const CHECK = 'the result of pin_put must be checked';
const NULL = 'the done argument of pin_put must not be NULL';

test.each([
  ['You have to check the result.', [CHECK]],
  ['Never ignore the return value.', [CHECK]],
  ['It is illegal to call this, even once, without checking its result.', [CHECK]],
  ['You do not have to check the result.', []],
  ['You need not always check the result.', []],
  ['It never fails, so you may ignore the result.', []],
  ['The callback is required.', [NULL]],
  ['It is an error to pass NULL.', [NULL]],
  ['No callback is required.', []],
  ['It is never an error to pass NULL.', []],
  ['The result cannot be NULL.', []],
  ['The callback must not be NULL, unless other references remain.', []],
])('%j forbids %j', async (text, expected) => {
  const header = `/** Drop a reference. ${text} */\nint pin_put(struct pin *p, void (*done)(struct pin *p));\n`;
  const { spec } = await load({ 'pin.h': header });
  expect(spec.prohibitions.map(describeProhibition)).toEqual(expected);
});
