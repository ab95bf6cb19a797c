// The tests of a result that is the object or a count.
import type { Returns } from '../../spec/contract.js';
import { describeClause } from '../../spec/describe.js';
import { racing, type Check } from './check.js';
import { given } from './fixture.js';
import type { Subject } from './subject.js';

function objectChecks(clause: Returns, subject: Subject): Check[] {
  const { effect, fn } = subject;
  const same = [`expect(${subject.call()}?.byteOffset).toBe(counter.byteOffset);`];
  const start = effect.kind === 'set' ? '0' : subject.worth(0, 1);
  const checks: Check[] = [[describeClause(clause), given(subject, start, same)]];
  if (!('unless' in effect) || (effect.unlessAssumed && fn.builtFrom === 'body')) return checks;
  const none = [`expect(${subject.call()}).toBeNull();`];
  return [...checks, ['returns null if the count is 0', given(subject, '0', none)]];
}

function countChecks(clause: Returns, subject: Subject): Check[] {
  const isUp = subject.effect.kind === 'increment';
  // A get starts from one reference, and the puts end at none.
  const level = (calls: number): string => subject.worth(isUp ? calls : 2 - calls, Number(isUp));
  const results = (clause.what === 'new-count' ? [1, 2] : [0, 1]).map(level);
  const lines = results.map((result) => `expect(${subject.call()}).toBe(${result});`);
  const checks: Check[] = [[describeClause(clause), given(subject, level(0), lines)]];
  if (!subject.isAtomic) return checks;
  const call = [`atomic_fetch_add(${subject.call()}, winners);`];
  const ending = [
    `expect(atomic_read(winners), 'the sum of the results').toBe(${results.join(' + ')});`,
  ];
  const race = racing(subject, level(0), { first: call, second: call }, ending);
  return [...checks, ['returns its own count to each of two threads', race]];
}

export function returnedChecks(clause: Returns, subject: Subject): Check[] {
  return (clause.what === 'object' ? objectChecks : countChecks)(clause, subject);
}
