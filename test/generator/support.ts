import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';
import { loadApis, loadSpec } from '../../generator/cli/load.js';
import { Diagnostics } from '../../generator/diagnostics.js';
import { emitAll } from '../../generator/emit/index.js';
import { emitModule } from '../../generator/emit/module.js';
import { evaluate, runProgram } from '../../generator/verify/run.js';
import { verifyExamples } from '../../generator/verify/verify.js';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));
export const GUIDE = readFileSync(join(ROOT, 'spec/kref.md'), 'utf8');
/** The guide's function entries, with no rule or example. */
export const ENTRIES = GUIDE.slice(GUIDE.indexOf('## Functions'));
export const KERNEL_PAGE = join(ROOT, '../shared/corpus/kref.rst');
export const hasKernelPage = existsSync(KERNEL_PAGE);

const folders = [];
afterAll(() => folders.splice(0).forEach((path) => rmSync(path, { recursive: true, force: true })));

/** A folder with these files. It lies in the checkout, so that its tests can import the package. */
export function folderWith(files = {}) {
  mkdirSync(join(ROOT, '.cache'), { recursive: true });
  const folder = mkdtempSync(join(ROOT, '.cache', 'test '));
  folders.push(folder);
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** `files` is a Markdown page, or files by name. Overrides files are found, and not given. */
export async function load(files, flags = {}) {
  const named = typeof files === 'string' ? { 'page.md': files } : files;
  const folder = folderWith(named);
  const inputs = Object.keys(named)
    .filter((name) => !name.includes('overrides'))
    .map((name) => join(folder, name));
  const log = new Diagnostics();
  const spec = await loadSpec(inputs, flags, log);
  return { spec, log, apis: () => loadApis(spec, inputs, log) };
}

export async function emitted(files, flags) {
  const { spec, log, apis } = await load(files, flags);
  return { spec, log, files: emitAll(spec, await apis(), { log, run: runProgram }) };
}

/** The exports of the generated module, and the run's warnings. */
export async function moduleOf(files) {
  const { log, apis } = await load(files);
  const [api] = await apis();
  const text = emitModule(api);
  return { exports: evaluate(text), text, warnings: log.warnings };
}

export async function verdictsOf(files, wanted = () => true) {
  const { spec, apis } = await load(files);
  return [...verifyExamples(spec, await apis(), (example) => (wanted(example) ? {} : undefined))];
}

/** `holds`, the kind of violation, or the verdict with its reason. */
export function summary({ verdict, violation, reason }) {
  return violation?.kind ?? (reason ? `${verdict}: ${reason}` : verdict);
}

/** Replaces text that must be there. */
export function edit(text, from, to) {
  const changed = text.replace(from, () => to);
  if (changed === text) throw new Error(`the text has no ${from}`);
  return changed;
}

function node(args, cwd) {
  return new Promise((resolve) => {
    const env = { ...process.env, NO_COLOR: '1' };
    execFile(process.execPath, args, { cwd, env, maxBuffer: 1 << 28 }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
}

export const BIN = join(ROOT, 'dist/generator/cli/main.js');

export function krefgen(cwd, ...args) {
  return node([BIN, ...args], cwd);
}

/** Runs the generated tests in `folder`. Returns their full names by outcome. */
export async function runGeneratedTests(folder) {
  const config = join(folder, 'vitest.config.js');
  writeFileSync(config, 'export default { test: { testTimeout: 120_000 } };\n');
  const vitest = join(ROOT, 'node_modules/vitest/vitest.mjs');
  const { stdout, stderr } = await node(
    [vitest, 'run', '--config', config, '--reporter=json'],
    folder,
  );
  const { testResults } = JSON.parse(stdout.slice(stdout.indexOf('{')) || stderr);
  const tests = testResults.flatMap((file) => file.assertionResults);
  const named = (...statuses) =>
    tests.filter(({ status }) => statuses.includes(status)).map(({ fullName }) => fullName);
  const broken = testResults.filter((file) => file.message).map((file) => file.message);
  return {
    passed: named('passed'),
    failed: [...broken, ...named('failed')],
    skipped: named('skipped', 'todo'),
    tests,
  };
}

/** The errors of the strict compiler on every TypeScript file in `folder`. */
export async function typeErrors(folder) {
  const config = {
    extends: join(ROOT, 'tsconfig.json'),
    include: ['**/*.ts'],
    compilerOptions: { noEmit: true },
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
  const { stdout } = await node([join(ROOT, 'node_modules/typescript/bin/tsc'), '-p', '.'], folder);
  return stdout.split('\n').filter(Boolean);
}
