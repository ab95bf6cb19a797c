// The tests of what happens to a count that is misused.
import { noticesZero } from '../../spec/contract.js';
import { INT_MAX, type Check } from './check.js';
import { given } from './fixture.js';
import type { Subject } from './subject.js';

/** With `ownWarnings`, the module's warnings have no particular kind. */
export function saturationChecks(subject: Subject, ownWarnings: boolean): Check[] {
  const { effect, lock, callback, result, fn } = subject;
  const call = subject.call();
  // Under a handler the call goes on, and must not take the misuse for the last reference.
  const goesOn =
    result?.when === 'zero' ? subject.expectResult(call, result.otherwise).slice(0, -1) : call;
  const unreleased = callback ? ['expect(atomic_read(zeros)).toBe(0);'] : [];
  const pinned = (end: string): string => `expect(atomic_read(count) >>> 0).toBe(${end});`;
  const misuse = (what: string, start: string, usualKind: string, end = 'SATURATED'): Check => {
    const kind = ownWarnings ? 'warning' : usualKind;
    const lines = [
      `expect(() => ${call}).toThrow(misuse('${kind}'));`,
      pinned(end),
      `atomic_set(count, ${start});`,
      `expect(warningsOf(() => ${goesOn})).toEqual(['${kind}']);`,
      pinned(end),
    ];
    return [what, given(subject, start, [...lines, ...unreleased])];
  };
  if (effect.kind === 'increment') {
    return [
      misuse('pins a count that overflows, and warns', String(INT_MAX), 'overflow'),
      misuse('keeps a pinned count pinned', 'SATURATED', 'overflow'),
      ...(effect.unless === 0
        ? []
        : [misuse('pins a count that was 0, and warns', '0', 'get-on-zero')]),
    ];
  }
  if (effect.kind !== 'decrement' || effect.onlyIf) return [];
  if (lock || effect.unless) {
    const stays = [
      ...subject.statement(),
      pinned('SATURATED'),
      'expect(atomic_read(zeros)).toBe(0);',
    ];
    return [
      misuse('warns of a count that was 0', '0', 'underflow', '0'),
      ['keeps a pinned count pinned', given(subject, 'SATURATED', stays)],
    ];
  }
  const kind =
    noticesZero(fn.promise.contract) || effect.by !== 1 ? 'underflow' : 'decrement-to-zero';
  return [
    misuse('pins a count that underflows, and warns', '0', kind),
    misuse('keeps a pinned count pinned', 'SATURATED', kind),
  ];
}
