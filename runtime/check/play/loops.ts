// Finds the loop in the run of a thread that, left alone, does not stop.
import type { Op, Value } from '../model/op.js';

export interface Turn {
  readonly op: Op;
  readonly result: Value;
  /** It is inside a summarized call, and not the first op of it. */
  readonly inside: boolean;
  /** The call stack, which is taken only for the last few rounds. */
  readonly site?: string;
}

/** From `start` on, the turns repeat with period `length`. A round from `head` becomes the cycle. */
export interface Loop {
  readonly start: number;
  readonly head: number;
  readonly length: number;
}

const MIN_ROUNDS = 8;

const alike = (a: Turn, b: Turn): boolean => a.result === b.result && a.op.equals(b.op);

/** A head between calls and between atomic groups is one that every round passes. */
export const canHead = ({ inside, op }: Turn): boolean => !inside && !op.glued;

function startOf(turns: readonly Turn[], length: number): number {
  let start = turns.length - length;
  while (start > 0 && alike(turns[start - 1]!, turns[start - 1 + length]!)) start--;
  return start;
}

/** The length of the round that fills at least the second half of the turns, or 0. */
export function periodOf(turns: readonly Turn[]): number {
  const half = Math.floor(turns.length / 2);
  for (let length = 1; length * MIN_ROUNDS <= half; length++) {
    if (startOf(turns, length) <= half) return length;
  }
  return 0;
}

/** How many more turns to take, with their call stacks. */
export function turnsToWatch(period: number): number {
  return period * (period > 8 ? 4 : 16);
}

/** Equal accesses from different lines are different rounds, so the stacks must repeat as well. */
export function findLoop(turns: readonly Turn[], period: number): Loop | undefined {
  const watched = turns.filter(({ site }) => site !== undefined);
  for (let length = period; length > 0 && length * 2 <= watched.length; length += period) {
    if (watched.slice(length).some(({ site }, index) => site !== watched[index]!.site)) continue;
    const start = startOf(turns, length);
    if (start * 2 > turns.length) break;
    // The first round stays unfolded, for code that acts on whether it had to wait.
    const second = start + length;
    const head = second + Math.max(turns.slice(second, second + length).findIndex(canHead), 0);
    return { start, head, length };
  }
  return undefined;
}
