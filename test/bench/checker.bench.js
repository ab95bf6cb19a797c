import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { check } from 'krefgen/check';

// The tests' own scenarios, compiled so that they import the built package.
const compiled = new URL('../../.cache/bench/scenarios.js', import.meta.url);
await build({
  entryPoints: [fileURLToPath(new URL('../check/scenarios.ts', import.meta.url))],
  outfile: fileURLToPath(compiled),
});
const { lookup } = await import(compiled);

const SEARCHES = [
  ['rcu', 2, {}],
  ['rcu', 2, { reduction: false }],
  ['rcu', 3, {}],
  ['mutex', 2, {}],
  ['mutex', 2, { reduction: false }],
  ['mutex', 2, { atomicLocks: true }],
  ['mutex', 3, { atomicLocks: true }],
  ['mutex', 3, {}],
];

check(lookup('unless-zero'));
for (const [style, readers, options] of SEARCHES) {
  const start = process.cpuUsage();
  const { verdict, states } = check(lookup(style, readers), options);
  const { user, system } = process.cpuUsage(start);
  const seconds = ((user + system) / 1e6).toFixed(2);
  const peak = Math.round(process.resourceUsage().maxRSS / 1024);
  const search = `${style}, ${readers} readers, ${JSON.stringify(options)}`;
  console.log(`${search}: ${verdict}, ${states} states, ${seconds} CPU s, peak so far ${peak} MiB`);
}
