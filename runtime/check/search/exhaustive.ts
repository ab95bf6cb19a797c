import type { Fault } from '../model/op.js';
import type { Machine, Move } from './machine.js';
import { MoveFinder } from './moves.js';
import type { Race } from './races.js';
import { StateTable } from './state-table.js';

export interface Finding {
  readonly fault: Fault;
  /** From the state in which the search began. */
  readonly moves: Move[];
  /** For a livelock: whether the machine is now in the part of the state space with no way out. */
  isTrapped?(): boolean;
  /** For a data race: the accesses that are next after the moves. */
  readonly accesses?: Race['accesses'];
}

/** The finding for a race that was come upon after `before`. */
export function raceFinding(before: Move[], { moves, accesses }: Race): Finding {
  const fault: Fault = { kind: 'data-race', cell: accesses[0].cell };
  return { fault, moves: [...before, ...moves], accesses };
}

interface Frame {
  readonly state: number;
  readonly mark: number;
  readonly moves: Move[];
  tried: number;
  /** The earliest open state that this one is known to reach. */
  reaches: number;
  /** There is a way out of this state's strongly connected component, or the run ends here. */
  escapes: boolean;
  /** Waits have been timed out in its component. */
  expired: boolean;
}

/**
 * Visits every state that can follow the present one, depth first, and stops at a violation.
 * Tarjan's algorithm runs alongside: a component with no way out is a livelock, whereas a cycle that
 * can be left is only a thread spinning while the scheduler is unfair to the others. Under
 * `timeouts: 'last'`, waits time out in such a component before it is given up.
 */
export function searchAll(machine: Machine): Finding | undefined {
  const { budget } = machine;
  const { store } = machine.world;
  const finder = new MoveFinder(machine);
  const table = new StateTable();
  const frames: Frame[] = [];
  /** States whose component is not finished, in rising order. */
  const open: number[] = [];
  const found = (fault: Fault): Finding => {
    budget.schedules++;
    return { fault, moves: frames.flatMap(({ moves, tried }) => moves[tried - 1] ?? []) };
  };

  for (;;) {
    const known = table.size;
    const state = table.numberOf(store);
    let frame = frames.at(-1)!;
    if (state === known) {
      budget.countState();
      const moves = finder.find();
      if (finder.race) return raceFinding(found({ kind: 'data-race' }).moves, finder.race);
      const ends = moves.length === 0;
      const fault = ends && machine.finalFault();
      if (fault) return found(fault);
      if (ends) budget.schedules++;
      const expired = moves[0]?.expires === true;
      frame = { state, mark: store.top, moves, tried: 0, reaches: state, escapes: ends, expired };
      frames.push(frame);
      open.push(state);
    } else {
      budget.schedules++;
      if (includes(open, state)) frame.reaches = Math.min(frame.reaches, state);
      else frame.escapes = true;
    }

    while (frame.tried === frame.moves.length) {
      if (frame.reaches === frame.state && !frame.escapes && !frame.expired) {
        // The other threads only spin. They can still reach any state of the component afterwards.
        store.rollBack(frame.mark);
        frame.moves.push(...finder.timeouts());
        frame.expired = true;
        continue;
      }
      const { state: done, reaches, escapes, expired } = frames.pop()!;
      if (reaches === done) {
        if (!escapes) {
          const isTrapped = (): boolean => {
            const now = table.numberOf(store);
            return now >= done && includes(open, now);
          };
          return { ...found({ kind: 'livelock' }), isTrapped };
        }
        while (open.pop() !== done);
      }
      if (frames.length === 0) return undefined;
      frame = frames.at(-1)!;
      frame.reaches = Math.min(frame.reaches, reaches);
      frame.escapes ||= escapes;
      frame.expired ||= expired;
    }

    store.rollBack(frame.mark);
    const fault = machine.apply(frame.moves[frame.tried++]!);
    if (fault) return found(fault);
  }
}

function includes(sorted: number[], value: number): boolean {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle]! < value) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === value;
}
