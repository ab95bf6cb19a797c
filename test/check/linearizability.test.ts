// A few short searches of the containers. test/system has the long ones.
import { expect, test } from 'vitest';
import { CONTAINERS } from './linearizability/containers.js';
import { isLinearizable } from './linearizability/history.js';
import { pairPlan } from './linearizability/plans.js';
import { searchAll, searchHistories, searchRaces } from './linearizability/searches.js';

test.each([
  ['table', 'set drop', 'get'],
  ['table', 'set drop', 'has'],
  ['table', 'set', 'listed'],
  ['table', 'set', 'delete'],
  ['ref field', 'set', 'get'],
  ['channel of 2', 'receive', 'receive'],
  ['tickets', 'adopt', 'adopt issue'],
])('%s: %s beside %s is linearizable and has no race', (name, first, second) => {
  const container = CONTAINERS[name];
  const plans = [pairPlan(container, first, second)];
  expect(searchAll(searchHistories, container, plans).cutShort).toBe(0);
  expect(searchAll(searchRaces, container, plans).cutShort).toBe(0);
});

test('a stale read is linearizable only while it overlaps the write', () => {
  const register = (state, _, write) => (write ? (state.value = write) : state.value);
  const history = (result: number, writesDone: number) => [
    [{ operation: 7, result: 7, after: [0, 0] }],
    [{ operation: 0, result, after: [writesDone, 0] }],
  ];
  const judge = (result, done) => isLinearizable(history(result, done), { value: 0 }, register);
  expect([judge(0, 0), judge(7, 0), judge(7, 1)]).toEqual([true, true, true]);
  expect([judge(0, 1), judge(3, 0)]).toEqual([false, false]);
});
