import type { Fault } from '../model/op.js';
import type { Slot } from '../model/world.js';
import { Cutoff } from './budget.js';
import { raceFinding, type Finding } from './exhaustive.js';
import type { Machine, Move } from './machine.js';
import { MoveFinder } from './moves.js';
import { StateTable } from './state-table.js';

/** How many states may be visited for the sake of a better trace. */
const EFFORT = 300_000;

/** A move that is yet to be tried, with the path that ends in it. */
interface Branch {
  readonly move: Move;
  readonly before: Branch | undefined;
  readonly mark: number;
  readonly preemptions: number;
  readonly length: number;
  readonly running: Slot | undefined;
}

function movesTo(last: Branch | undefined): Move[] {
  const moves: Move[] = [];
  for (let branch = last; branch; branch = branch.before) moves.push(branch.move);
  return moves.reverse();
}

class BoundedSearch {
  best: (Finding & { length: number }) | undefined;
  /** The bound kept a move from being tried. */
  pruned = false;
  private readonly table = new StateTable();
  /** By state and running thread: the lowest cost at which it was reached. */
  private readonly costs = new Map<number, number>();
  private readonly branches: Branch[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly finder: MoveFinder,
    private readonly bound: number,
    private readonly known: Finding,
  ) {}

  /** Returns the effort that is left. */
  run(effort: number): number {
    const { machine, known } = this;
    this.branchOut(undefined);
    for (let branch; effort > 0 && (branch = this.branches.pop()); effort--) {
      if (branch.length >= (this.best?.length ?? Infinity)) continue;
      machine.budget.tick();
      machine.world.store.rollBack(branch.mark);
      const fault = machine.apply(branch.move) ?? (known.isTrapped?.() && known.fault);
      if (fault) this.keep(fault, branch);
      else if (this.isNews(branch)) this.branchOut(branch);
    }
    return effort;
  }

  private isNews({ running, preemptions, length }: Branch): boolean {
    const { store, slots } = this.machine.world;
    const key = this.table.numberOf(store) * 32 + slots.indexOf(running!) + 1;
    const cost = preemptions * 2 ** 24 + length;
    if (cost >= (this.costs.get(key) ?? Infinity)) return false;
    this.costs.set(key, cost);
    return true;
  }

  private branchOut(before: Branch | undefined): void {
    const moves = this.finder.find();
    if (this.finder.race) {
      const length = before?.length ?? 0;
      this.best = { ...raceFinding(movesTo(before), this.finder.race), length };
      return;
    }
    const fault = moves.length === 0 && this.machine.finalFault();
    if (fault) this.keep(fault, before);
    const couldGoOn = moves.some(({ slot, expires }) => !expires && slot === before?.running);
    for (const move of moves.reverse()) {
      const running = move.choice === undefined ? move.slot : before?.running;
      const preempts = couldGoOn && running !== before?.running;
      const preemptions = (before?.preemptions ?? 0) + Number(preempts);
      const length = (before?.length ?? 0) + move.count;
      const mark = this.machine.world.store.top;
      if (preemptions > this.bound) this.pruned = true;
      else this.branches.push({ move, before, mark, preemptions, length, running });
    }
  }

  private keep(fault: Fault, last: Branch | undefined): void {
    this.best = { fault, moves: movesTo(last), length: last?.length ?? 0 };
  }
}

/**
 * The violation that needs the fewest preemptions, and among those the fewest steps. It is the
 * `known` one if none is found within the effort allowed.
 */
export function searchSimplest(machine: Machine, known: Finding): Finding {
  const { store } = machine.world;
  const start = store.top;
  const finder = new MoveFinder(machine);
  for (let bound = 0, effort = EFFORT; effort > 0; bound++) {
    store.rollBack(start);
    const search = new BoundedSearch(machine, finder, bound, known);
    try {
      effort = search.run(effort);
    } catch (error) {
      if (!(error instanceof Cutoff)) throw error;
      effort = 0;
    }
    if (search.best || !search.pruned) return search.best ?? known;
  }
  return known;
}
