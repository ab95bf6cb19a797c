// Two threads that poll can disturb each other for ever, so that each falls out of one endless loop
// and into another. This finds that the later loop is the earlier one again.
import { updated } from '../model/access.js';
import { UPDATES, type Op, type OpKind, type Value } from '../model/op.js';
import type { Step, Taken } from '../model/step.js';
import type { World } from '../model/world.js';
import type { Actor } from './actor.js';
import { canHead, type Loop, type Turn } from './loops.js';
import { Replay } from './replay.js';

type Round = readonly { readonly op: Op; readonly result: Value }[];

const READS: readonly OpKind[] = ['load', ...UPDATES];
const PROGRESS: readonly OpKind[] = ['allocate', 'free', 'spawn', 'outcome'];
/** Each candidate can cost a run of `maxSteps`. */
const CANDIDATES = 4;
/** How many loops one history may fall into before any is taken for an earlier one. */
const PATIENCE = 12;

/** True if the last value that the round writes to each word is what it first overwrote. */
function changesNothing(before: Round, round: Round): boolean {
  const known = new Map<string, Value>();
  const changes = new Map<string, { from: Value | undefined; to: Value }>();
  for (const [index, { op, result }] of [...before, ...round].entries()) {
    const inRound = index >= before.length;
    if (inRound && PROGRESS.includes(op.kind)) return false;
    if (op.kind !== 'store' && !READS.includes(op.kind)) continue;
    const key = `${op.cell} ${op.shift} ${op.bits}`;
    const from = op.kind === 'store' ? known.get(key) : result;
    const to = op.kind === 'load' ? result : updated(op, result as number);
    known.set(key, to);
    if (inRound && from !== to) changes.set(key, { from, ...changes.get(key), to });
  }
  return [...changes.values()].every(({ from, to }) => from === to);
}

/** Folding forgets a thread's local variables, so it starts only when a search seems endless. */
export function seemsEndless(history: readonly Taken[]): boolean {
  return new Set(history.map(({ step }) => step.loop)).size > PATIENCE;
}

/** The turn of the new loop at which the thread is back at a step of its history. */
export function findReturn(
  history: readonly Taken[],
  turns: readonly Turn[],
  { start, length }: Loop,
  isEndless: (before: readonly Taken[], round: Round) => boolean,
): { turn: number; step: Step } | undefined {
  const past = history.map(({ step, result }) => ({ op: step.op, result }));
  const born = history.findLastIndex(({ step }) => step.depth === 0);
  let tries = CANDIDATES;
  for (let turn = start; turn < start + length; turn++) {
    if (!canHead(turns[turn]!)) continue;
    const visits = [...history.keys()].filter(
      (at) => at >= born && history[at]!.step.loop && past[at]!.op.equals(turns[turn]!.op),
    );
    // Going back to the first visit would forget that the thread has had to wait.
    for (const at of visits.slice(1).reverse()) {
      const round = [...past.slice(at), ...turns.slice(0, turn)];
      if (!changesNothing(past.slice(0, at), round)) continue;
      if (isEndless(history.slice(0, at), round)) return { turn, step: history[at]!.step };
      if (--tries === 0) return undefined;
    }
  }
  return undefined;
}

class Pump extends Replay {
  turns = 0;

  constructor(
    world: World,
    before: readonly Taken[],
    private readonly round: Round,
    private readonly goal: number,
  ) {
    super(world, before);
  }

  protected override beyond(_actor: Actor, op: Op): Value {
    const expected = this.round[this.turns % this.round.length]!;
    if (this.turns === this.goal || !expected.op.equals(op)) return this.halter.halt();
    this.turns++;
    return expected.result;
  }
}

/** True if, given the results of `round` over and over, the thread repeats it for `steps`. */
export function repeats(
  world: World,
  scenario: () => unknown,
  before: readonly Taken[],
  round: Round,
  steps: number,
): boolean {
  const goal = Math.max(steps, round.length * 8);
  const pump = new Pump(world, before, round, goal);
  pump.play(scenario);
  return pump.turns === goal;
}
