// Whole runs of the command line: verifying beside generating, and a document ten times the size.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { quartiles } from './support/measure.js';
import { compare, figure } from './support/rows.js';

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error(`\\n${process.resourceUsage().maxRSS}`))';

let page = fromRoot('../shared/corpus/kref.rst');
if (!existsSync(page)) {
  console.log(`There is no ${page}, so the guide stands in for the kernel's page.`);
  page = fromRoot('spec/kref.md');
}
const folder = mkdtempSync(join(tmpdir(), 'krefgen-toolchain-'));

/** Ten times the rules, examples and functions: each copy has functions of its own. */
const text = readFileSync(page, 'utf8');
const copies = Array.from({ length: 10 }, (_, n) =>
  text.replace(/\bkref_(?=[a-z])/g, `kref_v${n}_`),
);
const tenfold = join(folder, `tenfold${extname(page)}`);
writeFileSync(tenfold, copies.join('\n'));

/** A header of structs, macros and documented functions with bodies. */
function headerOf(count) {
  const part = (n) => `
#define LIMIT_${n}(x) ((x) > ${n} ? ${n} : (x))
struct item${n} { atomic_t refs; u8 flags : 3; u64 total; struct item${n} *next; };
/**
 * item_get${n} - increment the count
 * @item: the counter
 */
static inline void item_get${n}(struct item${n} *item) { atomic_inc(&item->refs); }
static inline u64 item_sum${n}(struct item${n} *item) {
  u64 sum = 0;
  for (; item; item = item->next) sum += LIMIT_${n}(item->total) << item->flags;
  return sum;
}`;
  const path = join(folder, `item${count}.h`);
  writeFileSync(path, Array.from({ length: count }, (_, n) => part(n)).join('\n'));
  return path;
}
const [header, tenfoldHeader] = [100, 1000].map(headerOf);

let runs = 0;
function run(command, input, isDone) {
  const rest = command === 'generate' ? ['--out', join(folder, `out-${runs++}`)] : ['--json'];
  const start = process.hrtime.bigint();
  const result = spawnSync(
    process.execPath,
    ['--import', REPORT_MEMORY, fromRoot('dist/generator/cli/main.js'), command, input, ...rest],
    { encoding: 'utf8' },
  );
  const time = Number(process.hrtime.bigint() - start) / 1e6;
  if (!isDone(result)) throw new Error(`${command} ${input} fell short:\n${result.stderr}`);
  return { time, mebibytes: Number(result.stderr.trim().split('\n').at(-1)) / 1024 };
}

const generated = ({ status, stderr }) => status === 0 && !stderr.includes('[untranslated]');
const judged = ({ stdout }) =>
  JSON.parse(stdout).examples.every(({ verdict }) => /holds|violated/.test(verdict));
const rounds = Array.from({ length: ROUNDS }, () => ({
  generate: run('generate', page, generated),
  verify: run('verify', page, judged),
  tenfold: run('generate', tenfold, generated),
  header: run('generate', header, generated),
  tenfoldHeader: run('generate', tenfoldHeader, generated),
}));
rmSync(folder, { recursive: true });

const all = (name, measure) => rounds.map((round) => round[name][measure]);
const memory = (name) => quartiles(all(name, 'mebibytes'))[1];
const name = basename(page);
compare(`verify ${name}`, all('verify', 'time'), 'generate', all('generate', 'time'), {
  atMost: 10,
  unit: 'ms',
});
figure(`verify ${name}, peak memory`, memory('verify'), 'MiB', { atMost: 512 });
for (const [what, once, tenTimes] of [
  [name, 'generate', 'tenfold'],
  ['a header of 200 functions', 'header', 'tenfoldHeader'],
]) {
  const title = `generate ten times ${what}`;
  compare(title, all(tenTimes, 'time'), 'once', all(once, 'time'), { atMost: 10, unit: 'ms' });
  figure(`${title}, peak memory`, memory(tenTimes) / memory(once), '× that of once', {
    atMost: 10,
  });
}
