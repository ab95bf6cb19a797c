// Plans for a container: seeded random ones, and every pair of draws.
import fc from 'fast-check';
import type { Plan } from './scenario.js';

const callsIn = (names: string, key: number) =>
  names.split(' ').map((name) => [name, key] as const);

/** The first thread looks at both keys at the end. */
const observations = (container, thread: number) =>
  thread > 0 ? [] : [0, 1].flatMap((key) => callsIn(container.observe, key));

/** `shape` says how many draws each thread's racing calls are made of. */
export function randomPlans(container, shape: number[], count: number, seed: number): Plan[] {
  const drawn = Object.entries(container.weights).flatMap(([names, n]) => new Array(n).fill(names));
  // Calls on one key are the ones that conflict.
  const key = fc.constantFrom(0, 0, 0, 0, 0, 1);
  const draws = (among: string[], length: number) =>
    fc
      .array(fc.tuple(fc.constantFrom(...among), key), { minLength: length, maxLength: length })
      .map((all) => all.flatMap(([names, key]) => callsIn(names, key)));
  const threads = shape.map((length, thread) =>
    fc.record({
      before: fc
        .tuple(fc.subarray(container.prepare), key)
        .map(([names, key]) => names.flatMap((name) => callsIn(name, key))),
      racing: draws(drawn, length),
      after: fc.constant(observations(container, thread)),
    }),
  );
  return fc.sample(fc.noBias(fc.tuple(...threads)), { seed, numRuns: count });
}

/** Two threads on one key, after the first has made all of the preparing calls. */
export function pairPlan(container, ...racing: [first: string, second: string]): Plan {
  return racing.map((names, thread) => ({
    before: thread > 0 ? [] : callsIn(container.prepare.join(' '), 0),
    racing: callsIn(names, 0),
    after: observations(container, thread),
  }));
}

export function pairPlans(container): Plan[] {
  const all = Object.keys(container.weights);
  return all.flatMap((first) => all.map((second) => pairPlan(container, first, second)));
}
