// Damaged input gives output that compiles, or a diagnostic: never a crash or a hang.
// FUZZ_SEED and FUZZ_CASES choose other or more mutants.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, test } from 'vitest';
import { emitted, folderWith, ROOT, typeErrors } from '../generator/support.js';
import { kernelTree } from './support/kernel-trees.js';

const SEED = Number(process.env.FUZZ_SEED ?? 0);
const CASES = Number(process.env.FUZZ_CASES ?? 100);
/** Hundreds of times what one mutant takes. */
const HANG_MS = 90_000;

async function outcomesOf(sample: string, folder: string) {
  const script = join(ROOT, 'test/fuzz/generate-mutants.ts');
  const args = ['--import', 'tsx', script, sample, folder, String(SEED), String(CASES)];
  const child = spawn(process.execPath, args, { cwd: ROOT, stdio: ['ignore', 'pipe', 'inherit'] });
  const watchdog = setTimeout(() => child.kill('SIGKILL'), HANG_MS);
  const outcomes: { seed: number; outcome: string }[] = [];
  for await (const line of createInterface(child.stdout)) {
    outcomes.push(JSON.parse(line));
    watchdog.refresh();
  }
  clearTimeout(watchdog);
  const stopped = { seed: SEED + outcomes.length, outcome: 'hung, or ended the process' };
  return outcomes.length < CASES ? [...outcomes, stopped] : outcomes;
}

test.each([
  ['an RST page', () => join(ROOT, 'test/fixtures/fuzz/pin.rst')],
  ['a Markdown page', () => join(ROOT, 'test/fixtures/fuzz/pin.md')],
  ['a C file', () => join(ROOT, 'test/fixtures/fuzz/tally.c')],
  ['a header with much of the subset', () => join(ROOT, 'test/fixtures/fuzz/ring.h')],
  ["the kernel's kref.h", () => join(kernelTree('6.12'), 'include/linux/kref.h')],
])('mutants of %s', async (name, sample) => {
  const folder = folderWith();
  const outcomes = await outcomesOf(sample(), folder);
  const generated = outcomes.filter(({ outcome }) => outcome === 'generated').length;
  console.log(`${name}: ${generated} of ${outcomes.length} mutants gave output`);
  expect(outcomes.filter(({ outcome }) => !/^(generated|refused)$/.test(outcome))).toEqual([]);
  expect(await typeErrors(folder)).toEqual([]);
  expect(generated).toBeGreaterThan(CASES / 4);
});

test('clashing names and odd signatures still compile', async () => {
  const page = readFileSync(join(ROOT, 'test/fixtures/fuzz/pin.md'), 'utf8');
  const pages = [
    ...['count', 'expect', 'subject', 'atomic_read', 'Mutex'].map((name) =>
      page.replaceAll('pin_put', name),
    ),
    page.replace('void (*done)(struct pin *pin), struct', 'int (*done)(struct pin *pin), struct'),
    page.replace(/\bframe\b/g, 'pin_init'),
    page.replace(
      'struct frame {',
      'struct mutex { int owner; };\nstruct list_head { void *next, *prev; };\n$&',
    ),
  ];
  const outputs = {};
  for (const [index, text] of pages.entries()) {
    const { files } = await emitted(text);
    expect([...files.keys()].join()).toContain('.examples/');
    for (const [name, content] of files) outputs[`${index}/${name}`] = content;
  }
  expect(await typeErrors(folderWith(outputs))).toEqual([]);
  const pointer = `${page}\n## pin_read\n\n\`\`\`c\nvoid *pin_read(struct pin *pin);\n\`\`\`\n\nReturns the count.\n`;
  await expect(emitted(pointer)).rejects.toThrow('it returns the count, but not as an integer');
});
