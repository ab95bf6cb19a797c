import { test } from 'vitest';
import { compareWithEnumeration } from '../check/compare.js';
import { compareWithVectorClocks } from '../check/vector-clocks.js';

test('the reduction finds the outcomes of plain enumeration on 400 random programs', () => {
  console.log(compareWithEnumeration(2024, 400));
});

test('the search finds the races that vector clocks find in 400 random programs', () => {
  compareWithVectorClocks(2024, 400);
});
