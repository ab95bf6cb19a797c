// The tests of each kind of clause. Every expected value comes from the contract.
import type { Clause } from '../../spec/contract.js';
import { describeClause } from '../../spec/describe.js';
import { endsAt, ONCE, racing, TWO_CALLS, type Check } from './check.js';
import { effectChecks } from './effect-checks.js';
import type { Subject } from './subject.js';

function callbackChecks(subject: Subject): Check[] {
  const { amount: n, callback, effect } = subject;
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
        `const callback = (given: ${subject.view.startsWith('C.') ? 'unknown' : subject.view}): void => {`,
        `  seen.push([${subject.view.startsWith('C.') ? '(given as View)' : 'given'}.byteOffset, atomic_read(subject.count)]);`,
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
