// The pieces that contract tests are made of.
import { indent } from '../../ir/names.js';

export type Check = [title: string, body: string[]];

export const INT_MAX = 2 ** 31 - 1;

export function counts(pairs: [start: number, end: number][]): string[] {
  return [
    `for (const [start, end] of [${pairs.map((pair) => `[${pair.join(', ')}]`).join(', ')}] as const) {`,
    '  const { count, call } = withCount(start);',
    '  call();',
    '  expect(atomic_read(count), `from ${start}`).toBe(end);',
    '}',
  ];
}

/** Runs `threads` under every interleaving, from a count of `start`. */
export function racing(
  start: number,
  threads: Record<string, string[]>,
  ending: string[],
): string[] {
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

export const TWO_CALLS = { first: ['subject.call();'], second: ['subject.call();'] };
export const endsAt = (count: number | string): string =>
  `expect(atomic_read(subject.count)).toBe(${count});`;
export const ONCE = 'expect(atomic_read(subject.zeros)).toBe(1);';
