// Both packages as other people's tools meet them.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { lendTools, projectWith, ROOT, runNode, tarballOf } from './support/packed.js';
import { runOn, toolCommand, toolModules } from './support/tools.js';

const ENTRIES = {
  'krefgen-runtime': ['', '/kref', '/runtime', '/check'],
  krefgen: ['', '/kref', '/runtime', '/check', '/eslint'],
};
const tarballs = {};
let project;

beforeAll(() => {
  for (const name in ENTRIES) tarballs[name] = tarballOf(name);
  project = projectWith(...Object.values(tarballs));
  cpSync(join(ROOT, 'test/system/fixtures/consumer'), project, { recursive: true });
});
afterAll(() => rmSync(project, { recursive: true }));

test('krefgen-runtime installs alone, with no script, and its README runs', () => {
  const alone = projectWith(tarballs['krefgen-runtime']);
  onTestFinished(() => rmSync(alone, { recursive: true }));
  const read = (file) => readFileSync(join(alone, 'node_modules/krefgen-runtime', file), 'utf8');
  const installed = readdirSync(join(alone, 'node_modules')).filter((name) => name[0] !== '.');
  expect(installed).toEqual(['krefgen-runtime']);
  expect(JSON.parse(read('package.json'))).not.toHaveProperty('scripts');
  writeFileSync(join(alone, 'main.mjs'), /```js\n(.*?)```/s.exec(read('README.md'))[1]);
  expect(runOn('node20', alone, 'main.mjs')).toBe('job 7 is free\n');
});

describe.each(Object.keys(ENTRIES))('%s', (name) => {
  test('passes publint', () => {
    const options = ['run', tarballs[name], '--strict', '--level', 'warning'];
    expect(runNode(project, toolCommand('publint', 'publint'), ...options)).toMatch(/All good/);
  });

  test('passes are-the-types-wrong', () => {
    const options = [tarballs[name], '--no-definitely-typed'];
    expect(runNode(project, toolCommand('attw', 'attw'), ...options)).toMatch(/No problems found/);
  });

  test.each(['node20', 'node24', 'bun', 'deno'])('require gives what import does on %s', (host) => {
    const program = `import assert from 'node:assert/strict';
      import { createRequire } from 'node:module';
      const names = (module) => Object.keys(module).filter((key) => key !== '__esModule').sort();
      for (const entry of ${JSON.stringify(ENTRIES[name].map((path) => name + path))}) {
        assert.deepEqual(names(createRequire(import.meta.url)(entry)), names(await import(entry)));
        console.log(entry);
      }`;
    writeFileSync(join(project, 'both.js'), program);
    expect(runOn(host, project, 'both.js').trim().split('\n')).toHaveLength(ENTRIES[name].length);
  });
});

test.each([
  ['node20', 'krefgen-runtime', 'two copies'],
  ['node20', 'krefgen', 'two copies'],
  ['node24', 'krefgen', 'two copies'],
  ['node24', 'krefgen-runtime', 'one copy'],
  ['bun', 'krefgen-runtime', 'one copy'],
])('on %s, importing %s and requiring krefgen-runtime gives %s', (host, imported, outcome) => {
  expect(runOn(host, project, 'two-copies.cjs', imported, 'krefgen-runtime')).toBe(`${outcome}\n`);
});

test('copies of two versions are one thread where ids are random, and refuse each other’s structs', () => {
  const other = join(project, 'node_modules/other-version');
  cpSync(join(project, 'node_modules/krefgen-runtime'), other, { recursive: true });
  const stamp = join(other, 'dist/runtime/kernel/package-copies.js');
  writeFileSync(stamp, readFileSync(stamp, 'utf8').replace(/BUILD = '/, '$&other'));
  const program = `delete process.getBuiltinModule;
    const [A, B] = [await import('krefgen-runtime'), await import('other-version')];
    const [a, b] = [A, B].map(({ Heap }) => Heap.create({ bytes: 1 << 16 }));
    console.log(a.threadId > 0 && a.threadId === b.threadId);
    try { a.alloc(B.struct('Box', {})); } catch (error) { console.log(error.message); }`;
  writeFileSync(join(project, 'versions.js'), program);
  expect(runNode(project, 'versions.js')).toMatch(/^true\n.*Box.* of a different version/);
});

test.each(['node20', 'node24'])('Jest runs with its default settings on %s', (host) => {
  // Jest's own reporter writes to standard error, where `runOn` allows nothing.
  const reporter =
    'module.exports = class { onRunComplete(_, all) { console.log(JSON.stringify(all)); } };';
  writeFileSync(join(project, 'reporter.cjs'), reporter);
  const output = runOn(host, project, toolCommand('jest', 'jest'), '--reporters=./reporter.cjs');
  expect(JSON.parse(output)).toMatchObject({ numPassedTests: 5, numFailedTests: 0 });
});

// What a minifier inlines depends on what the program leaves unused, so there are several programs.
const BUNDLED = {
  'every export': `import * as K from 'krefgen-runtime';
    const heap = K.Heap.create({ bytes: 1 << 16 });
    const { value } = heap.alloc(K.struct('Box', { id: K.u32, lock: K.mutex }));
    value.id = 7;
    console.log(heap.threadId === 0 && value.id === 7 && Object.keys(K).includes('lifeline'));`,
  'a heap alone': `import { Heap } from 'krefgen-runtime';
    console.log(Heap.create({ bytes: 1 << 16 }).threadId === 0);`,
  'a mutex alone': `import { Mutex, mutex_is_locked, mutex_lock } from 'krefgen-runtime/runtime';
    const lock = Mutex.at(new SharedArrayBuffer(4));
    mutex_lock(lock);
    console.log(Boolean(mutex_is_locked(lock)));`,
};

describe.each(['web', 'node'])('a production build by webpack for %s', (target) => {
  test.each(Object.keys(BUNDLED))('runs, with %s', (name) => {
    const output = { path: project, filename: 'bundle.cjs' };
    const config = { mode: 'production', target, entry: './entry.js', output };
    const build = `require(process.argv[1])(${JSON.stringify(config)},
      (error, stats) => console.log(error ?? stats.toString('errors-warnings')));`;
    writeFileSync(join(project, 'entry.js'), BUNDLED[name]);
    const webpack = join(toolModules('webpack'), 'webpack');
    expect(runNode(project, '-e', build, webpack)).toBe('webpack compiled successfully\n');
    expect(runNode(project, 'bundle.cjs')).toBe('true\n');
  });
});

const COMPILERS = [
  ['5.9', () => toolCommand('typescript5', 'tsc')],
  ['6', () => join(ROOT, 'node_modules/typescript/bin/tsc')],
];

test.each(COMPILERS)('TypeScript %s takes a struct or a heap from the other package', (_, tsc) => {
  const options = '--strict --noEmit --module node16 --target es2022 two-copies.ts';
  expect(runNode(project, tsc(), ...options.split(' '))).toBe('');
});

test.each(COMPILERS)(
  'TypeScript %s declares exports, as an ES module and as CommonJS',
  (_, tsc) => {
    cpSync(join(project, 'exports.ts'), join(project, 'exports.cts'));
    const options = '--strict --declaration --emitDeclarationOnly --module node16 --target es2022';
    for (const [source, output] of [
      ['exports.ts', 'exports.d.ts'],
      ['exports.cts', 'exports.d.cts'],
    ]) {
      runNode(project, tsc(), ...options.split(' '), source);
      const declared = readFileSync(join(project, output), 'utf8');
      expect(declared).toMatch(/K\.Lock<K\.Mutex>/);
      expect(declared).not.toMatch(/node_modules|dist\//);
    }
  },
);

test('generated code and its tests work with krefgen-runtime alone', () => {
  const alone = projectWith(tarballs['krefgen-runtime']);
  onTestFinished(() => rmSync(alone, { recursive: true }));
  lendTools(alone);
  runNode(
    alone,
    join(ROOT, 'dist/generator/cli/main.js'),
    'generate',
    '--runtime',
    'krefgen-runtime',
  );
  const output = runNode(alone, 'node_modules/vitest/vitest.mjs', 'run', '--no-color', 'generated');
  expect(output).toMatch(/Test Files +3 passed \(3\)/);
});
