import type { Op, Value } from './op.js';

/** The result of `spawn` that leads into the new thread, as `fork` does. */
export const CHILD = 1;

/**
 * A point in a thread's life: the op that it asks for after a given history of results. A thread
 * is deterministic, so its steps form a trie, and a step stands for all of its JavaScript state.
 * Summarized calls join branches of the trie and folded loops close cycles; `parent` is then the
 * first way that was found to get here.
 */
export class Step {
  /** From 1. Given when the step is kept. */
  id = 0;
  /** How many steps of the same thread lead here. */
  readonly depth: number;
  /** It has been seen to race with another thread, so a thread switch is tried after it. */
  racy = false;
  /** An edge leads back to it. Every cycle has such a step. */
  loopHead = false;
  /** Set if, left alone, the thread would come round to this op for ever. One for each loop. */
  loop: object | undefined = undefined;
  /** For the first step of a summarized call: where the thread goes on, by the call's result. */
  exits: Map<string, Step> | undefined = undefined;

  // Most steps have one successor.
  firstResult: Value | undefined = undefined;
  firstNext: Step | undefined = undefined;
  private others: Map<Value, Step> | undefined = undefined;

  constructor(
    readonly op: Op,
    readonly parent: Step | undefined,
    /** The parent's result. */
    readonly via: Value,
  ) {
    this.depth = !parent || (parent.op.kind === 'spawn' && via === CHILD) ? 0 : parent.depth + 1;
  }

  next(result: Value): Step | undefined {
    return result === this.firstResult ? this.firstNext : this.others?.get(result);
  }

  link(result: Value, next: Step): void {
    if (this.firstNext) return void (this.others ??= new Map()).set(result, next);
    this.firstResult = result;
    this.firstNext = next;
  }
}

/** A step and the result that it had. */
export interface Taken {
  readonly step: Step;
  readonly result: Value;
}

/** The way from the start of the scenario, through the spawns of ancestors, to just after `step`. */
export function historyOf(step: Step | undefined, result: Value): Taken[] {
  const history: Taken[] = [];
  for (; step; result = step.via, step = step.parent) history.push({ step, result });
  return history.reverse();
}
