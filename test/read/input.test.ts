import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { Diagnostics } from '../../generator/diagnostics.js';
import { readInputs } from '../../generator/read/index.js';
import { codeBlocks, fileWith, folderWith, read, refusal } from './support.js';

const SAMPLES = {
  'pin.rst':
    '.. c:function:: void pin_get(void)\n\n   Café “au”\tlait. Next.\n\nSo::\n\n\tif (a)\n\t\tb();\n',
  'pin.md':
    '## pin_get\n\n```c\nvoid pin_get(void);\n```\n\nCafé “au”\tlait. Next.\n\n```c\nif (a)\n\tb();\n```\n',
  'pin.h': '/**\n * pin_get - Café “au”\tlait. Next.\n */\nvoid pin_get(void)\n{\n\tb();\n}\n',
};
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const spaced = (text: string) =>
  text.includes('\t')
    ? spaced(text.replace(/^(.*?)\t/m, (_, before) => before + ' '.repeat(8 - (before.length % 8))))
    : text;
const FORMS: [string, string, (text: string) => string | Buffer][] = [
  ['CRLF', '', (text) => text.replaceAll('\n', '\r\n')],
  ['CR', '', (text) => text.replaceAll('\n', '\r')],
  ['a byte-order mark', '', (text) => `\ufeff${text}`],
  ['UTF-16', '', (text) => utf16(`\ufeff${text}`)],
  ['UTF-16 with no mark', '', utf16],
  ['big-endian UTF-16', '', (text) => utf16(`\ufeff${text}`).swap16()],
  [
    'UTF-32',
    '',
    (text) => Buffer.from(Uint32Array.from(`\ufeff${text}`, (char) => char.codePointAt(0)).buffer),
  ],
  [
    'Windows-1252',
    '',
    (text) => Buffer.from(text.replace('“', '\x93').replace('”', '\x94'), 'latin1'),
  ],
  ['decomposed accents', '', (text) => text.normalize('NFD')],
  ['spaces for tabs', '', spaced],
  ['no-break spaces', '', (text) => text.replaceAll(' ', '\xa0')],
  ['trailing spaces and no last newline', '', (text) => text.replaceAll('\n', ' \n').trimEnd()],
  ['colour codes', '', (text) => text.replace('lait', '\x1b[1;32mlait\x1b[0m')],
  ['gzip', '.gz', (text) => gzipSync(text)],
  ['a .txt ending', '.txt', (text) => text],
];

describe.each(Object.entries(SAMPLES))('%s', (name, text) => {
  test.each(FORMS)('reads the same with %s', async (_, ending, convert) => {
    const clean = await read(fileWith(name, text));
    expect(clean.symbols[0].summary[0].text).toBe('Café “au” lait.');
    expect(await read(fileWith(name + ending, convert(text)))).toEqual(clean);
  });

  test('is known by its content when its name does not tell', async () => {
    expect((await read(fileWith('notes', text))).symbols).toMatchObject([{ name: 'pin_get' }]);
  });
});

test('text in another code page is a warning', async () => {
  const { warnings } = await read(
    fileWith('a.rst', Buffer.from('A.\n\nB \xf1\xf1\xfb\xeb\xea\xe0', 'latin1')),
  );
  expect(warnings).toEqual([expect.stringMatching(/^3:3 encoding: .*save the file as UTF-8/)]);
});

const indented = (depth: number, item: string) =>
  Array.from({ length: depth }, (_, at) => '  '.repeat(at) + item).join('\n\n');

test.each(
  [
    ['a.rst', '', 'empty', /is empty/],
    ['a.md', '\ufeff \r\n', 'empty', /is empty/],
    ['a.rst', '<!DOCTYPE html>\n<html>', 'html', /rendered HTML/],
    ['a.txt', '<section id="a"><h1>A</h1>', 'html', /rendered HTML/],
    [
      'a.doctree',
      Buffer.from('\x80\x05\x95\0\0\x8c\x0fsphinx.addnodes\x94\x8c\x08document', 'latin1'),
      'doctree',
      /doctree.*\.rst/,
    ],
    ['a.h', Buffer.from([127, 69, 76, 70, 2, 1, 0, 0, 0, 0, 3]), 'not-text', /binary/],
    ['a.txt', '{ "version": 1 }', 'json', /is JSON/],
    ['a.pdf', '%PDF-1.7', 'not-text', /PDF/],
    ['a.tar.xz', Buffer.from('\xfd7zXZ\0', 'latin1'), 'not-text', /xz/],
    ['a.rst.gz', gzipSync('Some text.').subarray(0, 15), 'unreadable', /gzip data is damaged/],
    ['a.rst', Buffer.alloc(9 << 20, 'a'), 'too-large', /limit of 8 MiB/],
    ['a.rst.gz', gzipSync(Buffer.alloc(9 << 20, 'a')), 'too-large', /decompressed.*limit of 8 MiB/],
    ['a.rst', indented(150, '- a'), 'too-deep', /limit of 100/],
    ['a.md', indented(150, '- a'), 'too-deep', /limit of 100/],
    ['a.md', 'a\n\n'.repeat(1 << 20), 'too-large', /limit of 2 MiB for Markdown/],
    ['a.md', `A.\n\n${'/*'.repeat(500_000)}`, 'too-large', /:3:1: .*limit of 5000 lines and marks/],
    ['a.md', '>'.repeat(50_000), 'too-deep', /:1:101: .*limit of 100/],
    ['a.md', `\`\`\`c\n${'('.repeat(500)}\n\`\`\``, 'too-deep', /:2:101: .*brackets/],
    ['a.h', `int a = ${'{'.repeat(500)}`, 'too-deep', /:1:109: .*brackets/],
  ].map(([name, content, rule, cause]) => ({ name, content, rule, cause })),
)('$name is refused as $rule (%#)', async ({ name, content, rule, cause }) => {
  const message = await refusal(fileWith(name, content));
  expect(message).toMatch(cause);
  expect(message).toContain(`[${rule}]`);
});

test('a path that is no file and no tree is refused', async () => {
  const folder = folderWith({ 'a.rst': 'Text.' });
  expect(await refusal(join(folder, 'b.rst'))).toContain(
    'b.rst:1:1: error: cannot read this input: there is no such file',
  );
  expect(await refusal(folder)).toContain('is not the root of a kernel tree');
});

test('a tree without its page is its header, with a warning', async () => {
  const { sources, warnings } = await read(folderWith({ 'include/linux/kref.h': 'int a;' }));
  expect(sources.map(({ file }) => file)).toEqual(['include/linux/kref.h']);
  expect(warnings).toEqual([expect.stringContaining('missing-page')]);
});

test('names depend on no folder, and differ for different files', async () => {
  const folder = folderWith({
    'x/a.rst': 'X.',
    'y/a.rst': 'Y.',
    'usr/include/linux/b.h': 'int b;',
    'usr/lib/c.rst': 'C.',
  });
  const paths = ['x/a.rst', 'y/a.rst', 'y/../x/a.rst', 'usr/include/linux/b.h', 'usr/lib/c.rst'];
  const { pages, sources } = await read(...paths.map((path) => `${folder}/${path}`));
  expect([...pages, ...sources].map(({ file }) => file)).toEqual([
    'a.rst',
    'a~2.rst',
    'c.rst',
    'include/linux/b.h',
  ]);
});

test('included pages are read once, and files that were looked for are recorded', async () => {
  const folder = folderWith({
    'a.rst': '.. include:: b.rst\n.. include:: c.rst',
    'b.rst': '.. include:: a.rst\n\nB.',
  });
  const diagnostics = new Diagnostics();
  const { pages } = await readInputs([join(folder, 'a.rst')], diagnostics);
  expect(pages.map(({ file }) => file)).toEqual(['a.rst', 'b.rst']);
  expect(diagnostics.warnings).toMatchObject([{ rule: 'missing-include', position: { line: 2 } }]);
  expect([...diagnostics.paths.values()]).toContain(join(folder, 'c.rst'));
});

describe("the kernel's page", () => {
  const corpus = fileURLToPath(new URL('../../../shared/corpus/', import.meta.url));
  const MISSING = '../shared/corpus is not there';

  test('has six functions and twelve blocks, in Latin-1 with spaces for tabs too', async ({
    skip,
  }) => {
    skip(!existsSync(corpus), MISSING);
    const reading = await read(join(corpus, 'kref.rst'));
    expect(reading.symbols).toHaveLength(6);
    expect(codeBlocks(reading).map(({ position }) => position.start.line)).toEqual([
      24, 41, 60, 67, 83, 138, 158, 165, 176, 216, 240, 282,
    ]);
    const saved = Buffer.from(spaced(readFileSync(join(corpus, 'kref.rst'), 'utf8')), 'latin1');
    expect(await read(fileWith('kref.rst', saved))).toEqual(reading);
  });

  test('is refused as a doctree', async ({ skip }) => {
    skip(!existsSync(corpus), MISSING);
    expect(await refusal(join(corpus, 'kref.doctree.txt'))).toMatch(/Sphinx doctree.*\.rst/);
  });
});
