import fc from 'fast-check';
import { check, formatResult } from 'krefgen/check';
import { expect } from 'vitest';
import { enumerate } from './interpreter.js';
import { programs, scenarioOf } from './random-programs.js';

/** Asserts that the reduced search, the unreduced search and plain enumeration agree. */
export function compareWithEnumeration(seed: number, runs: number) {
  const tally = { holds: 0, violated: 0, racy: 0, reduced: 0, unreduced: 0 };
  const agree = (program) => {
    const expected = enumerate(program);
    const scenario = scenarioOf(program);
    for (const reduction of [true, false]) {
      const options = { reduction, maxLeaked: 1, maxSteps: 1000 };
      const result = check(scenario, options);
      if (expected.faults.size === 0) {
        expect(result.verdict, formatResult(result)).toBe('holds');
        expect(result.outcomes).toEqual(expected.outcomes);
        tally[reduction ? 'reduced' : 'unreduced'] += result.states;
        continue;
      }
      expect(result.verdict).toBe('violated');
      const { kind, schedule } = result.violation!;
      expect(expected.faults).toContain(kind.replace(/deadlock|livelock/, 'stuck'));
      expect(check(scenario, { ...options, schedule }).violation?.kind).toBe(kind);
    }
    tally[expected.faults.size === 0 ? 'holds' : 'violated']++;
    if (expected.faults.size === 0 && expected.outcomes.length > 3) tally.racy++;
  };
  fc.assert(fc.property(programs, agree), { seed, numRuns: runs });

  // The comparison means something only if the programs race, and the reduction reduces.
  expect(tally.violated).toBeGreaterThan(runs / 20);
  expect(tally.racy).toBeGreaterThan(runs / 4);
  expect(tally.reduced).toBeLessThan(tally.unreduced / 2);
  return tally;
}
