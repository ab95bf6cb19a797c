// The Node examples, from the packed package, through both compilers and on both Node versions.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { packedProject, ROOT } from './support/packed.js';
import { toolCommand } from './support/tools.js';

const OUTPUT = {
  'frame-pipeline':
    'last frame: brightest 159, firstLitRow 59, lit 6400\n180 results, 0 frames alive\n',
  'piscina-cache': 'primes: 168,9592,78498; 12 hits\n0 keys, 0 results alive\n',
};

let project;
const nodes = {};

function run(node, args, cwd = project) {
  try {
    return execFileSync(node, args, { cwd, encoding: 'utf8', stdio: 'pipe', timeout: 600_000 });
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

beforeAll(() => {
  project = packedProject();
  for (const major of [20, 24]) nodes[major] = toolCommand(`node${major}`, 'node');
  const examples = join(project, 'examples');
  cpSync(join(ROOT, 'examples'), examples, {
    recursive: true,
    filter: (path) => !path.endsWith('dist'),
  });
  cpSync(join(ROOT, 'test/system/fixtures/inference.ts'), join(examples, 'inference.ts'));
  // This also holds the declarations to the types that inference.ts expects.
  run(process.execPath, [
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    '-p',
    'examples',
    '--outDir',
    'tsc',
  ]);
  const entryPoints = Object.keys(OUTPUT).flatMap((name) =>
    readdirSync(join(examples, name)).map((file) => join(examples, name, file)),
  );
  buildSync({ entryPoints, outdir: join(project, 'esbuild'), format: 'esm', target: 'node20' });
});

afterAll(() => rmSync(project, { recursive: true }));

describe.each([20, 24])('on Node %i', (major) => {
  test.each(
    ['tsc', 'esbuild'].flatMap((compiler) => Object.keys(OUTPUT).map((name) => [name, compiler])),
  )('%s runs, compiled by %s', (name, compiler) => {
    expect(run(nodes[major], ['--version'])).toMatch(`v${major}.`);
    expect(run(nodes[major], [`${compiler}/${name}/main.js`])).toBe(OUTPUT[name]);
  });
});

test('the tests of locks and of worker death pass on Node 24', () => {
  const files = ['test/runtime/death.test.ts', 'test/runtime/locks.test.ts'];
  const report = run(
    nodes[24],
    ['node_modules/vitest/vitest.mjs', 'run', '--reporter=json', ...files],
    ROOT,
  );
  expect(JSON.parse(report)).toMatchObject({
    success: true,
    numFailedTests: 0,
    numPendingTests: 0,
  });
});
