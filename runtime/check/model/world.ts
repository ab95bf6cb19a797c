import type { ViewType } from '../../kernel/view.js';
import type { ViolationKind } from '../kinds.js';
import { CheckError } from '../result.js';
import { access, readBits } from './access.js';
import { BLOCK, HOLDER, Memory, NEXT_WORD, SLEEPERS } from './memory.js';
import { holdsAt, Objects, type Block } from './objects.js';
import { NO_CELL, type Fault, type Op, type Value } from './op.js';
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
}

/** Conflicts are kept as one bit for each thread. */
const MAX_THREADS = 30;

/** Shared state, and what each op does to it. */
export class World {
  readonly store = new Store();
  readonly memory = new Memory(this.store);
  readonly objects = new Objects();
  readonly slots: Slot[] = [];
  /** Set when `execute` gives nothing because the op is a violation. */
  fault: Fault | undefined;
  /** Set for good once the threads' loops have been seen to disturb each other without end. */
  foldsReturns = false;
  /** Listing the blocks writes this cell, and allocating or freeing one reads it: so they conflict. */
  private readonly census = this.store.add();
  /** The queues of thread ids that `SLEEPERS` cells name. */
  private readonly queues: number[][] = [[]];
  private readonly queueIds = new Map([['', 0]]);

  constructor(readonly quarantine: boolean) {}

  slot(id: number, phase = Phase.Main): Slot {
    const known = this.slots.find((slot) => slot.id === id);
    if (known) return known;
    if (this.slots.length === MAX_THREADS) {
      throw new CheckError(`a scenario can have at most ${MAX_THREADS} threads`);
    }
    const slot = { id, phase, status: this.store.add(), position: this.store.add() };
    this.slots.push(slot);
    return slot;
  }

  liveBlocks(): Block[] {
    return this.objects.blocks.filter(({ id, cells }) => this.store.peek(cells[0]! + BLOCK) === id);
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
        this.setSleepers(cell, [...this.sleepers(cell), slot.id]);
        return 1;
      case 'wake':
        return this.wake(cell, slot, a === 1 || this.looksAgain(op));
      case 'notify': {
        const sleepers = this.sleepers(cell);
        this.setSleepers(cell, sleepers.slice(a as number));
        return Math.min(a as number, sleepers.length);
      }
      case 'allocate':
        return this.allocate(this.objects.blockOf(a as number)!);
      case 'free':
        return this.free(cell);
      case 'live':
        store.set(this.census, 1);
        store.set(this.census, 0);
        return this.liveBlocks()
          .map(({ id }) => id)
          .join();
      case 'container':
        return Number(this.contains(cell, a as number, op.detail as ViewType));
      case 'acquire':
        return a === 'RCU read section' ? 0 : this.acquire(cell, slot);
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
        this.fault = op.detail as Fault;
        return undefined;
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

  private violate(kind: ViolationKind, cell: number): undefined {
    this.fault = { kind, cell };
    return undefined;
  }

  private isFreed({ cell, bits }: Op): boolean {
    const last = bits === 64 ? cell + NEXT_WORD : cell;
    for (let word = cell; word <= last; word += NEXT_WORD) {
      if (this.store.get(word + BLOCK) < 0 && this.quarantine) {
        this.violate('use-after-free', word);
        return true;
      }
    }
    return false;
  }

  /**
   * The runtime's waiters look up from a lock now and then, in case a thread has died. Until one
   * has, they are not given that chance, so that a lost wake-up shows as a deadlock.
   */
  private looksAgain({ lock }: Op): boolean {
    return lock !== NO_CELL && this.slots.some(({ status }) => this.store.peek(status) === DIED);
  }

  private sleepers(cell: number): number[] {
    return this.queues[this.store.get(cell + SLEEPERS)]!;
  }

  private setSleepers(cell: number, queue: number[]): void {
    const key = queue.join();
    if (!this.queueIds.has(key)) this.queueIds.set(key, this.queues.push(queue) - 1);
    this.store.set(cell + SLEEPERS, this.queueIds.get(key)!);
  }

  private wake(cell: number, slot: Slot, mayTimeOut: boolean): number | undefined {
    const sleepers = this.sleepers(cell);
    if (!sleepers.includes(slot.id)) return 1;
    if (!mayTimeOut) return undefined;
    const others = sleepers.filter((id) => id !== slot.id);
    this.setSleepers(cell, others);
    return 0;
  }

  private allocate({ id, cells }: Block): 0 | undefined {
    this.store.get(this.census);
    const taken = cells.find((cell) => this.store.get(cell + BLOCK) > 0);
    if (taken !== undefined) return this.violate('assertion', taken);
    for (const cell of cells) this.store.set(cell + BLOCK, id);
    return 0;
  }

  private free(cell: number): 0 | undefined {
    this.store.get(this.census);
    const tag = this.store.get(cell + BLOCK);
    const block = this.objects.blockOf(tag);
    if (block?.cells[0] !== cell) return this.violate('invalid-pointer', cell);
    if (tag < 0) return this.violate('double-release', cell);
    for (const each of block.cells) this.store.set(each + BLOCK, -tag);
    return 0;
  }

  private contains(cell: number, index: number, type: ViewType): boolean {
    const block = this.objects.blockOf(this.store.get(cell + BLOCK));
    if (block) return holdsAt(block, index, type);
    const member = this.memory.addresses.get(cell)!;
    const placed = this.objects.placedOver(member);
    // What was placed in a buffer before the scenario began is unknown.
    if (placed.length === 0) return member.region.external;
    return placed.some((each) => holdsAt(each, index, type));
  }

  private acquire(cell: number, slot: Slot): 0 | undefined {
    const holder = this.store.get(cell + HOLDER);
    if (holder !== 0 && this.store.get(this.slot(holder).status) === RUNNING) {
      return this.violate('assertion', cell);
    }
    this.store.set(cell + HOLDER, slot.id);
    return 0;
  }
}
