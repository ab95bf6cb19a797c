// The tests of what a function does to the count. Every expected value comes from the contract.
import { noticesZero } from '../../spec/contract.js';
import { describeClause } from '../../spec/describe.js';
import { indent } from '../../ir/names.js';
import { counts, endsAt, INT_MAX, racing, TWO_CALLS, type Check } from './check.js';
import type { Subject } from './subject.js';

export function effectChecks({ effect, amount: n, fn }: Subject): Check[] {
  const title = describeClause(effect);
  if (effect.kind === 'set')
    return [
      [
        title,
        counts([
          [0, n],
          [7, n],
          [-1, n],
        ]),
      ],
    ];
  if (effect.kind === 'read') {
    const { returns } = fn.signature;
    const expected =
      returns.kind === 'bool'
        ? 'start !== 0'
        : returns.kind === 'int' && returns.signed
          ? 'start | 0'
          : 'start';
    const lines = [
      'const { count, call } = withCount(start);',
      `expect(call()).toBe(${expected});`,
      'expect(atomic_read(count)).toBe(start | 0);',
    ];
    return [
      [title, [`for (const start of [0, 1, 2, ${INT_MAX}, SATURATED]) {`, ...indent(lines), '}']],
    ];
  }
  if (effect.kind === 'increment') {
    const checks: Check[] = [
      [
        title,
        counts([
          [1, 1 + n],
          [2, 2 + n],
          [INT_MAX - n, INT_MAX],
          ...(effect.unless === 0 ? [[0, 0] as [number, number]] : []),
        ]),
      ],
      ['loses no increment to another thread', racing(1, TWO_CALLS, [endsAt(1 + 2 * n)])],
    ];
    if (effect.unless === undefined) return checks;
    const lastPut = ['if (atomic_fetch_sub(1, subject.count) === 1) atomic_set(subject.zeros, 1);'];
    const ending = [endsAt(`atomic_read(subject.zeros) === 1 ? 0 : ${n}`)];
    return [
      ...checks,
      [
        'never revives a count that another thread took to 0',
        racing(1, { get: ['subject.call();'], put: lastPut }, ending),
      ],
    ];
  }
  const [pairs, start, end]: [[number, number][], number, number] = effect.onlyIf
    ? [
        [
          [1, 0],
          [2, 2],
          [0, 0],
        ],
        1,
        0,
      ]
    : effect.unless
      ? [
          [
            [1, 1],
            [2, 1],
            [INT_MAX, INT_MAX - 1],
          ],
          2,
          1,
        ]
      : [
          [
            [n + 1, 1],
            [INT_MAX, INT_MAX - n],
            ...(noticesZero(fn.promise.contract) ? [[n, 0] as [number, number]] : []),
          ],
          2 * n + 1,
          1,
        ];
  return [
    [title, counts(pairs)],
    ['loses no decrement to another thread', racing(start, TWO_CALLS, [endsAt(end)])],
  ];
}

/** What happens on misuse. With `ownWarnings`, the module's warnings have no particular kind. */
export function saturationChecks(subject: Subject, ownWarnings: boolean): Check[] {
  const { effect, lock, callback, result, fn } = subject;
  // Under a handler the call goes on, and must not take the misuse for the last reference.
  const goesOn =
    result?.when === 'zero'
      ? subject.expectResult('warned.call()', result.otherwise).slice(0, -1)
      : 'warned.call()';
  const misuse = (what: string, start: string, kind: string, end = 'SATURATED'): Check => [
    what,
    [
      `const [thrown, warned] = [withCount(${start}), withCount(${start})];`,
      `const kind = '${ownWarnings ? 'warning' : kind}';`,
      `expect(thrown.call).toThrow(expect.objectContaining({ name: 'RefcountError', kind }));`,
      `expect(warningsOf(() => ${goesOn})).toEqual([kind]);`,
      `for (const { count${callback ? ', zeros' : ''} } of [thrown, warned]) {`,
      `  expect(atomic_read(count) >>> 0).toBe(${end});`,
      ...(callback ? ['  expect(atomic_read(zeros)).toBe(0);'] : []),
      '}',
    ],
  ];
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
      'const { count, zeros, call } = withCount(SATURATED);',
      'call();',
      'expect([atomic_read(count) >>> 0, atomic_read(zeros)]).toEqual([SATURATED, 0]);',
    ];
    return [
      misuse('warns of a count that was 0', '0', 'underflow', '0'),
      ['keeps a pinned count pinned', stays],
    ];
  }
  const kind =
    noticesZero(fn.promise.contract) || effect.by !== 1 ? 'underflow' : 'decrement-to-zero';
  return [
    misuse('pins a count that underflows, and warns', '0', kind),
    misuse('keeps a pinned count pinned', 'SATURATED', kind),
  ];
}
