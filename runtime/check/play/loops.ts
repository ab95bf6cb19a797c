import type { Op, Value } from '../model/op.js';

export interface Turn {
  readonly op: Op;
  readonly result: Value;
  /** It is inside a summarized call, and not the first op of it. */
  readonly inside: boolean;
}

/** Turns `start` to `start + length - 1` repeat for as long as no other thread steps in. */
export interface Loop {
  readonly start: number;
  readonly length: number;
}

/** Rounds that stay unfolded, for code that acts on whether it had to wait. */
const UNROLLED = 2;
const MIN_ROUNDS = 8;

const alike = (a: Turn, b: Turn): boolean => a.result === b.result && a.op.equals(b.op);

/** The loop in which a run has spent at least its second half, if there is one. */
export function findLoop(turns: readonly Turn[]): Loop | undefined {
  const half = Math.floor(turns.length / 2);
  for (let length = 1; length * MIN_ROUNDS <= half; length++) {
    let start = turns.length - length;
    while (start > 0 && alike(turns[start - 1]!, turns[start - 1 + length]!)) start--;
    if (start > half) continue;
    start += UNROLLED * length;
    // A head between calls and between atomic groups is one that every round passes.
    const head = turns.slice(start, start + length).findIndex((t) => !t.inside && !t.op.glued);
    return { start: start + Math.max(head, 0), length };
  }
  return undefined;
}
