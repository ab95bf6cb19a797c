import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { transformSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import {
  edit,
  folderWith,
  krefgen,
  runGeneratedTests,
  summary,
  typeErrors,
} from '../generator/support.js';
import { TRUTH } from './support/kernel-page-facts.js';
import { KERNEL_VERSIONS, kernelTree } from './support/kernel-trees.js';

describe.each(KERNEL_VERSIONS)('Linux %s', (version) => {
  const inTree = (...paths) => paths.map((path) => join(kernelTree(version), path));
  const refcountFiles = () => inTree('include/linux/refcount.h', 'lib/refcount.c');

  async function generate(inputs, name) {
    const folder = folderWith();
    const { status, stderr } = await krefgen(folder, 'generate', ...inputs, '--out', '.');
    expect(status, stderr).toBe(0);
    const text = readFileSync(join(folder, `${name}.ts`), 'utf8');
    const functions = [...text.matchAll(/^export function (\w+)/gm)].map(([, fn]) => fn);
    return { folder, text, functions, stderr };
  }

  test('the tree gives all seven kref functions, and their tests pass', async () => {
    const { folder, functions } = await generate([kernelTree(version)], 'kref');
    expect(functions.sort()).toEqual(
      'get get_unless_zero init put put_lock put_mutex read'
        .split(' ')
        .map((name) => `kref_${name}`),
    );
    expect(await typeErrors(folder)).toEqual([]);
    const { passed, failed, skipped } = await runGeneratedTests(folder);
    expect(failed).toEqual([]);
    expect(passed.length).toBeGreaterThan(30);
    expect(skipped).toEqual(
      ['read', 'put_mutex', 'put_lock'].map(
        (name) => `kref_${name} no tests, because it is not documented`,
      ),
    );
  });

  test('a body that contradicts its comment fails the test that quotes the sentence', async () => {
    const header = readFileSync(inTree('include/linux/kref.h')[0], 'utf8');
    const drifted = edit(
      edit(header, /release\(kref\);\s+return 1;/, 'release(kref); return 0;'),
      'refcount_inc(&',
      'refcount_add(2, &',
    );
    const { folder } = await generate([join(folderWith({ 'kref.h': drifted }), 'kref.h')], 'kref');
    const { failed } = await runGeneratedTests(folder);
    expect(failed).toEqual([
      expect.stringMatching(/^kref_get adds 1 to the count: "increment refcount/),
      expect.stringMatching(/^kref_get loses no increment/),
      expect.stringMatching(/^kref_put returns 1 if .*: "Return 1 if /),
      expect.stringMatching(/^kref_put returns 1 to just one .*: "Return 1 if /),
    ]);
  });

  test('a page in Chinese gets its examples run, given the header', async () => {
    const inputs = inTree(
      'Documentation/translations/zh_CN/core-api/kref.rst',
      'include/linux/kref.h',
    );
    const { examples } = JSON.parse(
      (await krefgen(folderWith(), 'verify', ...inputs, '--json')).stdout,
    );
    expect(examples.map(summary)).toEqual(TRUTH);
    expect(examples[5].claim).toBe('violated');
  });

  test('refcount.ts passes the tests of its prose, and lacks no form', async () => {
    const { folder, functions, stderr } = await generate(refcountFiles(), 'refcount');
    const forms =
      'set read add inc dec add_not_zero inc_not_zero sub_and_test dec_and_test dec_if_one dec_not_one dec_and_mutex_lock dec_and_lock dec_and_lock_irqsave'.split(
        ' ',
      );
    expect(functions).toEqual(expect.arrayContaining(forms.map((form) => `refcount_${form}`)));
    expect(stderr).not.toContain('[untranslated]');
    expect(await typeErrors(folder)).toEqual([]);
    const { passed, failed } = await runGeneratedTests(folder);
    expect(failed).toEqual([]);
    expect([...new Set(passed.map((name) => name.split(' ')[0]))]).toEqual(
      expect.arrayContaining(forms.slice(0, -1).map((form) => `refcount_${form}`)),
    );
  });

  test('llist.ts passes every node once from three producers to a consumer', async () => {
    const { folder, text } = await generate(
      inTree('include/linux/llist.h', 'lib/llist.c'),
      'llist',
    );
    expect(await typeErrors(folder)).toEqual([]);
    const { passed, failed } = await runGeneratedTests(folder);
    expect(failed).toEqual([]);
    expect([...new Set(passed.map((name) => name.split(' ')[0]))].sort()).toEqual([
      'init_llist_head',
      'llist_add',
      'llist_add_batch',
      'llist_del_all',
      'llist_del_first',
      'llist_empty',
      'llist_reverse_order',
    ]);
    writeFileSync(join(folder, 'llist.js'), transformSync(text, { loader: 'ts' }).code);
    const [nodes, producers] = [300_000, 3];
    const buffer = new SharedArrayBuffer(8 + nodes * 8);
    const shared = {
      module: pathToFileURL(join(folder, 'llist.js')).href,
      buffer,
      nodes,
      producers,
    };
    const script = new URL('../fixtures/workers/llist-worker.js', import.meta.url);
    const workers = [0, 1, 2, undefined].map(
      (producer) => new Worker(script, { workerData: { ...shared, producer } }),
    );
    // A lost node would keep the consumer waiting for ever.
    const timer = setTimeout(() => workers.forEach((worker) => worker.terminate()), 60_000);
    expect(await Promise.all(workers.map((worker) => once(worker, 'exit')))).toEqual([
      [0],
      [0],
      [0],
      [0],
    ]);
    clearTimeout(timer);
    const marks = new Int32Array(buffer, 8).filter((_, index) => index % 2 === 1);
    expect(new Set(marks)).toEqual(new Set([1]));
  });
});
