// The helpers that all of a module's contract tests share.
import { indent } from '../../ir/names.js';
import type { Subject } from './subject.js';

const COUNTER_AT = 64;

function lockMembers(name: string, view: string, at: number): [string, string[]][] {
  return [
    [name, [`const ${name} = ${view}.at(buffer, ${at});`]],
    [
      `${name}Release`,
      [
        `const ${name}Release = (): void => {`,
        ...indent(['release();', `${name}_unlock(${name});`]),
        '};',
      ],
    ],
  ];
}

/** By name, and each after those that it needs. */
const MEMBERS: [string, string[]][] = [
  ['zeros', ['const zeros = Atomic.at(buffer, 0);']],
  ['winners', ['const winners = Atomic.at(buffer, 4);']],
  ['release', ['const release = (): void => void atomic_fetch_add(1, zeros);']],
  ...lockMembers('mutex', 'Mutex', 16),
  ...lockMembers('spin', 'Spinlock', 32),
];

function usedIn(lines: string[], names: string[]): string[] {
  const code = lines.join('\n').replace(/\/\/.*|'[^'\n]*'|"(?:[^"\\\n]|\\.)*"/g, '');
  return names.filter((name) => new RegExp(`(?<![\\w$.])${name}(?![\\w$])`).test(code));
}

const NAMES = ['counter', 'count', ...MEMBERS.map(([name]) => name)];

/** `lines`, after a line that gives them a counter at `start` and whatever else they use. */
export function given(subject: Subject, start: string, lines: string[], buffer?: string): string[] {
  const args = buffer ? `${start}, ${buffer}` : start;
  return [`const { ${usedIn(lines, NAMES).join(', ')} } = ${subject.fixture}(${args});`, ...lines];
}

/** Defines the subject's fixture, with the members that `tests` take from it. */
export function fixtureOf(subject: Subject, tests: string): string {
  const takers = tests.split('\n').filter((line) => line.includes(`} = ${subject.fixture}(`));
  const taken = usedIn(takers, NAMES);
  let lines: string[] = [];
  for (const [name, own] of MEMBERS.toReversed()) {
    if (taken.includes(name) || usedIn(lines, [name]).length > 0) lines = [...own, ...lines];
  }
  return [
    '/** A counter at `start`. `zeros` counts releases. All is in one buffer, which threads can share. */',
    `function ${subject.fixture}(start: number, buffer = new SharedArrayBuffer(BYTES)) {`,
    ...indent([
      `const counter = ${subject.view}.at(buffer, ${COUNTER_AT});`,
      `const count = Atomic.at(buffer, ${COUNTER_AT + subject.fn.promise.counter.offset});`,
      ...lines,
      'atomic_set(count, start);',
      `return { ${taken.join(', ')} };`,
    ]),
    '}',
  ].join('\n');
}

export const WARNINGS_OF = `/** The kinds of the warnings that a handler gets during \`call\`, which then does not throw. */
function warningsOf(call: () => unknown): string[] {
  const kinds: string[] = [];
  const previous = setRefcountHandler(({ kind }) => kinds.push(kind));
  try {
    call();
  } finally {
    setRefcountHandler(previous);
  }
  return kinds;
}

const misuse = (kind: string) => expect.objectContaining({ name: 'RefcountError', kind });`;
