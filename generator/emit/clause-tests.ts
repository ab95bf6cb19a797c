// The tests of each kind of clause. Every expected value comes from the contract.
import { noticesZero } from '../api/from-contract.js';
import type { Clause } from '../model/contract.js';
import { describeClause } from '../model/describe.js';
import { indent } from '../translate/names.js';
import type { Subject } from './subject.js';

export type Check = [title: string, body: string[]];

const INT_MAX = 2 ** 31 - 1;

function counts(pairs: [start: number, end: number][]): string[] {
  return [
    `for (const [start, end] of [${pairs.map((pair) => `[${pair.join(', ')}]`).join(', ')}] as const) {`,
    '  const { count, call } = withCount(start);',
    '  call();',
    '  expect(atomic_read(count), `from ${start}`).toBe(end);',
    '}',
  ];
}

/** Runs `threads` under every interleaving, from a count of `start`. */
function racing(start: number, threads: Record<string, string[]>, ending: string[]): string[] {
  const block = (head: string, lines: string[]): string[] => [
    `${head}() => {`,
    ...indent(lines),
    '});',
  ];
  return [
    'const scenario = (): void => {',
    ...indent([
      `const subject = withCount(${start}, sharedBuffer(BYTES));`,
      ...Object.entries(threads).flatMap(([name, lines]) => block(`spawn('${name}', `, lines)),
      ...block('atEnd(', ending),
    ]),
    '};',
    'assertHolds(check(scenario));',
  ];
}

const TWO_CALLS = { first: ['subject.call();'], second: ['subject.call();'] };
const endsAt = (count: number | string): string =>
  `expect(atomic_read(subject.count)).toBe(${count});`;
const ONCE = 'expect(atomic_read(subject.zeros)).toBe(1);';

function effectChecks({ effect, amount: n, fn }: Subject): Check[] {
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

function callbackChecks(subject: Subject): Check[] {
  const { amount: n, callback, effect, fn } = subject;
  const name = callback!.callback;
  const watch = subject.invocation('subject.', { [name]: 'callback' });
  const unlock =
    subject.lock?.unlockedBy === 'caller' ? [`${subject.locking}_unlock(subject.lock);`] : [];
  return [
    [
      `calls ${name} once, with the counter, after the count has reached 0`,
      [
        `const subject = withCount(${n});`,
        'const seen: number[][] = [];',
        `const callback = (given: ${fn.promise.counter.struct.view}): void => {`,
        '  seen.push([given.byteOffset, atomic_read(subject.count)]);',
        '  subject.callback();',
        '};',
        `${watch};`,
        ...unlock,
        'expect(seen).toEqual([[subject.counter.byteOffset, 0]]);',
      ],
    ],
    [
      `does not call ${name} while references remain`,
      [
        `const { zeros, call } = withCount(${n + 1});`,
        'call();',
        'expect(atomic_read(zeros)).toBe(0);',
      ],
    ],
    [
      `calls ${name} once when two threads put together`,
      racing('onlyIf' in effect ? 1 : 2 * n, TWO_CALLS, [endsAt(0), ONCE]),
    ],
  ];
}

function lockChecks(subject: Subject): Check[] {
  const { lock, locking, callback, result } = subject;
  if (lock!.unlockedBy === 'caller' && !result) return [];
  const isLocked = `${locking}_is_locked(subject.lock)`;
  const [take, drop] = [`${locking}_lock(subject.lock);`, `${locking}_unlock(subject.lock);`];
  const held = callback
    ? [
        'let wasLocked = false;',
        `${subject.invocation('subject.', { [callback.callback]: `() => void (wasLocked = ${isLocked})` })};`,
        'expect(wasLocked).toBe(true);',
      ]
    : [`${subject.invocation('subject.')};`];
  const lookup = [
    take,
    'if (atomic_read(subject.zeros) === 0) {',
    "  expect(atomic_fetch_add(1, subject.count), 'the count that a lookup finds').toBe(1);",
    '}',
    drop,
  ];
  return [
    [
      describeClause(lock!),
      [
        'const subject = withCount(1);',
        ...held,
        `expect(${isLocked}).toBe(${lock!.unlockedBy !== 'function'});`,
      ],
    ],
    [
      `does not take ${lock!.lock} while references remain`,
      [
        'const subject = withCount(2);',
        '// Taking a lock that this thread holds would throw.',
        take,
        'subject.call();',
        drop,
        endsAt(1),
      ],
    ],
    [
      `never shows a count of 0 to a lookup that holds ${lock!.lock}`,
      racing(1, { put: ['subject.call();'], lookup }, [
        'expect(atomic_read(subject.count) + atomic_read(subject.zeros)).toBe(1);',
      ]),
    ],
  ];
}

function resultChecks(subject: Subject): Check[] {
  const { effect, amount: n } = subject;
  const result = subject.result!;
  const [yes, no] = effect.kind === 'increment' ? [1, 0] : 'unless' in effect ? [2, 1] : [n, n + 1];
  const checks: Check[] = [
    [
      describeClause(result),
      [
        subject.expectResult(`withCount(${yes}).call()`, result.then),
        subject.expectResult(`withCount(${no}).call()`, result.otherwise),
      ],
    ],
  ];
  if (effect.kind !== 'decrement' || result.then === result.otherwise) return checks;
  const tally = [
    `if (${subject.is('subject.call()', result.then)}) atomic_fetch_add(1, Atomic.at(subject.count.buffer, 4));`,
  ];
  const start = effect.onlyIf ? 1 : 2 * n;
  const ending = ['expect(atomic_read(Atomic.at(subject.count.buffer, 4))).toBe(1);'];
  return [
    ...checks,
    [
      `returns ${result.then} to just one of two threads`,
      racing(start, { first: tally, second: tally }, ending),
    ],
  ];
}

export function checksOf(clause: Clause, subject: Subject): Check[] {
  switch (clause.kind) {
    case 'call-on-zero':
      return callbackChecks(subject);
    case 'lock-on-zero':
      return lockChecks(subject);
    case 'result':
      return resultChecks(subject);
    case 'saturates':
      return [];
    default:
      return effectChecks(subject);
  }
}

/** What happens on misuse. With `ownWarnings`, the module's warnings have no particular kind. */
export function saturationChecks(
  { effect, lock, callback, fn }: Subject,
  ownWarnings: boolean,
): Check[] {
  const misuse = (what: string, start: string, kind: string, end = 'SATURATED'): Check => [
    what,
    [
      `const { count, ${callback ? 'zeros, ' : ''}call } = withCount(${start});`,
      `expect(call).toThrow(expect.objectContaining({ name: 'RefcountError', kind: '${ownWarnings ? 'warning' : kind}' }));`,
      `expect(atomic_read(count) >>> 0).toBe(${end});`,
      `expect(warningsOf(withCount(${start}).call)).toEqual(['${ownWarnings ? 'warning' : kind}']);`,
      ...(callback ? ['expect(atomic_read(zeros)).toBe(0);'] : []),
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
