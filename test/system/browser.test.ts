// The packed package, bundled by Vite with no configuration, in Chromium with real Web Workers.
import { execFileSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { preview } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { findBrowser, ISOLATED } from './support/browsers.js';
import { packedProject, ROOT } from './support/packed.js';

const executablePath = findBrowser('Chromium');

describe.skipIf(!executablePath)('in Chromium', () => {
  let project, browser;

  beforeAll(async () => {
    project = packedProject();
    for (const [name, source] of [
      ['example', 'examples/browser'],
      ['trials', 'test/system/fixtures/browser'],
    ]) {
      cpSync(join(ROOT, source), join(project, name), { recursive: true });
      const vite = join(ROOT, 'node_modules/vite/bin/vite.js');
      const env = { ...process.env, NODE_ENV: 'production' };
      execFileSync(process.execPath, [vite, 'build', name], { cwd: project, env, stdio: 'pipe' });
    }
    browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  });

  afterAll(async () => {
    await browser?.close();
    rmSync(project, { recursive: true });
  });

  async function open(name, headers = ISOLATED) {
    const options = { headers, host: '127.0.0.1', port: 0 };
    const server = await preview({
      root: join(project, name),
      configFile: false,
      preview: options,
    });
    const page = await browser.newPage();
    const errors = [];
    page.on('pageerror', (error) => errors.push(error));
    onTestFinished(async () => {
      await page.close();
      await server.close();
      expect(errors).toEqual([]);
    });
    await page.goto(server.resolvedUrls.local[0]);
    const shows = (text) =>
      expect.poll(() => page.textContent('output'), { timeout: 120_000 }).toMatch(text);
    return { page, shows };
  }

  test('the example paints every tile, and gets back what its stopped workers held', async () => {
    const { page, shows } = await open('example');
    await shows('64 tiles, 1 objects alive, 3 workers');
    const opaque = await page.evaluate(() => {
      const { data } = document
        .querySelector('canvas')
        .getContext('2d')
        .getImageData(0, 0, 512, 512);
      return data.every((byte, at) => at % 4 !== 3 || byte === 255);
    });
    expect(opaque).toBe(true);
    await page.click('button');
    await shows('64 tiles, 0 objects alive, 0 workers');
  });

  test('without isolation the import succeeds, and Heap.create names both headers', async () => {
    const { shows } = await open('example', {});
    await shows(
      /^HeapError: .*Cross-Origin-Opener-Policy: same-origin.*Embedder-Policy: require-corp/,
    );
  });

  test('the main thread contends with workers, though it cannot wait', async () => {
    const { page } = await open('trials');
    expect(await page.evaluate(() => globalThis.contention(30_000))).toEqual({
      wait: 'TypeError',
      counts: [90_000, 90_000],
      live: 0,
      problems: [],
      leakedObjects: 0,
      leakedBytes: 0,
    });
  });

  test('a busy worker is reclaimed after it has stopped, not when it is told to', async () => {
    const { page } = await open('trials');
    expect(await page.evaluate(() => globalThis.death())).toEqual({
      before: ['timeout', 'timeout'],
      ownerDied: true,
      beatsAfter: 0,
      live: 0,
      threads: 1,
    });
  });
});
