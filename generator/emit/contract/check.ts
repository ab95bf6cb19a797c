// The pieces that contract tests are made of.
import { indent } from '../../ir/names.js';
import { given } from './fixture.js';
import type { Subject } from './subject.js';

/** With no body, the title says what is not checked. `basis` is for one that no sentence supports. */
export type Check = [title: string, body?: string[], basis?: string];

export const INT_MAX = 2 ** 31 - 1;

export const endsAt = (count: string): string => `expect(atomic_read(count)).toBe(${count});`;

export function block(head: string, lines: string[], tail = '}'): string[] {
  return [`${head}{`, ...indent(lines), tail];
}

export function counts(subject: Subject, pairs: [start: string, end: string][]): string[] {
  const list = pairs.map((pair) => `[${pair.join(', ')}]`).join(', ');
  const lines = [...subject.statement(), 'expect(atomic_read(count), `from ${start}`).toBe(end);'];
  return block(`for (const [start, end] of [${list}] as const) `, given(subject, 'start', lines));
}

/** Runs `threads` under every interleaving, from a count of `start`. */
export function racing(
  subject: Subject,
  start: string,
  threads: Record<string, string[]>,
  ending: string[],
): string[] {
  const lines = [
    ...Object.entries(threads).flatMap(([name, own]) =>
      block(`spawn('${name}', () => `, own, '});'),
    ),
    ...block('atEnd(() => ', ending, '});'),
  ];
  return [
    ...block(
      'const scenario = (): void => ',
      given(subject, start, lines, 'sharedBuffer(BYTES)'),
      '};',
    ),
    'assertHolds(check(scenario));',
  ];
}

/** A check of two calls at once, if anything promises that those are safe. */
export function together(
  subject: Subject,
  title: string,
  start: string,
  ending: string[],
  onTrue?: string[],
): Check[] {
  const call = subject.statement(onTrue);
  return subject.isAtomic
    ? [[title, racing(subject, start, { first: call, second: call }, ending)]]
    : [];
}
