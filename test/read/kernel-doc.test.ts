import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith, outline, read, readText, refusal } from './support.js';

const HEADER = readFileSync(new URL('../fixtures/kernel-doc/pin.h', import.meta.url), 'utf8');
const names = ({ symbols }) => symbols.map(({ name }) => name);
const documented = (first: string, code: string) => `/**\n * ${first}\n */\n${code}\n`;

test('every kind of comment is read', async () => {
  const { symbols, topics } = await readText('pin.h', HEADER);
  expect(symbols.map((symbol) => [symbol.kind, symbol.attributes, outline(symbol)])).toEqual([
    [
      'struct',
      ['__packed'],
      {
        name: 'pin',
        summary: 'A counted pin.',
        'int count': 'Owners.',
        where: 'Its place.',
        'long where.page': 'The page.',
        'long where.slot': '',
        'unsigned low': 'Anonymous.',
        bits: 'A map.',
        'char grouped[4]': 'In a group.',
        'void (*done)(struct pin *)': 'Called last.',
        'const char *name': 'For logs. / Never freed.',
      },
    ],
    ['enum', [], { name: 'pin_state', summary: 'Where it is.', PIN_LOOSE: 'Free.', PIN_SET: '' }],
    ['typedef', [], { name: 'pin_fn', summary: 'A visitor.', 'struct pin *pin': 'Each.' }],
    [
      'function',
      ['__must_check', '__releases(lock)'],
      {
        name: 'pin_put',
        summary: 'Drops `pin`.',
        'struct pin *pin': 'A `struct pin`, not `NULL`.',
        'spinlock_t *lock': 'Held on entry.',
        '...': '',
        Description: 'The last put frees: / the page, and / the pin. / More prose.',
        Context: 'Any.',
        Return: '1 if gone, else 0.',
      },
    ],
    [
      'macro',
      [],
      { name: 'pin_each', summary: 'Walks.', pos: 'The cursor.', 'rest...': 'Anything.' },
    ],
    ['macro', [], { name: 'PIN_MAX', summary: 'The most.' }],
    ['function', [], { name: 'pin_get', summary: 'Takes one.', 'struct pin *pin': 'It.' }],
  ]);
  expect(topics.map(({ title, text }) => [title, text.flat().map(({ text }) => text)])).toEqual([
    ['Pins', ['A pin holds a page.', 'Use it so:', '`pin_get(p); pin_put(p);`']],
  ]);
});

test('sentences, sources and warnings keep their places', async () => {
  const { symbols, sources, warnings } = await readText('pin.h', HEADER);
  expect(symbols[3].params[1].text[0][0].position).toEqual({ file: 'pin.h', line: 65, column: 9 });
  expect(symbols[0].params.at(-2).text[0][0].position).toMatchObject({ line: 39, column: 20 });
  expect(
    sources[0].text
      .split('\n')
      .slice(76, 81)
      .map((line) => line.trimEnd().slice(0, 17)),
  ).toEqual(['', 'static inline int', 'pin_put(struct pi', '{', '        return 0;']);
  expect(warnings).toEqual([
    "53:41 undocumented-parameter: enumerator 'PIN_SET' is not described in 'pin_state'",
    "66:4 surplus-parameter: parameter 'flags' is described but does not exist in 'pin_put'",
  ]);
});

test.each([
  ['Just some prose.', 'int a(void);', 'not-kernel-doc'],
  ['a - A.', 'int b(void);', "wrong-name: the comment for 'a' is left out: it stands before 'b'"],
  ['a - A.', 'int a(int x;', 'its brackets do not match'],
  ['a - A.', 'struct a { int x; };', "its first line should start with 'struct'"],
  ['struct a - A.', 'enum a { X };', "what follows it is 'enum a'"],
  ['a - A.', '', 'no declaration follows it'],
])('the comment %j before %j is a warning, and reading goes on', async (first, code, warning) => {
  const reading = await readText(
    'a.h',
    documented(first, code),
    documented('z - Z.', 'int z(void);'),
  );
  expect(names(reading)).toEqual(['z']);
  expect(reading.warnings).toEqual([expect.stringContaining(warning)]);
});

test.each([
  ['sys_pin', 'SYSCALL_DEFINE2(pin, int, fd, char __user *, at)\n{\n}', ['int fd', 'char *at']],
  ['trace_pin', 'TRACE_EVENT(pin, TP_PROTO(int fd), TP_ARGS(fd));', ['int fd']],
  ['grab', 'void *grab_noprof(size_t size) __alloc_size(1);', ['size_t size']],
  ['open', '\tint (*open)(int mode);', ['int mode']],
  ['pick', 'void (*pick(int which))(void);', ['int which']],
  ['odd', '#ifdef X\nODD_API int odd(int, long arg1) __novel(2);', ['int arg1_', 'long arg1']],
  ['tagged', '__novel(1, 2) int tagged(int n);', ['int n']],
])('%s is read from its unusual declaration', async (name, code, params) => {
  const { symbols } = await readText('a.h', documented(`${name} - It.`, code));
  expect(Object.keys(outline(symbols[0]))).toEqual(['name', 'summary', ...params]);
});

describe('the kernel-doc directive', () => {
  const tree = (directive: string) =>
    folderWith({
      'Documentation/core-api/kref.rst': `.. kernel-doc:: ${directive}\n`,
      'include/linux/kref.h': HEADER,
      'lib/empty.c': '',
      'lib/more/pin.o': '\0',
      'lib/pin.c': 'EXPORT_SYMBOL_GPL(pin_get);\n',
    });
  const follow = (option: string) =>
    read(join(tree(`include/linux/kref.h\n   ${option}`), 'Documentation/core-api/kref.rst'));

  test.each([
    [':identifiers: pin_get\n      pin_fn', ['pin_fn', 'pin_get'], 0],
    [':functions: pin', ['pin'], 0],
    [':no-identifiers: pin pin_state pin_fn pin_put pin_each', ['PIN_MAX', 'pin_get'], 1],
    [':doc: Pins', [], 1],
    [':export:', [], 0],
    [':export: lib/*', ['pin_get'], 0],
    [':internal: lib/pin.c', ['pin', 'pin_state', 'pin_fn', 'pin_put', 'pin_each', 'PIN_MAX'], 0],
  ])('%j selects its comments', async (option, expected, topics) => {
    const reading = await follow(option);
    expect(names(reading)).toEqual(expected);
    expect(reading.topics).toHaveLength(topics);
  });

  test.each([
    [':identifiers: nail', "1:1 not-documented: include/linux/kref.h does not document 'nail'"],
    [':doc: Nails', "1:1 not-documented: include/linux/kref.h has no 'DOC: Nails' comment"],
    [':exprot:', "1:1 unknown-option: the kernel-doc directive has no option ':exprot:'"],
  ])('%s is a warning', async (option, warning) => {
    expect((await follow(option)).warnings).toContain(warning);
  });

  test('lists and reports once what the tree gives twice', async () => {
    const reading = await read(tree('include/linux/kref.h'));
    expect([
      reading.symbols.length,
      reading.topics.length,
      reading.sources.length,
      reading.warnings.length,
    ]).toEqual([7, 1, 1, 2]);
  });

  test('outside a tree, means a header that is given', async () => {
    const page = join(folderWith({ 'a.rst': '.. kernel-doc:: include/linux/pin.h' }), 'a.rst');
    expect(await refusal(page)).toMatch(
      /a\.rst:1:1: error: cannot find the included include\/linux\/pin\.h.*\[missing-header\]/,
    );
    expect(names(await read(page, join(folderWith({ 'pin.h': HEADER }), 'pin.h')))).toHaveLength(7);
  });
});

test('a header and its C file list a function once, and bring the headers of their stem', async () => {
  const again = `#include "pin.h"\n#include "other.h"\n${documented('pin_get - Again.', 'void pin_get(struct pin *pin) {}')}`;
  const folder = folderWith({
    'pin.h': HEADER,
    'pin.c': again,
    'pin_types.h': 'int t; // c',
    'other.h': 'int o;',
  });
  const reading = await read(join(folder, 'pin.h'), join(folder, 'pin.c'));
  expect(names(reading)).toHaveLength(7);
  expect(reading.sources[0]).toEqual({ file: 'pin_types.h', text: 'int t; \n', isIncluded: true });
  expect(reading.headers.map(({ file }) => file)).toEqual(['other.h']);
});
