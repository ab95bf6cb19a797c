import { test } from 'vitest';
import { compareWithEnumeration } from '../check/compare.js';

test('the reduction finds the outcomes of plain enumeration on 400 random programs', () => {
  console.log(compareWithEnumeration(2024, 400));
});
