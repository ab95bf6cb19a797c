import { afterEach, describe, expect, test, vi } from 'vitest';
import * as entries from '../../runtime/handles/shared/table-entries.js';
import { Cells } from '../../runtime/handles/shared/cells.js';
import { CONTAINERS } from '../check/linearizability/containers.js';
import { pairPlan, pairPlans, randomPlans } from '../check/linearizability/plans.js';
import { searchAll, searchHistories, searchRaces } from '../check/linearizability/searches.js';

const SEED = 2024;
const SHAPES = [
  [1, 1],
  [2, 1],
  [1, 1, 1],
];

const racingCalls = (plan) => plan.flatMap(({ racing }) => racing).length;
const drawPlans = (container) => SHAPES.flatMap((shape) => randomPlans(container, shape, 5, SEED));

describe.each(Object.entries(CONTAINERS))('%s', (name, container) => {
  // Two replacements and two releases in one table have millions of states.
  const pairs = pairPlans(container).filter((plan) => name !== 'table' || racingCalls(plan) < 4);

  test('every pair of calls is linearizable', () => {
    const tally = searchAll(searchHistories, container, pairs);
    console.log(name, 'pairs', tally);
    expect(tally.cutShort).toBe(0);
    expect(tally.contended).toBeGreaterThan(0);
  });

  test('pairs of calls have no race when memory is reused', () => {
    const tally = searchAll(searchRaces, container, pairs, {
      quarantine: false,
      maxStates: 20_000,
    });
    console.log(name, 'races', tally);
    expect(tally.cutShort).toBeLessThan(pairs.length / 5);
  });

  test('random plans are linearizable when memory is reused', () => {
    const options = { quarantine: false, maxStates: 20_000 };
    const tally = searchAll(searchHistories, container, drawPlans(container), options);
    console.log(name, 'random', tally);
    expect(tally.cutShort).toBeLessThan(tally.plans * 0.6);
    expect(tally.contended).toBeGreaterThan(0);
  });
});

describe('a planted fault is caught', () => {
  afterEach(() => void vi.restoreAllMocks());
  const { table, tickets } = CONTAINERS;

  /** A lookup then takes the first answer, though the entry has been replaced since it was found. */
  function plantEarlyMiss() {
    const { lookUp } = entries;
    vi.spyOn(entries, 'lookUp').mockImplementation(
      (words, bucket, key, use) => lookUp(words, bucket, key, (...found) => [use(...found)])?.[0],
    );
  }

  test.each([
    ['set drop', 'get'],
    ['set drop', 'has'],
    ['set', 'delete'],
  ])('a table that misses a replaced key, by %s beside %s', (first, second) => {
    plantEarlyMiss();
    const { violation } = searchHistories(table, pairPlan(table, first, second));
    expect(violation?.message).toMatch(/no sequential order explains/);
  });

  test('the same table, by the random plans', () => {
    plantEarlyMiss();
    const plans = randomPlans(table, [1, 1], 100, SEED);
    expect(() => searchAll(searchHistories, table, plans, { maxStates: 5000 })).toThrow(
      /no sequential order explains/,
    );
  });

  test('a ticket that is spent without Atomics', () => {
    vi.spyOn(Cells.prototype, 'spend').mockImplementation(function ({ cell, stamp }) {
      return this.words[cell + 1] === stamp && (this.words[cell + 1] = 0) === 0;
    });
    const { violation } = searchRaces(tickets, pairPlan(tickets, 'adopt', 'revoke'));
    expect(violation?.kind).toBe('data-race');
  });
});
