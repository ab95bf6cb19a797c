import type { ViewType } from '../../kernel/view.js';
import type { ViolationKind } from '../kinds.js';
import type { Address } from './memory.js';

/** An operand or a result. Memory is handled as raw bits: a bigint for 64 of them. */
export type Value = number | bigint | string;

export const UPDATES = ['add', 'sub', 'and', 'or', 'xor', 'exchange', 'compareExchange'] as const;
export type AccessKind = 'load' | 'store' | (typeof UPDATES)[number];

/** What a thread can ask for, with the meaning of its operands `a` and `b`. */
export type OpKind =
  | AccessKind // the operands of the `Atomics` function
  | 'touch' // checks that the word is not freed
  | 'spin' // blocks while the word is a
  | 'wait' // joins the word's sleepers if it is a; gives 1 if so
  | 'wake' // blocks until notified, or times out (a: 0 at once, 1 later, Infinity never); gives 1 if notified
  | 'notify' // wakes up to a sleepers; gives their number
  | 'arena' // an arena of a words starts here
  | 'allocate' // a: the block
  | 'free'
  | 'live' // gives the ids of the allocated blocks, as text
  | 'container' // gives 1 if a `detail` starts at word a and holds this word
  | 'acquire' // a: what; b: `SHARED` if others may hold it too
  | 'mask' // no interrupt of level a or below reaches the thread from now on
  | 'interrupt' // gives 1 if an interrupt of level a can reach the holder of this lock
  | 'idle' // blocks until no other thread can go on; a: `WORKING` or `ENDING`
  | 'release' // a: what
  | 'spawn' // a: the thread's id; b: its name
  | 'join' // a: the thread's id; gives its status
  | 'quiesce' // blocks until the threads of earlier phases have ended
  | 'block' // for ever, which makes an atomic group wait until it takes another path; a: what for, if known; b: 1 to name the whole object
  | 'choose' // gives a number below a; b: the label
  | 'mortal' // gives 1, and ends the thread, if it dies here
  | 'outcome' // a: the text
  | 'fail' // a: the kind; `detail`: the fault
  | 'cutoff' // the thread has run out of steps, or a says why it is given up
  | 'end';

/** A pointer that `container_of` made and that leads to no object of its type. */
export interface Stray {
  readonly type: ViewType;
  /** Where the object would start. */
  readonly index: number;
  readonly member: Address;
  readonly memberLength: number;
}

/** A violation, before the trace gives it names. */
export interface Fault {
  readonly kind: ViolationKind;
  readonly message?: string;
  /** The word concerned. */
  readonly cell?: number;
  /** What the thread does wrong, as a sentence without its subject. `%` is the word's name. */
  readonly deed?: string;
  /** The name is that of the object that starts at the word. */
  readonly isWhole?: boolean;
  readonly stray?: Stray;
  /** For a stray pointer: the word that it was used to reach. */
  readonly index?: number;
  readonly error?: unknown;
}

/** How an access counts when races are looked for. One marked `may-race` never is part of one. */
export type Ordering = 'plain' | 'atomic' | 'may-race';

export const NO_CELL = -1;
export const SHARED = 1;
/** What an idle thread does next. Those that work go first. */
export const WORKING = 1;
export const ENDING = 2;

export class Op {
  /** No other thread runs between the previous op and this one. */
  glued = false;
  /** Inside a call that takes or drops one of the runtime's locks: the cell of that lock. */
  lock = NO_CELL;
  /** How many bits are accessed, and how far up in the word they start. */
  bits = 32;
  shift = 0;
  ordering: Ordering = 'atomic';

  constructor(
    readonly kind: OpKind,
    readonly cell: number = NO_CELL,
    readonly a: Value = 0,
    readonly b: Value = 0,
    readonly detail: ViewType | Fault | undefined = undefined,
  ) {}

  get isChoice(): boolean {
    return this.kind === 'choose' || this.kind === 'mortal';
  }

  equals(other: Op): boolean {
    return (
      this.kind === other.kind &&
      this.cell === other.cell &&
      this.a === other.a &&
      this.b === other.b &&
      this.bits === other.bits &&
      this.shift === other.shift &&
      this.ordering === other.ordering &&
      this.glued === other.glued
    );
  }
}
