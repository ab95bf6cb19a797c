// The two searches that are run on a plan.
import { Heap } from 'krefgen';
import { check, formatResult, type CheckOptions, type CheckResult } from 'krefgen/check';
import { expect } from 'vitest';
import { Arenas } from '../../../runtime/check/model/arenas.js';
import { HEAP, scenarioOf, type Plan } from './scenario.js';

export function searchHistories(container, plan: Plan, options: CheckOptions = {}): CheckResult {
  return check(scenarioOf(container, plan, true), options);
}

/** The checker trusts the runtime's own blocks, such as rings and cells. Here it must not. */
export function searchRaces(container, plan: Plan, options: CheckOptions = {}): CheckResult {
  const { firstPage } = Heap.create(HEAP).arena.layout;
  const { isBookkeeping } = Arenas.prototype;
  Arenas.prototype.isBookkeeping = function (cell) {
    return this.memory.addresses.get(cell).index < firstPage && isBookkeeping.call(this, cell);
  };
  try {
    return check(scenarioOf(container, plan, false), { ...options, races: true });
  } finally {
    Arenas.prototype.isBookkeeping = isBookkeeping;
  }
}

/** Asserts that no plan is violated. Counts those cut short, and those whose results can differ. */
export function searchAll(search, container, plans: Plan[], options: CheckOptions = {}) {
  const tally = { plans: plans.length, cutShort: 0, contended: 0, states: 0 };
  for (const plan of plans) {
    const result = search(container, plan, options);
    expect(result.verdict, `${JSON.stringify(plan)}\n${formatResult(result)}`).not.toBe('violated');
    tally.cutShort += Number(result.verdict === 'incomplete');
    tally.contended += Number(result.outcomes?.length > 1);
    tally.states += result.states;
  }
  return tally;
}
