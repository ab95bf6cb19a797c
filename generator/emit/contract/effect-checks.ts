// The tests of what a function does to the count. Every expected value comes from the contract.
import { noticesZero } from '../../spec/contract.js';
import { describeClause } from '../../spec/describe.js';
import { block, counts, endsAt, INT_MAX, racing, together, type Check } from './check.js';
import { given } from './fixture.js';
import type { Subject } from './subject.js';

type Pair = [start: string, end: string];

const ATOMIC = 'as an atomic count must';
const atomic = (checks: Check[]): Check[] => checks.map(([title, body]) => [title, body, ATOMIC]);

/** Defines `measureStep`, for a body whose text does not say by how much it counts. */
export function stepMeasure(subject: Subject): string[] {
  const { kind } = subject.effect;
  if (!subject.isStepUnknown || kind === 'set') return [];
  const change = kind === 'increment' ? 'atomic_read(count) - 1024' : '1024 - atomic_read(count)';
  const lines = [
    ...subject.statement(),
    `const step = ${change};`,
    'expect(step).toBeGreaterThan(0);',
    'return step;',
  ];
  return block('function measureStep(): number ', given(subject, '1024', lines));
}

function setChecks(subject: Subject): Check[] {
  const starts = ['0', '7', '-1'];
  if (!subject.isStepUnknown) {
    return [
      [
        describeClause(subject.effect),
        counts(
          subject,
          starts.map((start) => [start, subject.worth(1)]),
        ),
      ],
    ];
  }
  const lines = given(subject, 'start', [...subject.statement(), 'return atomic_read(count);']);
  const body = [
    ...block(`const ends = [${starts.join(', ')}].map((start) => `, lines, '});'),
    'expect(new Set(ends).size).toBe(1);',
  ];
  return [
    ['leaves one count whatever it was before (which one is not stated, and not checked)', body],
  ];
}

function readChecks(subject: Subject): Check[] {
  const { returns } = subject.fn.signature;
  const isSigned = returns.kind === 'int' && returns.signed;
  const expected = returns.kind === 'bool' ? 'start !== 0' : isSigned ? 'start | 0' : 'start';
  const starts = subject.saturates ? `0, 1, 2, ${INT_MAX}, SATURATED` : '0, 1, 2, 100';
  const lines = [`expect(${subject.call()}).toBe(${expected});`, endsAt('start | 0')];
  return [
    [
      describeClause(subject.effect),
      block(`for (const start of [${starts}]) `, given(subject, 'start', lines)),
    ],
  ];
}

/** The title of the test of a step. */
function stepTitle({ effect, isStepUnknown }: Subject, guard: string): string {
  if (!isStepUnknown) return describeClause(effect);
  const verb = effect.kind === 'increment' ? 'raises' : 'lowers';
  return `${verb} the count by one step${guard} (its size is not stated, and not checked)`;
}

function incrementChecks(subject: Subject): Check[] {
  const { effect, amount, fn } = subject;
  const worth = subject.worth.bind(subject);
  const isGuarded = 'unless' in effect;
  const refusesZero = isGuarded && !(effect.unlessAssumed && fn.builtFrom === 'body');
  const pairs: Pair[] = [
    [worth(0, 1), worth(1, 1)],
    [worth(0, 2), worth(1, 2)],
  ];
  if (subject.saturates && !subject.isStepUnknown)
    pairs.push([`${INT_MAX - amount}`, `${INT_MAX}`]);
  if (refusesZero) pairs.push(['0', '0']);
  const checks: Check[] = [
    [stepTitle(subject, refusesZero ? ' unless it is 0' : ''), counts(subject, pairs)],
    ...atomic(
      together(subject, 'loses no increment to another thread', worth(0, 1), [endsAt(worth(2, 1))]),
    ),
  ];
  if (isGuarded && !refusesZero)
    return [...checks, ['its failure is not checked, since no count is stated for it']];
  if (!isGuarded || !subject.isAtomic) return checks;
  const put = [
    `if (atomic_fetch_sub(${worth(0, 1)}, count) === ${worth(0, 1)}) atomic_set(zeros, 1);`,
  ];
  const ending = [endsAt(`atomic_read(zeros) === 1 ? 0 : ${worth(1)}`)];
  const race = racing(subject, worth(0, 1), { get: subject.statement(), put }, ending);
  return [...checks, ['never revives a count that another thread took to 0', race]];
}

function decrementChecks(subject: Subject): Check[] {
  const { effect, amount, fn } = subject;
  const worth = subject.worth.bind(subject);
  const [one, two] = [worth(0, 1), worth(0, 2)];
  const top: Pair[] =
    subject.saturates && !subject.isStepUnknown ? [[`${INT_MAX}`, `${INT_MAX - amount}`]] : [];
  const last: Pair[] = noticesZero(fn.promise.contract) ? [[worth(1), '0']] : [];
  const [guard, pairs, start, end]: [string, Pair[], string, string] =
    'onlyIf' in effect
      ? [
          ' only if it is 1',
          [
            [one, '0'],
            [two, two],
            ['0', '0'],
          ],
          one,
          '0',
        ]
      : 'unless' in effect
        ? [' unless it is the last', [[one, one], [two, one], ...top], two, one]
        : ['', [[worth(1, 1), one], ...top, ...last], worth(2, 1), one];
  return [
    [stepTitle(subject, guard), counts(subject, pairs)],
    ...atomic(together(subject, 'loses no decrement to another thread', start, [endsAt(end)])),
  ];
}

export function effectChecks(subject: Subject): Check[] {
  const checks = {
    set: setChecks,
    read: readChecks,
    increment: incrementChecks,
    decrement: decrementChecks,
  };
  return checks[subject.effect.kind](subject);
}
