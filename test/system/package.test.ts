import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, describe, expect, test } from 'vitest';
import { lendTools, npm, packedProject, projectWith, ROOT, runNode } from './support/packed.js';

const scratch = [];
afterAll(() => scratch.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A repository of the checkout's files as they are now, with nothing installed or built. */
function freshClone() {
  const clone = mkdtempSync(join(tmpdir(), 'krefgen-clone-'));
  scratch.push(clone);
  const listed = execFileSync('git', ['ls-files', '-co', '--exclude-standard', '-z'], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  for (const file of listed.split('\0').filter((name) => name && existsSync(join(ROOT, name))))
    cpSync(join(ROOT, file), join(clone, file));
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  for (const args of [
    ['init', '-q'],
    ['add', '-A'],
    [...identity, 'commit', '-qm', 'Snapshot'],
  ])
    execFileSync('git', args, { cwd: clone });
  return clone;
}

const USER = `import { Heap, struct, u32 } from 'krefgen';
import { check } from 'krefgen/check';
import { Kref, kref_init, kref_put } from 'krefgen/kref';
import { Mutex, mutex_lock, mutex_unlock } from 'krefgen/runtime';

const buffer = new SharedArrayBuffer(128);
const kref = Kref.at(buffer, 0);
kref_init(kref);
const last: 0 | 1 = kref_put(kref, () => {});
mutex_lock(Mutex.at(buffer, 64));
mutex_unlock(Mutex.at(buffer, 64));
// @ts-expect-error A mutex is no kref.
void (() => kref_init(Mutex.at(buffer, 64)));
const heap = Heap.create({ bytes: 1 << 20 });
heap.alloc(struct('Point', { x: u32 })).dispose();
console.log(last, heap.stats().live, check(() => {}).verdict);
`;

describe.each([
  ['npm pack', packedProject],
  ['a git URL', () => projectWith(`git+${pathToFileURL(freshClone())}`)],
])('installed from %s', (_, install) => {
  let folder;
  const project = () => {
    if (!folder) scratch.push((folder = install()));
    lendTools(folder);
    return folder;
  };

  test('the entry points have types, and work', () => {
    writeFileSync(join(project(), 'user.ts'), USER);
    runNode(
      project(),
      'node_modules/typescript/bin/tsc',
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      'user.ts',
    );
    expect(runNode(project(), 'user.js')).toBe('1 0 holds\n');
  });

  test('the command generates a module whose tests pass', () => {
    execFileSync(join(project(), 'node_modules/.bin/krefgen'), ['generate'], { cwd: project() });
    expect(readFileSync(join(project(), 'generated/kref.ts'), 'utf8')).toBe(
      readFileSync(join(ROOT, 'generated/kref.ts'), 'utf8'),
    );
    expect(
      runNode(project(), 'node_modules/vitest/vitest.mjs', 'run', '--no-color', 'generated'),
    ).toMatch(/Test Files +3 passed \(3\)/);
  });

  test('the runtime loads none of the generator or its dependencies', () => {
    const bare = mkdtempSync(join(tmpdir(), 'krefgen-bare-'));
    scratch.push(bare);
    const filter = (path) => !/[/\\]dist[/\\]generator|krefgen[/\\]node_modules/.test(path);
    cpSync(join(project(), 'node_modules/krefgen'), join(bare, 'node_modules/krefgen'), {
      recursive: true,
      filter,
    });
    const imports = ['', '/kref', '/runtime', '/check'].map(
      (path) => `await import('krefgen${path}');`,
    );
    expect(
      runNode(bare, '--input-type=module', '-e', `${imports.join('')} console.log('loaded');`),
    ).toBe('loaded\n');
  });
});

test('a fresh clone regenerates its committed output, with generated/ deleted', () => {
  const clone = freshClone();
  rmSync(join(clone, 'generated'), { recursive: true });
  npm(clone, 'run', 'generate');
  expect(execFileSync('git', ['status', '--porcelain'], { cwd: clone, encoding: 'utf8' })).toBe('');
});

test('a fresh clone runs its tests with no other set-up', () => {
  expect(npm(freshClone(), 'test', '--', 'generated', '--no-color')).toMatch(
    /Test Files +3 passed \(3\)/,
  );
});
