import type { ViewType } from '../../kernel/view.js';
import type { Settings } from '../options.js';
import { CheckError } from '../result.js';
import { access, readBits } from './access.js';
import { Arenas } from './arenas.js';
import { Lifetimes } from './lifetimes.js';
import { BLOCK, HOLDER, Memory, NEXT_WORD } from './memory.js';
import { Objects } from './objects.js';
import { NO_CELL, SHARED, type Fault, type Op, type Value } from './op.js';
import { Sleepers } from './sleepers.js';
import { Store } from './store.js';

/** A thread's status is 0 until it is spawned. */
export const RUNNING = 1;
export const ENDED = 2;
export const DIED = 3;

/** A thread starts its work when all those of earlier phases have ended. */
export const enum Phase {
  Main,
  AtEnd,
  Sweep,
}

/** The cells of one thread. */
export interface Slot {
  readonly id: number;
  readonly phase: Phase;
  readonly status: number;
  /** The id of its next step, or 0. */
  readonly position: number;
  /** See the op `mask`. */
  readonly mask: number;
}

/** Conflicts are kept as one bit for each thread. */
const MAX_THREADS = 30;

/** Shared state, and what each op does to it. */
export class World {
  readonly store = new Store();
  readonly memory = new Memory(this.store);
  readonly objects = new Objects();
  readonly lifetimes = new Lifetimes(this.memory, this.objects);
  readonly arenas = new Arenas(this.memory);
  readonly slots: Slot[] = [];
  private readonly sleepers = new Sleepers(this.store);
  /** Set when `execute` gives nothing because the op is a violation. */
  fault: Fault | undefined;
  /** Set for good once the threads' loops have been seen to disturb each other without end. */
  foldsReturns = false;

  /** Set during a move that lets a wait time out under `timeouts: 'last'`. */
  expiring = false;
  /** The operand of the latest `idle` op. */
  idling = 0;

  constructor(readonly settings: Settings) {}

  slot(id: number, phase = Phase.Main): Slot {
    const known = this.slots.find((slot) => slot.id === id);
    if (known) return known;
    if (this.slots.length === MAX_THREADS) {
      throw new CheckError(`a scenario can have at most ${MAX_THREADS} threads`);
    }
    const slot = {
      id,
      phase,
      status: this.store.add(),
      position: this.store.add(),
      mask: this.store.add(),
    };
    this.slots.push(slot);
    return slot;
  }

  /** The op's result; nothing if it must wait or is a violation. Choices are not made here. */
  execute(op: Op, slot: Slot): Value | undefined {
    const { store } = this;
    const { cell, a } = op;
    switch (op.kind) {
      case 'touch':
        return this.isFreed(op) ? undefined : 0;
      case 'spin':
        if (this.isFreed(op)) return undefined;
        return readBits(store, op) !== a || this.looksAgain(op) ? 0 : undefined;
      case 'wait':
        if (this.isFreed(op)) return undefined;
        if (readBits(store, op) !== a) return 0;
        this.sleepers.add(cell, slot.id);
        return 1;
      case 'wake':
        if (!this.sleepers.has(cell, slot.id)) return 1;
        if (!this.mayTimeOut(a as number) && !this.looksAgain(op)) return undefined;
        this.sleepers.remove(cell, slot.id);
        return 0;
      case 'notify':
        return this.sleepers.wake(cell, a as number);
      case 'arena':
        this.arenas.add(cell, a as number);
        return 0;
      case 'allocate':
        return this.unless(this.lifetimes.allocate(this.objects.blockOf(a as number)!));
      case 'free':
        return this.unless(this.lifetimes.free(cell));
      case 'live':
        return this.lifetimes.takeCensus();
      case 'container':
        return Number(this.lifetimes.contains(cell, a as number, op.detail as ViewType));
      case 'acquire':
        return a === 'RCU read section' || op.b === SHARED ? 0 : this.acquire(cell, slot);
      case 'mask':
        store.set(slot.mask, a as number);
        return 0;
      case 'interrupt': {
        const holder = store.get(cell + HOLDER);
        return Number(holder !== 0 && store.get(this.slot(holder).mask) < (a as number));
      }
      case 'idle':
        this.idling = a as number;
        return this.expiring ? 0 : undefined;
      case 'release':
        store.set(cell + HOLDER, 0);
        return 0;
      case 'spawn':
        store.set(this.slot(a as number).status, RUNNING);
        return 0;
      case 'join': {
        const status = store.get(this.slot(a as number).status);
        return status === RUNNING ? undefined : status;
      }
      case 'quiesce':
        return this.slots.some(
          (each) => each.phase < slot.phase && store.get(each.status) === RUNNING,
        )
          ? undefined
          : 0;
      case 'fail':
        return this.unless(op.detail as Fault);
      case 'end':
        store.set(slot.status, ENDED);
        return 0;
      case 'outcome':
        return 0;
      case 'block':
      case 'cutoff':
      case 'choose':
      case 'mortal':
        return undefined;
      default:
        return this.isFreed(op) ? undefined : access(store, op);
    }
  }

  private unless(fault: Fault | undefined): 0 | undefined {
    this.fault = fault;
    return fault ? undefined : 0;
  }

  private isFreed({ cell, bits }: Op): boolean {
    const last = bits === 64 ? cell + NEXT_WORD : cell;
    for (let word = cell; word <= last; word += NEXT_WORD) {
      if (this.store.get(word + BLOCK) < 0 && this.settings.quarantine) {
        this.fault = { kind: 'use-after-free', cell: word };
        return true;
      }
    }
    return false;
  }

  private mayTimeOut(limit: number): boolean {
    if (limit === Infinity) return false;
    return limit === 0 || this.expiring || this.settings.timeouts === 'any';
  }

  /**
   * The runtime's waiters look up from a lock now and then, in case a thread has died. Until one
   * has, they are not given that chance, so that a lost wake-up shows as a deadlock.
   */
  private looksAgain({ lock }: Op): boolean {
    return lock !== NO_CELL && this.slots.some(({ status }) => this.store.peek(status) === DIED);
  }

  private acquire(cell: number, slot: Slot): 0 | undefined {
    const holder = this.store.get(cell + HOLDER);
    if (holder !== 0 && this.store.get(this.slot(holder).status) === RUNNING) {
      return this.unless({ kind: 'assertion', cell });
    }
    this.store.set(cell + HOLDER, slot.id);
    return 0;
  }
}
