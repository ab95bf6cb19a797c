// The long runs: npm run soak [-- SEED [KILLS]]
import assert from 'node:assert/strict';
import { handOffs } from './hand-offs.js';
import { soak } from './kills.js';

const [seed = 1, kills = 400] = process.argv.slice(2).map(Number);

const { live, resident } = await handOffs(10_000_000);
const mebibytes = resident.map((size) => Math.round(size / 2 ** 20));
console.log(`10,000,000 hand-offs: ${live} alive; resident MiB after each million: ${mebibytes}`);
assert.equal(live, 0);
// The script fixes the size of V8's young generation, whose own growth would hide a small leak.
assert.ok(mebibytes.at(-1) <= mebibytes[1] + 4, 'resident memory grew');

const result = await soak({ seed, survivors: 2, kills, objects: 1e9 });
console.log(`${kills} workers killed, seed ${seed}:`, result);
const clean = { errors: [], faults: 0, problems: [], stolenLocks: 0, stuckLocks: 0 };
assert.deepEqual(result, { ...result, ...clean, finished: 2, threads: 1, withinBound: true });
for (const count of ['nested', 'overflows', 'detaches'])
  assert.ok(result[count] > 0, `no ${count}`);
