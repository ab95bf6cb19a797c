import { current, MAX_THREAD_ID, newThread } from '../../kernel/thread.js';
import { setRefcountHandler } from '../../kernel/warning.js';
import type { Task } from '../kernel/task.js';
import { NO_CELL, Op, type Fault, type Value } from '../model/op.js';
import { Phase, type World } from '../model/world.js';
import { CheckError } from '../result.js';
import { faultOf, firstError } from './errors.js';
import { standInError } from './native-errors.js';
import { sweepRetired } from './sweep.js';

/** Thrown through a thread's frames to abandon a run of it. No Error: that would cost a stack. */
export const HALT = Object.freeze({
  name: 'Halt',
  message: 'the checker has stopped this run of the thread; let this exception pass',
});

/** Gives the running code the results of its ops. */
export interface Director {
  perform(actor: Actor, op: Op): Value;
  /** Follows a `spawn` op. It may run the child, at once or later. */
  fork(result: Value, child: () => void): void;
  /** A summarized call begins, starts a round of a loop, or ends: with no result if it threw. */
  enter?(): void;
  restate?(summary: string): void;
  leave?(result: string | undefined): void;
  /** Ends the check with this error, even if the scenario catches it. */
  refuse(error: CheckError): never;
}

/** The actor whose code is running, if any. */
export const stage: { actor: Actor | undefined } = { actor: undefined };

export function playing(caller: string): Actor {
  if (stage.actor) return stage.actor;
  throw new CheckError(`${caller} works only inside a scenario that check is running`);
}

export const FIRST_THREAD = 1;
/** A child's id is its parent's, shifted, plus its birth order: the same in every schedule. */
const ID_RADIX = 32;

/** Code that passes this many places between two ops is in a loop that no thread can end. */
const MAX_IDLE_PLACES = 1_000_000;

/** One run of one thread's code. */
export class Actor {
  /** What was last given to `at`. */
  place: string | undefined;
  readonly held: { cell: number; what: string }[] = [];
  readonly finals: (() => void)[] = [];
  /** What the event loop would run after the body. */
  readonly tasks: (() => void)[] = [];
  /** By handle: for each callback that the thread has scheduled, the error that refuses it. */
  readonly timers = new Map<unknown, CheckError>();
  /** Ends the check at the thread's next step. */
  breach: CheckError | undefined;
  buffers = 0;
  /** See `Op.lock`. */
  lock = NO_CELL;
  /** Set in a thread of translated C, to which the kernel's rules apply. */
  task: Task | undefined;
  /** How deep the thread is in calls of `racing`. */
  private mayRace = 0;
  private idlePlaces = 0;
  private children = 0;
  private atomicDepth = 0;
  private atomicBegun = false;
  /** Dying now would leave something different behind than dying at the last chance did. */
  mayDieAnew: boolean;

  constructor(
    readonly world: World,
    readonly director: Director,
    readonly id = FIRST_THREAD,
    readonly mortal = false,
  ) {
    this.mayDieAnew = mortal;
  }

  reach(place: string): void {
    this.place = place;
    if (++this.idlePlaces <= MAX_IDLE_PLACES) return;
    const where = place.split(/\s{2,}/)[0];
    this.cutOff(`a loop at ${where} goes on without touching shared memory`);
  }

  /** Makes the search `incomplete`. */
  cutOff(reason: string): never {
    this.perform(new Op('cutoff', NO_CELL, reason));
    throw HALT;
  }

  /** Ends the check with this error, even if the scenario catches it. */
  refuse(error: CheckError): never {
    this.breach = undefined;
    return this.director.refuse(error);
  }

  perform(op: Op): Value {
    if (this.breach) this.refuse(this.breach);
    this.idlePlaces = 0;
    op.lock = this.lock;
    if (this.mayRace > 0 || (op.kind === 'load' && this.task?.readsMayRace))
      op.ordering = 'may-race';
    else if (this.atomicDepth > 0) op.ordering = 'atomic';
    if (this.atomicBegun) op.glued = true;
    else if (this.atomicDepth > 0 && !op.isChoice) this.atomicBegun = true;
    if (this.mortal) {
      // A sleeper's death looks the same as its death before it fell asleep.
      if (this.mayDieAnew && !op.glued && op.kind !== 'wake') {
        this.mayDieAnew = false;
        this.director.perform(this, new Op('mortal', NO_CELL, 2));
      }
      if (op.kind !== 'load' && op.kind !== 'spin') this.mayDieAnew = true;
    }
    return this.director.perform(this, op);
  }

  fail(fault: Fault): never {
    this.perform(new Op('fail', fault.cell, fault.kind, 0, fault));
    throw HALT;
  }

  atomically<T>(body: () => T): T {
    this.atomicDepth++;
    try {
      return body();
    } finally {
      if (--this.atomicDepth === 0) this.atomicBegun = false;
    }
  }

  /** Runs `body`, whose accesses are no data race. */
  racing<T>(body: () => T): T {
    this.mayRace++;
    try {
      return body();
    } finally {
      this.mayRace--;
    }
  }

  /** This and `release` belong to the access before them. */
  acquire(cell: number, what: string, sharing = 0): void {
    this.held.push({ cell, what });
    this.perform(Object.assign(new Op('acquire', cell, what, sharing), { glued: true }));
  }

  release(cell: number): void {
    const found = this.held.findLastIndex((lock) => lock.cell === cell);
    if (found < 0) this.fail({ kind: 'bad-unlock', cell });
    const { what } = this.held.splice(found, 1)[0]!;
    this.perform(Object.assign(new Op('release', cell, what), { glued: true }));
  }

  /** Returns the new thread's id. */
  spawn(name: string, body: () => unknown, mortal: boolean, phase = Phase.Main): number {
    const id = this.id * ID_RADIX + (phase === Phase.Main ? 2 + this.children++ : phase - 1);
    if (this.children > ID_RADIX - 2 || id > MAX_THREAD_ID) {
      this.refuse(new CheckError('threads are spawned too many or too deeply nested'));
    }
    this.world.slot(id, phase);
    const result = this.perform(new Op('spawn', NO_CELL, id, name));
    this.director.fork(result, () => new Actor(this.world, this.director, id, mortal).run(body));
    return id;
  }

  /** Runs `body` as this thread, until it ends or is halted. */
  run(body: () => unknown): void {
    const outer = { actor: stage.actor, thread: current.thread };
    const handler = setRefcountHandler(undefined);
    stage.actor = this;
    current.thread = newThread(this.id);
    try {
      this.live(body);
    } catch (error) {
      if (error !== HALT) throw error;
    } finally {
      stage.actor = outer.actor;
      current.thread = outer.thread;
      setRefcountHandler(handler);
    }
  }

  private live(body: () => unknown): void {
    try {
      if (this.id === FIRST_THREAD) this.spawnLast('RCU', [], Phase.Sweep);
      this.requireFinished(body());
      for (const task of this.tasks) task();
    } catch (thrown) {
      if (thrown === HALT) throw thrown;
      const error = firstError(thrown);
      const refusal = error instanceof CheckError ? error : standInError(error);
      if (refusal) this.refuse(refusal);
      this.fail(faultOf(error));
    }
    for (const refusal of this.timers.values()) this.refuse(refusal);
    const [lock] = this.held;
    if (lock) this.fail({ kind: 'lock-held', cell: lock.cell, message: lock.what });
    if (this.finals.length > 0) this.spawnLast('at end', this.finals, Phase.AtEnd);
    this.perform(new Op('end'));
  }

  private spawnLast(name: string, bodies: (() => unknown)[], phase: Phase): void {
    const run = (): void => {
      const last = stage.actor!;
      last.perform(new Op('quiesce'));
      sweepRetired(last);
      for (const body of bodies) last.requireFinished(body());
    };
    this.spawn(name, run, false, phase);
  }

  private requireFinished(returned: unknown): void {
    const kind = /Promise|Generator/.exec(Object.prototype.toString.call(returned))?.[0];
    if (!kind) return;
    if (kind === 'Promise') (returned as Promise<unknown>).catch(() => {});
    throw new CheckError(`a scenario and its threads must be synchronous, but one gave a ${kind}`);
  }
}
