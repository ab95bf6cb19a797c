import { Op, type Value } from '../model/op.js';
import { historyOf, Step } from '../model/step.js';
import type { World } from '../model/world.js';
import type { Actor } from './actor.js';
import { rawStack } from './call-site.js';
import { findLoop, periodOf, turnsToWatch, type Loop, type Turn } from './loops.js';
import { Replay } from './replay.js';
import { findReturn, repeats, seemsEndless } from './returns.js';

/** A summary that a call gave just before the turn at `before`. */
interface Exit {
  readonly first: Step | number;
  readonly key: string;
  readonly before: number;
}

/**
 * Finds out what a thread does after `from` gives `result`. It replays the thread to there and then
 * lets it run on alone, until it ends or must wait, so that one run of the code yields many steps.
 */
export class Scout extends Replay {
  private readonly turns: Turn[] = [];
  /** For each open summarized call, the position of its first op. */
  private readonly calls: number[] = [];
  private readonly exits: Exit[] = [];
  /** The known step at which the run has arrived. */
  private joins: Step | undefined;
  /** The turn of this run to which a restated loop has come round. */
  private backTo: number | undefined;
  private actor: Actor | undefined;
  private lastChoice: { op: Op; result: Value } | undefined;
  /** The length of the round that the thread was repeating when it ran out of steps, or 0. */
  private period = 0;
  private readonly room: number;

  constructor(
    world: World,
    private readonly from: Step | undefined,
    private readonly result: Value,
    private readonly maxSteps: number,
  ) {
    super(world, historyOf(from, result));
    this.room = maxSteps - new Step(new Op('end'), from, result).depth;
    if (from?.op.kind === 'choose') this.lastChoice = { op: from.op, result };
  }

  /** Links the new steps into the trie, adds them to `steps`, and returns the first. */
  explore(scenario: () => unknown, steps: Step[]): Step {
    const { store } = this.world;
    const { top, readCount } = store;
    this.play(scenario);
    store.rollBack(top);
    store.readCount = readCount;
    this.world.fault = undefined;
    return this.keep(steps, this.fold(scenario));
  }

  /** Cuts an endless run short, at a step that it has passed before. */
  private fold(scenario: () => unknown): Loop | undefined {
    const { turns, history, maxSteps } = this;
    const { backTo: head } = this;
    if (head !== undefined) return { start: Infinity, head, length: turns.length - head };
    const loop = findLoop(turns, this.period);
    if (!loop) return undefined;
    const { world } = this;
    world.foldsReturns ||= seemsEndless(history);
    const earlier = world.foldsReturns
      ? findReturn(history, turns, loop, (before, round) =>
          repeats(world, scenario, before, round, maxSteps),
        )
      : undefined;
    turns.length = earlier?.turn ?? loop.head + loop.length;
    if (earlier) (this.joins = earlier.step).loopHead = true;
    return loop;
  }

  override perform(actor: Actor, op: Op): Value {
    this.actor = actor;
    return super.perform(actor, op);
  }

  protected override beyond(actor: Actor, op: Op): Value {
    const result = op.isChoice ? this.guess(op) : this.world.execute(op, this.world.slot(actor.id));
    const inside = (this.calls[0] ?? Infinity) < this.count;
    const { turns, maxSteps } = this;
    const site = turns.length > maxSteps ? rawStack() : undefined;
    turns.push({ op, result: result ?? 0, inside, site });
    if (turns.length === maxSteps + 1) this.period = periodOf(turns);
    const watched = maxSteps + 1 + turnsToWatch(this.period);
    return result !== undefined && turns.length < watched ? result : this.halter.halt();
  }

  /** Choosing as last time is what exposes a loop that retries for as long as something fails. */
  private guess(op: Op): Value {
    return this.lastChoice?.op.equals(op) ? this.lastChoice.result : 0;
  }

  private get count(): number {
    return this.position + this.turns.length;
  }

  enter(): void {
    this.calls.push(this.count);
  }

  restate(summary: string): void {
    if (this.calls.length > 0) this.converge(`round ${summary}`, true);
  }

  leave(result: string | undefined): void {
    try {
      if (result !== undefined) this.converge(`result ${result}`, false);
    } finally {
      this.calls.pop();
    }
  }

  /** All runs of the innermost open call that give this summary go on from one step. */
  private converge(summary: string, loops: boolean): void {
    const start = this.calls.at(-1)!;
    if (this.halter.halted || this.position < this.history.length || start === this.count) return;
    const key = `${this.calls.length} ${this.actor?.mayDieAnew} ${summary}`;
    const known = this.history[start]?.step;
    this.joins = known?.exits?.get(key);
    if (this.joins) {
      this.joins.loopHead ||= loops;
      this.halter.halt();
    }
    const first = known ?? start - this.position;
    const before = this.turns.length;
    const earlier =
      loops && this.exits.findLast((exit) => exit.first === first && exit.key === key);
    if (earlier && earlier.before < before) {
      this.backTo = earlier.before;
      this.halter.halt();
    }
    this.exits.push({ first, key, before });
  }

  private keep(steps: Step[], loop: Loop | undefined): Step {
    const { turns } = this;
    const cut = turns.length > this.room;
    if (cut) turns.splice(this.room, Infinity, { op: new Op('cutoff'), result: 0, inside: false });

    const made: Step[] = [];
    let [last, result] = [this.from, this.result];
    for (const turn of turns) {
      const step = new Step(turn.op, last, result);
      step.id = steps.push(step);
      if (loop && made.length >= loop.start) step.loop = loop;
      last?.link(result, step);
      made.push(step);
      [last, result] = [step, turn.result];
    }
    const next = cut ? undefined : (this.joins ?? (loop && made[loop.head]));
    if (next) {
      next.loopHead ||= loop !== undefined;
      last!.link(result, next);
      made.push(next);
    }
    for (const { first, key, before } of this.exits) {
      const start = typeof first === 'number' ? made[first] : first;
      if (start && made[before]) (start.exits ??= new Map()).set(key, made[before]);
    }
    return made[0]!;
  }
}
