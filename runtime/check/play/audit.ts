// Each thread is played with its own copy of the scenario's variables, so a variable that threads
// share would be checked wrongly. Running all threads on one copy brings such sharing to light.
import type { Op, Value } from '../model/op.js';
import { CHILD, historyOf, type Step } from '../model/step.js';
import type { World } from '../model/world.js';
import { CheckError } from '../result.js';
import { Actor, FIRST_THREAD, HALT, type Director } from './actor.js';
import { difference } from './errors.js';
import { Halter } from './replay.js';

/** About how many steps one audit may take. */
export const AUDIT_STEPS = 100_000;

interface Cursor {
  readonly name: string;
  readonly halter: Halter;
  step: Step | undefined;
}

/** Runs every thread along steps that it is known to take, and through `target`. */
class Rehearsal implements Director {
  steps = 0;
  private readonly cursors = new Map<number, Cursor>();
  private readonly results = new Map<Step, Value>();
  private readonly heads = new Set<Step | undefined>();
  private readonly postponed: (() => void)[] = [];
  private error: CheckError | undefined;

  constructor(
    root: Step,
    target: Step,
    private readonly childrenFirst: boolean,
  ) {
    this.cursors.set(FIRST_THREAD, { name: 'main', halter: new Halter(), step: root });
    for (const { step, result } of historyOf(target, 0)) this.results.set(step, result);
  }

  play(world: World, scenario: () => unknown): void {
    new Actor(world, this).run(scenario);
    while (this.postponed.length > 0) this.postponed.pop()!();
    if (this.error) throw this.error;
  }

  perform(actor: Actor, op: Op): Value {
    const cursor = this.cursors.get(actor.id)!;
    const { step, name, halter } = cursor;
    if (!step || this.error || step.op.kind === 'cutoff') return halter.halt(op);
    this.steps++;
    if (!step.op.equals(op)) {
      this.error = new CheckError(
        `thread ${name} depends on a JavaScript variable that another thread or run changes: ` +
          `after the same reads, ${difference(step.op, op)}. Threads share only what is in a ` +
          'SharedArrayBuffer; use cell() for a shared number',
      );
      throw HALT;
    }
    let result = this.results.get(step) ?? step.firstResult;
    if (op.kind === 'spawn') {
      const child = { name: op.b as string, halter: new Halter(), step: step.next(CHILD) };
      this.cursors.set(op.a as number, child);
      result = 0;
    }
    const next = result === undefined ? undefined : step.next(result);
    if (step.loopHead) this.heads.add(step);
    cursor.step = this.heads.has(next) ? undefined : next;
    // A thread that is halted unwinds, and that must not be mistaken for its own doing.
    if (!cursor.step && op.kind !== 'end') this.postponed.length = 0;
    return result ?? halter.halt();
  }

  fork(_result: Value, child: () => void): void {
    if (this.childrenFirst) child();
    else this.postponed.push(child);
  }

  refuse(): never {
    throw HALT;
  }
}

/** Throws if a thread acts differently once the others have run on the same variables. */
export function auditIsolation(world: World, scenario: () => unknown, steps: Step[]): void {
  // The first thread and the sweeper are always there.
  if (world.slots.length > 2) rehearse(world, scenario, steps, AUDIT_STEPS);
}

/** Plays known histories again, for about `budget` steps. Throws if one goes differently. */
export function rehearse(
  world: World,
  scenario: () => unknown,
  steps: Step[],
  budget: number,
): void {
  const ends = steps.filter(({ op }) => op.kind === 'end' || op.kind === 'fail');
  let spent = 0;
  // A prime stride spreads the budget over the whole search.
  for (let count = 0; count < ends.length && spent < budget; count++) {
    for (const childrenFirst of [true, false]) {
      const target = ends[(count * 1_000_003) % ends.length]!;
      const rehearsal = new Rehearsal(steps[0]!, target, childrenFirst);
      rehearsal.play(world, scenario);
      spent += rehearsal.steps;
    }
  }
}
