import * as c from 'krefgen/check';
import { expect, test } from 'vitest';
import { compareWithEnumeration } from './compare.js';
import { holds } from './verdicts.js';

test('the reduction finds the outcomes of plain enumeration on 25 random programs', () => {
  compareWithEnumeration(4, 25);
});

/** What `read` can say of a cell that another thread sets to 1 and then to 2. */
function outcomesOf(read: (shared: c.Cell) => void) {
  return holds(() => {
    const shared = c.cell('shared');
    c.atomically(() => {
      c.spawn('reader', () => read(shared));
      c.spawn('writer', () => [1, 2].forEach(shared.set));
    });
  }).outcomes;
}

test('a waiting thread can run right after the write that frees it', () => {
  const outcomes = outcomesOf((shared) => {
    c.waitUntil(() => shared.get() !== 0);
    c.outcome(shared.get());
  });
  expect(outcomes).toEqual(['1', '2']);
});

test('what an atomic group does after a choice races too', () => {
  const outcomes = outcomesOf((shared) => {
    c.atomically(() => [c.cell('other').get(), c.choose(2), c.outcome(shared.get())]);
  });
  expect(outcomes).toEqual(['0', '1', '2']);
});

test('other threads can run as soon as such a group is over', () => {
  const outcomes = outcomesOf((shared) => {
    const first = c.atomically(() => [c.cell('other').get(), c.choose(2), shared.get()][2]);
    c.outcome(`${first}${shared.get()}`);
  });
  expect(outcomes).toEqual(['00', '01', '02', '11', '12', '22']);
});
