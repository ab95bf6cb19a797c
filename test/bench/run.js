// Runs every *.bench.js beside this file, one after another, each in its own process.
//
//   npm run bench [-- NAME...] [--docs]
//
// NAME picks the files whose names contain it. --docs puts this run's table and chart in docs/.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { drawChart } from './support/chart.js';
import { formatTable } from './support/rows.js';

const { values, positionals: names } = parseArgs({
  options: { docs: { type: 'boolean' } },
  allowPositionals: true,
});
const folder = fileURLToPath(new URL('.', import.meta.url));
const all = readdirSync(folder).filter((file) => file.endsWith('.bench.js'));
const files = all.filter((file) => names.length === 0 || names.some((name) => file.includes(name)));
if (files.length === 0) {
  console.error(`No benchmark matches ${names.join(' ')}. There are: ${all.join(', ')}`);
  process.exit(2);
}

const machine = `Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`;
console.log(machine);
const scratch = mkdtempSync(join(tmpdir(), 'krefgen-bench-'));
const env = { ...process.env, KREFGEN_BENCH_ROWS: join(scratch, 'rows.jsonl') };
for (const file of files) {
  console.log(`\n== ${file}`);
  const { status } = spawnSync(process.execPath, [join(folder, file)], { stdio: 'inherit', env });
  if (status !== 0) {
    console.error(`${file} failed`);
    process.exitCode = 1;
  }
}

if (existsSync(env.KREFGEN_BENCH_ROWS)) {
  const rows = readFileSync(env.KREFGEN_BENCH_ROWS, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  console.log(`\n${formatTable(rows)}`);
  if (values.docs) {
    const docs = join(folder, '../../docs');
    const page = readFileSync(join(docs, 'performance.md'), 'utf8');
    const results = `<!-- results -->\n${machine}:\n\n${formatTable(rows)}\n<!-- end -->`;
    writeFileSync(
      join(docs, 'performance.md'),
      page.replace(/<!-- results -->.*<!-- end -->/s, () => results),
    );
    writeFileSync(join(docs, 'performance.svg'), drawChart(rows));
  }
}
rmSync(scratch, { recursive: true });
