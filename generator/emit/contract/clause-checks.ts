// The tests of each kind of clause. Every expected value comes from the contract.
import type { Clause } from '../../spec/contract.js';
import { describeClause } from '../../spec/describe.js';
import { block, endsAt, racing, together, type Check } from './check.js';
import { effectChecks } from './effect-checks.js';
import { given } from './fixture.js';
import { returnedChecks } from './returned-checks.js';
import type { Subject } from './subject.js';

const released = (times: number): string => `expect(atomic_read(zeros)).toBe(${times});`;

function callbackChecks(subject: Subject): Check[] {
  const { callback, effect, view, lock, locking } = subject;
  const name = callback!.callback;
  const [type, seen] = view.startsWith('C.') ? ['unknown', '(given as View)'] : [view, 'given'];
  const unlock = `${locking}_unlock(${locking});`;
  const watch = [
    `seen.push([${seen}.byteOffset, atomic_read(count)]);`,
    ...(lock?.unlockedBy === 'callback' ? [unlock] : []),
  ];
  const once = [
    'const seen: number[][] = [];',
    ...block(`const watch = (given: ${type}): void => `, watch, '};'),
    `${subject.call({ [name]: 'watch' })};`,
    ...(lock?.unlockedBy === 'caller' ? [unlock] : []),
    'expect(seen).toEqual([[counter.byteOffset, 0]]);',
  ];
  const start = subject.worth('onlyIf' in effect ? 1 : 2);
  return [
    [
      `calls ${name} once, with the counter, after the count has reached 0`,
      given(subject, subject.worth(1), once),
    ],
    [
      `does not call ${name} while references remain`,
      given(subject, subject.worth(1, 1), [...subject.statement(), released(0)]),
    ],
    ...together(subject, `calls ${name} once when two threads put together`, start, [
      endsAt('0'),
      released(1),
    ]),
  ];
}

function lockChecks(subject: Subject): Check[] {
  const { lock, locking, callback, result } = subject;
  if (lock!.unlockedBy === 'caller' && !result) return [];
  const one = subject.worth(1);
  const [isLocked, take, drop] = ['is_locked', 'lock', 'unlock'].map(
    (verb) => `${locking}_${verb}(${locking})`,
  );
  const held = callback
    ? [
        'let wasLocked = false;',
        `${subject.call({ [callback.callback]: `() => void (wasLocked = ${isLocked})` })};`,
        'expect(wasLocked).toBe(true);',
      ]
    : [`${subject.call()};`];
  const found = [
    `expect(atomic_fetch_add(${one}, count), 'the count that a lookup finds').toBe(${one});`,
  ];
  const lookup = [`${take};`, ...block('if (atomic_read(zeros) === 0) ', found), `${drop};`];
  const unlocked = [
    '// Taking a lock that this thread holds would throw.',
    `${take};`,
    `${subject.call()};`,
    `${drop};`,
    endsAt(one),
  ];
  const ending = [endsAt(`atomic_read(zeros) === 1 ? 0 : ${one}`)];
  return [
    [
      describeClause(lock!),
      given(subject, one, [
        ...held,
        `expect(${isLocked}).toBe(${lock!.unlockedBy !== 'function'});`,
      ]),
    ],
    [
      `does not take ${lock!.lock} while references remain`,
      given(subject, subject.worth(2), unlocked),
    ],
    [
      `never shows a count of 0 to a lookup that holds ${lock!.lock}`,
      racing(subject, one, { put: subject.statement(), lookup }, ending),
    ],
  ];
}

function resultChecks(subject: Subject): Check[] {
  const { effect, lock, locking } = subject;
  const result = subject.result!;
  const worth = subject.worth.bind(subject);
  const hasBody = subject.fn.builtFrom === 'body';
  if (hasBody && result.assumed) return [['its result is not checked, since none is stated']];
  const [yes, no] =
    effect.kind === 'increment'
      ? [worth(0, 1), '0']
      : 'unless' in effect
        ? [worth(2), worth(1)]
        : [worth(1), worth(1, 1)];
  const first = [
    subject.expectResult(subject.call(), result.then),
    ...(lock?.unlockedBy === 'caller' ? [`${locking}_unlock(${locking});`] : []),
  ];
  if (hasBody && effect.unlessAssumed)
    return [[`returns ${result.then} if it changed the count`, given(subject, yes, first)]];
  const second = [
    `atomic_set(count, ${no});`,
    subject.expectResult(subject.call(), result.otherwise),
  ];
  const both: Check = [describeClause(result), given(subject, yes, [...first, ...second])];
  if (effect.kind !== 'decrement' || result.then === result.otherwise) return [both];
  const title = `returns ${result.then} to just one of two threads`;
  const ending = ['expect(atomic_read(winners)).toBe(1);'];
  return [
    both,
    ...together(subject, title, worth(effect.onlyIf ? 1 : 2), ending, [
      'atomic_fetch_add(1, winners);',
    ]),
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
    case 'returns':
      return returnedChecks(clause, subject);
    case 'saturates':
      return [];
    default:
      return effectChecks(subject);
  }
}
