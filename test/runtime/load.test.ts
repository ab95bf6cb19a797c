import { expect, test } from 'vitest';
import { handOffs } from '../soak/hand-offs.js';
import { soak } from '../soak/kills.js';

const CLEAN = { errors: [], faults: 0, problems: [], threads: 1, stolenLocks: 0, stuckLocks: 0 };

test('four workers do a million mixed operations, and release every object once', async () => {
  const result = await soak({ seed: 1, survivors: 4, steps: 250_000, objects: 3e6 });
  const leaks = { unreleased: 0, live: 0, leakedObjects: 0, leakedBytes: 0 };
  expect(result).toMatchObject({ ...CLEAN, ...leaks, finished: 4, steps: 1e6 });
  expect(result.made).toBeGreaterThan(400_000);
});

test('twenty workers are killed at random moments under load', async () => {
  const result = await soak({ seed: 2, survivors: 1, kills: 20, objects: 2e8 });
  expect(result).toMatchObject({ ...CLEAN, finished: 1, withinBound: true });
});

test('a producer and a consumer pass seventy times the size of their heap', async () => {
  expect((await handOffs(200_000)).live).toBe(0);
});
