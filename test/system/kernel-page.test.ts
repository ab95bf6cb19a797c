// The kernel's own page, read from beside the checkout.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  edit,
  emitted,
  folderWith,
  GUIDE,
  hasKernelPage,
  KERNEL_PAGE,
  krefgen,
  runGeneratedTests,
  summary,
  typeErrors,
  verdictsOf,
} from '../generator/support.js';
import { FIRST_LINES, TRUTH } from './support/kernel-page-facts.js';

if (!hasKernelPage) console.warn(`Skipping the kernel page's tests: there is no ${KERNEL_PAGE}.`);

describe.skipIf(!hasKernelPage)("the kernel's page", () => {
  const page = hasKernelPage ? readFileSync(KERNEL_PAGE, 'utf8') : '';

  /** The page with one change in its block number `block`. Every line keeps its number. */
  function changed(text, block, from, to) {
    const lines = text.split('\n');
    const [start, end] = [FIRST_LINES[block - 1] - 1, FIRST_LINES[block] ?? lines.length];
    const part = lines.slice(start, end).join('\n');
    const lineEnds = part.match(from)?.[0].replace(/[^\n]/g, '') ?? '';
    return [...lines.slice(0, start), edit(part, from, to + lineEnds), ...lines.slice(end)].join(
      '\n',
    );
  }

  async function outcome(text, block) {
    const [verdict] = await verdictsOf(
      { 'kref.rst': text },
      ({ line }) => line === FIRST_LINES[block - 1],
    );
    return summary(verdict);
  }

  const readingOnce = () => {
    const once = 'if ((entry = list_first_or_null_rcu(&q, struct my_data, link))) {';
    return changed(page, 12, /if \(!list_empty.*\n.*/, once);
  };

  test('generates six functions whose tests pass, and warns of its slips', async () => {
    const folder = folderWith();
    const { status, stderr } = await krefgen(folder, 'generate', KERNEL_PAGE, '--out', '.');
    expect(status).toBe(0);
    expect(
      [...stderr.matchAll(/kref\.rst:(\d+):\d+: warning: .*\[(.*)\]/g)].map(
        ([, line, rule]) => `${line} ${rule}`,
      ),
    ).toEqual([
      '282 known-erratum',
      '377 undocumented-result',
      '397 unknown-reference',
      '400 undocumented-result',
      '420 unknown-reference',
    ]);
    expect(await typeErrors(folder)).toEqual([]);
    const { passed, failed, skipped } = await runGeneratedTests(folder);
    expect({ failed, skipped }).toEqual({ failed: [], skipped: [] });
    expect(
      passed.filter((name) => /holds in every schedule$|is caught|known to be wrong/.test(name)),
    ).toHaveLength(12 + 11);
  });

  test("gives the guide's code, but for comments", async () => {
    const code = async (files) =>
      (await emitted(files)).files.get('kref.ts').replace(/\/\*\*[^]*?\*\/\n/g, '');
    expect(await code({ 'kref.rst': page })).toBe(
      await code(edit(GUIDE, /### `kref_read`[^]*/, '')),
    );
  });

  test('gives the same output from its other encodings', async () => {
    const { files } = await emitted({ 'kref.rst': page });
    const utf16 = Buffer.from(`\ufeff${page.replaceAll('\n', '\r\n')}`, 'utf16le');
    expect((await emitted({ 'kref.rst.txt': utf16 })).files).toEqual(files);
  });

  test('as a doctree pickle is refused', async () => {
    const { status, stderr } = await krefgen(
      folderWith(),
      'generate',
      join(KERNEL_PAGE, '../kref.doctree.txt'),
    );
    expect({ status, stderr }).toEqual({
      status: 2,
      stderr: expect.stringMatching(/doctree.*\.rst/),
    });
  });

  test('gets its true verdicts, with no override', async () => {
    const { status, stdout } = await krefgen(
      folderWith(),
      'verify',
      KERNEL_PAGE,
      '--json',
      '--no-errata',
    );
    const { examples } = JSON.parse(stdout);
    expect(status).toBe(1);
    expect(examples.map(({ line }) => line)).toEqual(FIRST_LINES);
    expect(examples.map(summary)).toEqual(TRUTH);
    expect(examples.flatMap(({ claim }, index) => (claim === 'violated' ? index + 1 : []))).toEqual(
      [6],
    );
    // The reader's test, the owner's unlink, the reader's second read, and its use of the result.
    expect(examples[11].violation.trace.join('\n')).toMatch(
      /reader.*:295 [^]*owner.*:309 [^]*reader.*:296 .*&q[^]*reader.*:297 /,
    );
  });

  test('keeps them when every identifier of its own is renamed', async () => {
    const own =
      'my_data data refcount data_release more_data_handling my_data_handler cb_data task rv out obj ref enqueue obj_cleanup q link entry get_entry put_entry release_entry get_entry_rcu release_entry_rcu rhead'.split(
        ' ',
      );
    const rename = (code) =>
      code
        .replace(/\w+/g, (word) => (own.includes(word) ? `z${own.indexOf(word)}` : word))
        .replace(/\bmutex\)/g, 'z99)');
    const renamed = page
      .split('\n')
      .map((line, index) =>
        index < 317 && /^\s/.test(line) && !/^ {3}\S/.test(line) ? rename(line) : line,
      );
    const text = renamed.join('\n').replaceAll('kref', 'tally');
    expect(text).not.toMatch(/my_data|get_entry\(\)\n|&mutex/);
    expect((await verdictsOf({ 'other.rst': text })).map(summary)).toEqual(TRUTH);
  });

  test('holds when the RCU lookup reads the list once', async () => {
    expect(await outcome(readingOnce(), 12)).toBe('holds');
  });

  test.each([
    [2, /kref_init\(.*/, '', /leak/],
    [5, /kref_get\(.*/, '', /use-after-free/],
    [5, /kref_put\(.*/, '', /leak/],
    [5, /kref_put\(.*(?=\n.*goto)/, '', /leak/],
    [5, /kref_put\(.*(?=\n.*return rv)/, '', /leak/],
    [5, /kfree\(.*/, '', /leak/],
    [7, /kref_get\(.*/, '', /use-after-free/],
    [9, /kref_get\(.*/, '', /use-after-free/],
    [9, /kref_put\(.*/, '', /leak/],
    [
      9,
      /mutex_lock.*\n.*kref_put.*\n.*/,
      'kref_put(&entry->refcount, release_entry);',
      /get-on-zero|use-after-free|invalid-pointer/,
    ],
    [9, /mutex_unlock.*/, '', /lock-held|deadlock/],
    [9, /mutex_lock.*/, '', /bad-unlock/],
    [10, /list_del\(.*/, '', /use-after-free/],
    [10, /else\n.*/, '', /lock-held|deadlock/],
    [
      11,
      /mutex_lock.*\n.*list_del.*\n.*/,
      'list_del(&entry->link);',
      /use-after-free|invalid-pointer/,
    ],
    [11, /kref_put\(&.*/, '', /leak/],
    [11, /if \(!kref_get_unless.*\n.*/, 'kref_get(&entry->refcount);', /get-on-zero/],
    [
      11,
      /if \(!kref_get_unless.*\n.*/,
      'kref_get_unless_zero(&entry->refcount);',
      /unchecked-result/,
    ],
    [12, /kfree_rcu\(.*/, 'kfree(entry);', /use-after-free/],
    [12, /kfree_rcu\(.*/, 'synchronize_rcu(); kfree(entry);', /holds/],
    [
      12,
      /mutex_lock.*\n.*list_del.*\n.*/,
      'list_del_rcu(&entry->link);',
      /use-after-free|invalid-pointer/,
    ],
    [12, /kref_put\(&.*/, '', /leak/],
  ])('block %i with %s as %j gives %s', async (block, from, to, expected) => {
    expect(
      await outcome(changed(block === 12 ? readingOnce() : page, block, from, to), block),
    ).toMatch(expected);
  });
});
