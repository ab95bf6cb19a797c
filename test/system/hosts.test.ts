// One conformance program on every host, from the packed runtime. The manual's table is what it must give.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { findBrowser, runInBrowser } from './support/browsers.js';
import { projectWith, ROOT, tarballOf } from './support/packed.js';
import { runOn } from './support/tools.js';

const manual = readFileSync(join(ROOT, 'docs/hosts.md'), 'utf8');
const [heading, , ...rows] = /^\| host \| worker .*?\n\n/ms
  .exec(manual)[0]
  .trim()
  .split('\n')
  .map((line) => line.slice(2, -2).split(' | '));

const REASONS = {
  Node: /lifeline would never fire/,
  Bun: /lifeline would never fire/,
  Deno: /Deno, which cannot confirm a death/,
  Chromium: /needs a Node Worker or a lifeline/,
  Firefox: /needs a Node Worker or a lifeline/,
};

let project;
beforeAll(() => {
  project = projectWith(tarballOf('krefgen-runtime'));
  cpSync(join(ROOT, 'test/system/fixtures/hosts'), project, { recursive: true });
});
afterAll(() => rmSync(project, { recursive: true }));

function bundle() {
  const entryPoints = [join(project, 'conformance.js')];
  return buildSync({ entryPoints, bundle: true, format: 'esm', write: false }).outputFiles[0].text;
}

test('the manual has a row for each host', () => {
  const hosts = ['Node 20', 'Node 22', 'Node 24', 'Bun', 'Deno', 'Chromium', 'Firefox'];
  expect([...new Set(rows.map(([host]) => host))]).toEqual(hosts);
});

test.for(rows)('%s with %s does what the manual says', async ([host, kind, ...cells], { skip }) => {
  const isBrowser = host === 'Chromium' || host === 'Firefox';
  if (isBrowser && !findBrowser(host)) skip();
  const output = isBrowser
    ? await runInBrowser(host, bundle())
    : runOn(host.toLowerCase().replace(' ', ''), project, 'conformance.js', kind);
  const expected = cells.map((cell, at) => [
    heading[at + 2],
    cell === 'refused' ? expect.stringMatching(REASONS[host.split(' ')[0]]) : cell,
  ]);
  expect(JSON.parse(output)).toEqual(Object.fromEntries(expected));
});

test('Deno refuses an explicit reclaim too', () => {
  const program = `import { Heap } from 'krefgen-runtime';
    try { Heap.create({ bytes: 1 << 16 }).reclaim(1); } catch (error) { console.log(error.message); }`;
  writeFileSync(join(project, 'reclaim.js'), program);
  expect(runOn('deno', project, 'reclaim.js')).toMatch(/^reclaim is refused on Deno/);
});
