import { test } from 'vitest';
import { compareWithEnumeration } from './compare.js';

test('the reduction finds the outcomes of plain enumeration on 50 random programs', () => {
  compareWithEnumeration(4, 50);
});
