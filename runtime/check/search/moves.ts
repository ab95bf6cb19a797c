// The partial-order reduction, of the Cartesian kind (Gueta, Flanagan, Yahav and Sagiv, 2007).
//
// From a state, each thread gets one move: a run of strides in which all but the last commute with
// every other thread's whole move. Any execution completes some thread's move first, and can be
// reordered to begin with that move, so every violation and every final state is still reached.
// The condition is tested afresh in each state; `Step.racy` only remembers where moves had to end.
import { ENDING } from '../model/op.js';
import type { Step } from '../model/step.js';
import type { Slot } from '../model/world.js';
import { CheckError } from '../result.js';
import type { Machine, Move } from './machine.js';
import { RaceDetector, type Race } from './races.js';

export class MoveFinder {
  /** For each cell, one bit for each thread whose move reads it, and for each that changes it. */
  private readonly readers: number[] = [];
  private readonly writers: number[] = [];
  /** The cells that the trial strides used, in order; complemented if they were changed. */
  private readonly uses: number[] = [];
  private useCount = 0;
  /** For each trial stride, its first step and where its uses end. */
  private readonly strides: Step[] = [];
  private readonly ends: number[] = [];
  private strideCount = 0;
  /** A move stops at a choice inside an atomic group, whose remainder might touch anything. */
  private openEnded = false;

  private readonly races: RaceDetector | undefined;
  /** A data race that the last `find` came upon. */
  race: Race | undefined;

  constructor(private readonly machine: Machine) {
    this.races = machine.settings.races ? new RaceDetector(machine.world) : undefined;
  }

  /** The moves to try from the present state; none if every thread has ended or must wait. */
  find(): Move[] {
    const { machine } = this;
    this.race = undefined;
    let running: Slot[] = [];
    let phase = Infinity;
    for (const slot of machine.world.slots) {
      const op = machine.pending(slot)?.op;
      if (!op) continue;
      // A choice concerns no other thread, so it may as well be made now.
      if (op.isChoice) {
        return Array.from({ length: op.a as number }, (_, choice) => ({ slot, count: 1, choice }));
      }
      running.push(slot);
      phase = Math.min(phase, slot.phase);
    }
    // These would be found to wait, and the end that frees one always ends a move.
    running = running.filter(
      (slot) => slot.phase === phase || machine.pending(slot)!.op.kind !== 'quiesce',
    );
    const inGroup = running.find((slot) => machine.pending(slot)!.op.glued);
    if (!inGroup) {
      const moves = this.independentMoves(running);
      this.race = this.races?.find(moves);
      return moves.length > 0 ? moves : this.timeouts();
    }
    if (this.independentMoves([inGroup]).length === 0) {
      throw new CheckError('a thread must wait inside atomically, after a choice made there');
    }
    // The others are held back only for the rest of the group.
    const moves = [{ slot: inGroup, count: 1 }];
    this.races?.notePlain(running.map((slot) => [slot, machine.pending(slot)!]));
    this.race = this.races?.find(moves);
    return moves;
  }

  /** A move for each thread that idles, or that under `timeouts: 'last'` only its limit can wake. */
  timeouts(): Move[] {
    const { machine } = this;
    const { world } = machine;
    const start = world.store.top;
    const ranked = world.slots.flatMap((slot) => {
      if (machine.pending(slot)?.op.isChoice !== false) return [];
      world.idling = 0;
      const wakes = machine.stride(slot) === 'blocked' && machine.expire(slot) !== 'blocked';
      world.store.rollBack(start);
      return wakes ? [{ slot, rank: world.idling }] : [];
    });
    const first = Math.min(...ranked.map(({ rank }) => rank));
    const moves = ranked
      .filter(({ rank }) => rank === first)
      .map(({ slot }) => ({ slot, count: 1, expires: true }));
    // The order in which threads only end changes nothing.
    return first === ENDING ? moves.slice(0, 1) : moves;
  }

  private independentMoves(slots: Slot[]): Move[] {
    this.useCount = this.strideCount = 0;
    this.openEnded = false;
    this.machine.listener = this.races?.note;
    const moves = slots.map((slot, thread) => ({ slot, count: this.runAlone(slot, 1 << thread) }));
    this.machine.listener = undefined;
    let first = 0;
    moves.forEach((move, thread) => {
      // A thread that must wait has one trial stride, so that others notice when they free it.
      const tried = Math.max(move.count, 1);
      move.count = this.openEnded
        ? Math.min(move.count, 1)
        : this.shorten(first, move.count, thread);
      first += tried;
    });
    for (let use = 0; use < this.useCount; use++) {
      const cell = this.uses[use]!;
      if (cell < 0) this.writers[~cell] = 0;
      else this.readers[cell] = 0;
    }
    return moves.filter((move) => move.count > 0);
  }

  /** Tries the thread's strides up to one that must end a move. Returns how many it can take. */
  private runAlone(slot: Slot, bit: number): number {
    const { machine } = this;
    const { store } = machine.world;
    const start = store.top;
    let count = 0;
    for (let step = machine.pending(slot)!; ;) {
      const mark = store.top;
      this.races?.beginStride(count);
      const landing = machine.stride(slot);
      if (landing !== 'blocked' || count === 0) this.record(step, mark, bit);
      if (landing === 'blocked') break;
      count++;
      const next = machine.pending(slot);
      if (landing !== 'faulted' && next?.op.glued) this.openEnded = true;
      if (landing !== 'moved' || step.racy || !next || next.op.isChoice) break;
      if (!machine.settings.reduction) break;
      step = next;
    }
    store.rollBack(start);
    return count;
  }

  private record(step: Step, mark: number, bit: number): void {
    const { readers, writers, uses } = this;
    const { reads, readCount, log, top, size } = this.machine.world.store;
    while (readers.length < size) writers[readers.push(0) - 1] = 0;
    for (let read = 0; read < readCount; read++) {
      readers[(uses[this.useCount++] = reads[read]!)]! |= bit;
    }
    for (let change = mark; change < top; change += 3) {
      writers[~(uses[this.useCount++] = ~log[change]!)]! |= bit;
    }
    this.strides[this.strideCount] = step;
    this.ends[this.strideCount++] = this.useCount;
  }

  /** Ends a move at its first stride that conflicts with another thread's move. */
  private shorten(first: number, count: number, thread: number): number {
    const others = ~(1 << thread);
    let use = first === 0 ? 0 : this.ends[first - 1]!;
    for (let stride = 0; stride < count - 1; stride++) {
      for (const end = this.ends[first + stride]!; use < end; use++) {
        const cell = this.uses[use]!;
        // Every write is recorded as a read too.
        if (((cell < 0 ? this.readers[~cell]! : this.writers[cell]!) & others) === 0) continue;
        this.strides[first + stride]!.racy = true;
        return stride + 1;
      }
    }
    return count;
  }
}
