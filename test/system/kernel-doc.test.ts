// krefgen against the kernel's own scripts/kernel-doc.
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { read } from '../read/support.js';
import { compareWithScript } from './support/agreement.js';
import { runScript, symbolsIn } from './support/kernel-doc-script.js';
import { KERNEL_VERSIONS, kernelTree } from './support/kernel-trees.js';

describe.each(KERNEL_VERSIONS)('include/linux of %s', (version) => {
  let result: Awaited<ReturnType<typeof compareWithScript>>;
  beforeAll(async () => {
    result = await compareWithScript(kernelTree(version));
  });

  test('at least 99.5% of the symbols agree on kind, name and parameter names', () => {
    const { headers, found, agreed, differences } = result;
    const share = agreed / (agreed + differences.length);
    console.log(
      [
        `${version}: ${headers} headers; the script finds ${found} symbols and ${agreed} agree,`,
        `which is ${(100 * share).toFixed(2)}% of all that either lists. The rest:`,
        ...differences.map(({ symbol, cause }) => `  ${symbol}: ${cause}`),
      ].join('\n'),
    );
    expect(found).toBeGreaterThan(5000);
    expect(share).toBeGreaterThanOrEqual(0.995);
  });

  test('each of the rest has a known cause', () => {
    expect(result.differences.filter(({ cause }) => !cause)).toEqual([]);
  });

  test('the symbols that agree have the same undocumented and surplus parameters', () => {
    const { same, missing, extra } = result.warnings;
    console.log(
      `${version}: ${same} parameter warnings are the same, and krefgen adds ${extra.length}`,
    );
    // The script of 6.1 does not look for surplus members yet.
    const isNewCheck = (it: string) => version === '6.1' && / (struct|union) \w+: surplus/.test(it);
    expect(same).toBeGreaterThan(1000);
    expect(missing).toEqual([]);
    expect(extra.filter((it) => !isNewCheck(it))).toEqual([]);
  });
});

describe.each(KERNEL_VERSIONS)('pages over %s', (version) => {
  const folder = mkdtempSync(join(tmpdir(), 'krefgen-directive-'));
  const page = (text: string) => {
    writeFileSync(join(folder, 'page.rst'), text);
    return read(join(folder, 'page.rst'));
  };
  beforeAll(() => {
    for (const name of ['lib', 'include'])
      symlinkSync(join(kernelTree(version), name), join(folder, name));
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  test.each([
    ['lib/xarray.c', '', []],
    ['lib/xarray.c', ':export:', ['-export']],
    ['lib/xarray.c', ':internal:', ['-internal']],
    [
      'lib/idr.c',
      ':identifiers: idr_find ida_free',
      ['-function', 'idr_find', '-function', 'ida_free'],
    ],
    ['lib/idr.c', ':no-identifiers: idr_find', ['-nosymbol', 'idr_find']],
    ['include/linux/kfifo.h', ':internal:', ['-internal']],
    ['include/linux/crc8.h', ':export: lib/crc*.c', ['-export', '-export-file', 'lib/crc8.c']],
  ])('kernel-doc:: %s %s selects what the script does', async (file, option, args) => {
    const expected = symbolsIn(runScript(kernelTree(version), [...args, file]).stdout, file);
    const { symbols } = await page(`.. kernel-doc:: ${file}\n   ${option}\n`);
    expect(expected.length).toBeGreaterThan(0);
    expect(symbols.map(({ name }) => name)).toEqual(expected.map(({ name }) => name));
  });

  test(':doc: selects the text that the script does', async () => {
    const { stdout } = runScript(kernelTree(version), [
      '-function',
      'idr sync',
      'include/linux/idr.h',
    ]);
    const { symbols, topics } = await page(
      '.. kernel-doc:: include/linux/idr.h\n   :doc: idr sync\n',
    );
    const sentences = topics.flatMap(({ text }) => text.flat().map(({ text }) => text));
    expect(symbols).toEqual([]);
    expect(sentences.join(' ').match(/\w+/g)).toEqual(stdout.match(/\w+/g));
  });

  test.each(['kref', 'refcount', 'llist'])(
    '%s.h reads the same once the script has made RST of it',
    async (name) => {
      const header = `include/linux/${name}.h`;
      const outline = ({ symbols }) =>
        symbols.map(({ kind, name, returns, summary, params, sections }) => ({
          kind,
          name,
          returns,
          summary: summary.map(({ text }) => text),
          params: params?.map(({ name, type, text }) => [name, type, text.length > 0]),
          sections: sections.map(({ title }) => title),
        }));
      const expanded = await page(runScript(kernelTree(version), [header]).stdout);
      expect(outline(expanded)).toEqual(outline(await read(join(kernelTree(version), header))));
    },
  );
});
