// The readers on the kernel's documentation, in the forms that Debian ships it.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { codeBlocks, read, refusal } from '../read/support.js';
import { docutilsBlocks, ourBlocks, python } from './support/docutils.js';
import { KERNEL_VERSIONS, kernelDocPages, kernelTree } from './support/kernel-trees.js';

const names = ({ symbols }) => symbols.map(({ name }) => name);
const files = (sources) => sources.map(({ file }) => file);
const DOCUMENTED = ['kref_init', 'kref_get', 'kref_put', 'kref_get_unless_zero'];

describe.each(KERNEL_VERSIONS)('Linux %s', (version) => {
  const inTree = (...paths: string[]) => paths.map((path) => join(kernelTree(version), path));

  test('the core-api pages have the blocks that docutils finds', ({ skip }) => {
    skip(!python, 'docutils is not installed (Debian: python3-docutils)');
    const [folder] = inTree('Documentation/core-api');
    const pages = readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.rst'))
      .map((name) => join(folder, name));
    const expected = docutilsBlocks(pages);
    console.log(`${version}: ${pages.length} pages, ${expected.flat().length} blocks`);
    expect(pages.length).toBeGreaterThan(50);
    pages.forEach((page, index) => expect(ourBlocks(page), page).toEqual(expected[index]));
  });

  test('the root stands for the kref page and header', async () => {
    const reading = await read(kernelTree(version));
    expect(files(reading.pages)).toEqual(['Documentation/core-api/kref.rst']);
    expect(files(reading.sources)).toEqual(['include/linux/kref.h']);
    expect(names(reading)).toEqual(DOCUMENTED);
    expect(codeBlocks(reading)).toHaveLength(12);
    expect(reading.warnings).toEqual([]);
  });

  test('a translated page keeps its examples', async () => {
    const page = 'Documentation/translations/zh_CN/core-api/kref.rst';
    const reading = await read(...inTree(page, 'include/linux/kref.h'));
    expect(names(reading)).toEqual(DOCUMENTED);
    expect(codeBlocks(reading)).toHaveLength(12);
  });

  test('a header and its C file make one list', async () => {
    const reading = await read(...inTree('include/linux/refcount.h', 'lib/refcount.c'));
    expect(names(reading)).toEqual(
      expect.arrayContaining(['refcount_inc', 'refcount_dec_not_one']),
    );
    expect(files(reading.sources.filter(({ isIncluded }) => isIncluded))).toEqual(
      version === '6.1' ? [] : ['include/linux/refcount_types.h'],
    );
  });
});

describe('linux-doc-6.12', () => {
  test.each(['rstGz', 'rstTxt'])('its %s page reads as the one in the tree', async (form) => {
    const original = await read(join(kernelTree('6.12'), 'Documentation/core-api/kref.rst'));
    const { pages } = await read(kernelDocPages()[form]);
    expect(pages).toEqual([{ file: 'kref.rst', root: original.pages[0].root }]);
  });

  test('its HTML is refused', async () => {
    expect(await refusal(kernelDocPages().html)).toMatch(/rendered HTML.*\[html\]/);
  });
});
