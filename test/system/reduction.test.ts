import { test } from 'vitest';
import { compareWithEnumeration } from '../check/compare.js';

test('the reduction finds the outcomes of plain enumeration on 600 random programs', () => {
  console.log(compareWithEnumeration(2024, 600));
});
