// A program has two conflicting accesses that happens-before leaves unordered exactly if, in some
// schedule, two conflicting accesses are both next (Boehm and Adve, 2008). That is a property of a
// state, so it needs no clocks, and merging equal states cannot hide it.
//
// The reduction skips states, but only those in which every thread is part-way through its move.
// All strides of a move but the last commute with the other moves, so any stride of one move can be
// next together with any stride of another. Comparing whole moves therefore covers those states.
import { NEXT_WORD } from '../model/memory.js';
import { UPDATES, type Op, type OpKind, type Value } from '../model/op.js';
import type { Step } from '../model/step.js';
import type { Slot, World } from '../model/world.js';
import type { Move } from './machine.js';

const READS = new Set<OpKind>(['load', 'spin', 'wait']);
const WRITES = new Set<OpKind>(['store', ...UPDATES]);

/** An access to one word. */
export interface Access {
  readonly slot: Slot;
  readonly step: Step;
  /** How many strides of its thread come before it. */
  readonly stride: number;
  readonly cell: number;
  readonly writes: boolean;
}

/** After `moves`, both accesses are next. */
export interface Race {
  readonly moves: Move[];
  readonly accesses: readonly [Access, Access];
}

function overlap(a: Op, b: Op): boolean {
  return a.shift < b.shift + b.bits && b.shift < a.shift + a.bits;
}

function conflict(a: Access, b: Access): boolean {
  const [one, other] = [a.step.op, b.step.op];
  if (a.slot === b.slot || !(a.writes || b.writes)) return false;
  return (one.ordering === 'plain' || other.ordering === 'plain') && overlap(one, other);
}

/** Collects the accesses that the threads are about to make in one state, and compares them. */
export class RaceDetector {
  /** The number, within its move, of the stride that is being tried. */
  private stride = 0;
  private strideStart = 0;
  private accesses: Access[] = [];

  constructor(private readonly world: World) {}

  beginStride(stride: number): void {
    this.stride = stride;
    this.strideStart = this.accesses.length;
  }

  /** The machine's listener while strides are tried. */
  readonly note = (slot: Slot, step: Step, result: Value | undefined): void => {
    const { op } = step;
    if (result === undefined) {
      // A stride that cannot finish does not happen, but `waitUntil` and a spin do poll.
      const undone = this.accesses.splice(this.strideStart);
      if (op.kind === 'block') this.accesses.push(...undone.filter(({ writes }) => !writes));
      if (this.world.fault || op.kind !== 'spin') return;
    }
    if (op.ordering === 'may-race' || !(READS.has(op.kind) || WRITES.has(op.kind))) return;
    const writes = WRITES.has(op.kind) && (op.kind !== 'compareExchange' || result === op.a);
    const last = op.bits === 64 ? op.cell + NEXT_WORD : op.cell;
    for (let cell = op.cell; cell <= last; cell += NEXT_WORD) {
      if (this.world.arenas.isBookkeeping(cell)) continue;
      this.accesses.push({ slot, step, stride: this.stride, cell, writes });
    }
  };

  /** Notes the plain ones among the threads' next steps, without taking them. */
  notePlain(pending: [Slot, Step][]): void {
    this.beginStride(0);
    for (const [slot, step] of pending) if (step.op.ordering === 'plain') this.note(slot, step, 0);
  }

  /** The nearest race among the noted accesses that lie within `moves`. Forgets them all. */
  find(moves: readonly Move[]): Race | undefined {
    const { accesses } = this;
    this.accesses = [];
    const byCell = new Map<number, Access[]>();
    let nearest: [Access, Access] | undefined;
    let distance = Infinity;
    for (const access of accesses) {
      const { slot, stride, cell } = access;
      if (stride > 0 && stride >= (moves.find((move) => move.slot === slot)?.count ?? 0)) continue;
      const earlier = byCell.get(cell) ?? [];
      for (const other of earlier) {
        // Each thread's accesses are noted together, so the rest are this thread's own.
        if (other.slot === slot) break;
        if (other.stride + stride >= distance || !conflict(other, access)) continue;
        nearest = [other, access];
        distance = other.stride + stride;
      }
      earlier.push(access);
      byCell.set(cell, earlier);
    }
    if (!nearest) return undefined;
    const approach = nearest.map(({ slot, stride }) => ({ slot, count: stride }));
    return { moves: approach.filter(({ count }) => count > 0), accesses: nearest };
  }
}
