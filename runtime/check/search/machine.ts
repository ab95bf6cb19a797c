import type { Fault, Value } from '../model/op.js';
import { CHILD, type Step } from '../model/step.js';
import { DIED, RUNNING, World, type Slot } from '../model/world.js';
import type { Settings } from '../options.js';
import { FIRST_THREAD } from '../play/actor.js';
import { Scout } from '../play/scout.js';
import { Budget, Cutoff } from './budget.js';

/** One thread takes `count` strides, or makes a choice. */
export interface Move {
  readonly slot: Slot;
  count: number;
  readonly choice?: number;
  /** The one stride lets a wait time out, under `timeouts: 'last'`. */
  readonly expires?: boolean;
}

/** How a stride ended. After `spawned` there is a new thread; after `looped`, a new round. */
export type Landing = 'moved' | 'spawned' | 'looped' | 'blocked' | 'faulted';

/** Told of each op that is carried out or attempted. */
export type Listener = (slot: Slot, step: Step, result: Value | undefined, mark: number) => void;

/** An atomic group that goes round a loop this often is waiting for another thread. */
const ROUNDS = 16;

/** Moves threads through their steps. Code runs only where the steps are not yet known. */
export class Machine {
  readonly world: World;
  readonly budget: Budget;
  /** By id, from 1. */
  readonly steps: Step[] = [];
  readonly outcomes = new Set<string>();
  listener: Listener | undefined;

  constructor(
    readonly scenario: () => unknown,
    readonly settings: Settings,
  ) {
    this.world = new World(settings);
    this.budget = new Budget(settings);
  }

  start(): void {
    const { status, position } = this.world.slot(FIRST_THREAD);
    this.world.store.set(status, RUNNING);
    this.world.store.set(position, this.successor(undefined, 0).id);
  }

  /** What the thread does next; nothing if it is not running. */
  pending(slot: Slot): Step | undefined {
    const id = this.world.store.peek(slot.position);
    return id === 0 ? undefined : this.steps[id - 1];
  }

  private successor(step: Step | undefined, result: Value): Step {
    const known = step?.next(result);
    if (known) return known;
    this.budget.beforeReplay(this.steps.length);
    const scout = new Scout(this.world, step, result, this.settings.maxSteps);
    return scout.explore(this.scenario, this.steps);
  }

  /**
   * Carries out the thread's next op and all that is glued to it, up to a choice. If any of it must
   * wait, none of it happens. The store's reads are then those of this stride alone.
   */
  stride(slot: Slot): Landing {
    const { world } = this;
    const { store } = world;
    const start = store.top;
    let step = this.pending(slot)!;
    let landing: Landing = 'moved';
    let said: string[] | undefined;
    store.readCount = 0;
    world.fault = undefined;
    for (let rounds = 0; ;) {
      const { op } = step;
      if (op.kind === 'cutoff') {
        const steps = `a thread took more than ${this.settings.maxSteps} steps (maxSteps)`;
        throw new Cutoff(typeof op.a === 'string' ? op.a : steps);
      }
      const mark = store.top;
      const result = rounds > ROUNDS ? undefined : world.execute(op, slot);
      this.listener?.(slot, step, result, mark);
      if (result === undefined) {
        if (world.fault) return 'faulted';
        store.rollBack(start);
        return 'blocked';
      }
      if (op.kind === 'end') {
        store.set(slot.position, 0);
        break;
      }
      if (op.kind === 'outcome') (said ??= []).push(op.a as string);
      if (op.kind === 'spawn') {
        store.set(world.slot(op.a as number).position, this.successor(step, CHILD).id);
        landing = 'spawned';
      }
      step = this.successor(step, result);
      if (step.loopHead) {
        rounds++;
        landing = 'looped';
      }
      if (step.op.glued && !step.op.isChoice) continue;
      store.set(slot.position, step.id);
      break;
    }
    // Even a trial stride starts from a reachable state, so what it says counts.
    if (said) for (const text of said) this.outcomes.add(text);
    return landing;
  }

  /** As `stride`, but a wait with a time limit runs out. */
  expire(slot: Slot): Landing {
    this.world.expiring = true;
    try {
      return this.stride(slot);
    } finally {
      this.world.expiring = false;
    }
  }

  choose(slot: Slot, choice: number): void {
    const { store } = this.world;
    const step = this.pending(slot)!;
    this.listener?.(slot, step, choice, store.top);
    const dies = step.op.kind === 'mortal' && choice === 1;
    if (dies) store.set(slot.status, DIED);
    store.set(slot.position, dies ? 0 : this.successor(step, choice).id);
  }

  /** Makes a move that is known to be possible. Returns the violation that it runs into, if any. */
  apply({ slot, count, choice, expires }: Move): Fault | undefined {
    if (choice !== undefined) return void this.choose(slot, choice);
    for (let done = 0; done < count; done++) {
      if ((expires ? this.expire(slot) : this.stride(slot)) === 'faulted') return this.world.fault;
    }
    return undefined;
  }

  /** What is wrong with a state in which no thread can move. */
  finalFault(): Fault | undefined {
    if (this.world.slots.some((slot) => this.pending(slot))) return { kind: 'deadlock' };
    return this.world.lifetimes.live().length > this.settings.maxLeaked
      ? { kind: 'leak' }
      : undefined;
  }
}
