// `krefgen spec` beside scripts/kernel-doc, each in one process, on every documented header of 6.12.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { tsImport } from 'tsx/esm/api';
import { race } from './support/measure.js';
import { compare, figure } from './support/rows.js';

const support = (name) => tsImport(`../system/support/${name}.ts`, import.meta.url);
const { kernelTree } = await support('kernel-trees');
const { documentedHeaders } = await support('kernel-doc-script');

if (spawnSync('apt-get', ['--version']).error) {
  console.log('kernel-doc | SKIPPED: the kernel tree comes from apt-get');
  process.exit();
}
const tree = kernelTree('6.12');
const headers = documentedHeaders(tree);
const bin = fileURLToPath(new URL('../../dist/generator/cli/main.js', import.meta.url));
const reportPeak = `data:text/javascript,import { writeSync } from 'node:fs';
  process.on('exit', () => writeSync(3, String(process.resourceUsage().maxRSS)))`;
let peakKiB = 0;

/** A contender that returns the milliseconds of one run, its output read through a pipe. */
function command(program, ...args) {
  return () => {
    const start = performance.now();
    const { error, stdout, output } = spawnSync(program, [...args, ...headers], {
      cwd: tree,
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      maxBuffer: 1 << 28,
    });
    if (error) throw error;
    if (!args.includes('-none') && stdout.length < 1 << 20) throw new Error(`${program} failed`);
    peakKiB = Math.max(peakKiB, Number(output[3]));
    return performance.now() - start;
  };
}

const { ours, rst, none } = await race(
  {
    ours: command(process.execPath, '--import', reportPeak, bin, 'spec'),
    rst: command('perl', 'scripts/kernel-doc', '-rst', '-sphinx-version', '5.0.0'),
    none: command('perl', 'scripts/kernel-doc', '-none'),
  },
  { rounds: 5, warmUp: 0 },
);
const work = `\`krefgen spec\` on ${headers.length} headers`;
compare(work, ours, '`kernel-doc -rst`', rst, { atMost: 0.5, unit: 'ms' });
compare('the same, beside a run that prints nothing', ours, '`kernel-doc -none`', none, {
  unit: 'ms',
});
figure('its peak memory', peakKiB / 1024, 'MiB', { atMost: 1024 });
