import { toString } from 'mdast-util-to-string';
import { describe, expect, test } from 'vitest';
import { codeBlocks, fileWith, outline, readText, refusal } from './support.js';

const page = (...lines: string[]) => readText('pin.rst', ...lines);

function shape(node): string {
  if (/^(root|list|listItem|blockquote|table|tableRow)$/.test(node.type)) {
    const open =
      { blockquote: '>', list: node.ordered ? node.start : '-', table: '|' }[node.type] ?? '';
    return `${open}[${node.children.map(shape).join(', ')}]`;
  }
  const text = toString(node).replaceAll('\n', '~');
  return node.type === 'code'
    ? `{${text}}`
    : node.type === 'heading'
      ? `h${node.depth} ${text}`
      : text;
}

test.each([
  ['===\nTop\n===\n\nOne\n===\n\nSub\n---\n\nTwo\n===', 'h1 Top, h2 One, h3 Sub, h2 Two'],
  ['so::\n\n\ta;\n\n\t\tb;\n\nafter', 'so:, {a;~~        b;}, after'],
  ['so ::\n\n  a;\n\n::\n\n  b;', 'so, {a;}, {b;}'],
  ['so::\n\n> a\n> b\n\nnone::\n\nafter', 'so:, {> a~> b}, none:, after'],
  ['1) one\n   more::\n\n     a;\n\n2) two', '1[[one~more:, {a;}], [two]]'],
  ['(c) x\n(d) y\n\niv. z\n\n#. w', '3[[x], [y]], 4[[z], [w]]'],
  ['1. x\n\n3. y', '1[[x]], 3[[y]]'],
  ['A. Smith wrote\nthis.', 'A. Smith wrote~this.'],
  ['* a\n\n  - b\n* c', '-[[a, -[[b]]], [c]]'],
  [':Author: Me\n  and you\n\nterm\n  meaning', '-[[Author:, Me~and you]], -[[term, meaning]]'],
  ['.. note:: Mind\n   this.\n\n.. _target:\n\n   quoted', '>[Mind~this.], >[quoted]'],
  ['.. a comment\n   of two lines\n\n.. raw:: html\n\n   <b>', '<!-- a comment~of two lines -->'],
  ['== ==\na  b\nc  d\n== ==', '|[[a, b], [c, d]]'],
  ['+---+---+\n| a | b |\n|   | c |\n+---+---+', '|[[a, b~c]]'],
])('%j is read as %s', async (text, expected) => {
  expect(shape((await page(text)).pages[0].root)).toBe(`[${expected}]`);
});

test('code keeps its language, its annotations and its place', async () => {
  const reading = await page(
    '.. code-block:: c',
    '   :class: wrong=leak',
    '',
    '   a;',
    '',
    '.. highlight:: sh',
    '',
    '::',
    '',
    '\tls',
  );
  expect(codeBlocks(reading)).toMatchObject([
    { lang: 'c', meta: 'wrong=leak', value: 'a;', position: { start: { line: 4, column: 4 } } },
    { lang: 'sh', meta: null, value: 'ls', position: { start: { line: 10, column: 9 } } },
  ]);
});

describe('a c:function entry', () => {
  const SIGNATURE = '.. c:function:: int pin_put (struct pin *pin, void (*done)(struct pin *pin))';
  const BODY = [
    '**Parameters**',
    '',
    '``struct pin *pin``',
    '  The pin.',
    '',
    '``void (*done)(struct pin *pin)``',
    '  The',
    '  end.',
    '',
    '**Description**',
    '',
    'Calls **done**, **never** twice.',
    '',
    '**Return**',
    '',
    '1 if gone.',
    '',
  ];
  const indented = (lines: string[]) => lines.map((line) => `   ${line}`);
  const FIELDS = [
    'Calls ``done``, never twice.',
    '',
    ':param pin: The pin.',
    ':param done: The',
    '   end.',
    ':returns: 1 if gone.',
    ':rtype: int',
    '',
  ];

  test.each([
    ['in a container', ['.. container:: kernelindent', '', ...indented(BODY)]],
    ['after the directive', BODY],
    ['inside the directive', indented(BODY)],
    ['in fields', indented(FIELDS)],
  ])('may have its text %s', async (_, text) => {
    const reading = await page(SIGNATURE, '', '   Drops one.', '', ...text, 'Next', '====');
    expect(reading.symbols.map(outline)).toEqual([
      {
        name: 'pin_put',
        summary: 'Drops one.',
        'struct pin *pin': 'The pin.',
        'void (*done)(struct pin *pin)': 'The end.',
        Description: 'Calls `done`, never twice.',
        Return: '1 if gone.',
      },
    ]);
    expect(shape(reading.pages[0].root)).toBe('[h1 Next]');
    expect(reading.warnings).toEqual([]);
  });

  test('may have several signatures, and wrap them', async () => {
    const { symbols } = await page(
      '.. c:function:: void a(int x,',
      '      int y);',
      '   int \\',
      '   b(void)',
      '   :noindex:',
    );
    expect(symbols.map(({ name, params }) => [name, params.length])).toEqual([
      ['a', 2],
      ['b', 0],
    ]);
  });

  test.each([
    [
      'int pin_put(struct pin *pin',
      '1:28: error: cannot read this signature: its brackets do not match',
    ],
    ['int pin_put', 'has no parameter list'],
    ['int pin_put(int 1)', "the parameter 'int 1' is not valid C"],
    ['', 'it is missing'],
  ])('is refused with the signature %j', async (signature, message) => {
    expect(await refusal(fileWith('pin.rst', `.. c:function:: ${signature}`))).toContain(message);
  });
});

test('macros and types are entries too', async () => {
  const { symbols, pages } = await page(
    ...['.. c:macro:: EACH', '', '``EACH (pos, head)``', '', '   Walks.', ''],
    ...[
      '.. c:macro:: done_fn',
      '',
      '   **Typedef**: Ends.',
      '',
      '**Syntax**',
      '',
      '  ``void done_fn (int code)``',
      '',
    ],
    ...[
      '.. container:: kernelindent',
      '',
      '  **Parameters**',
      '',
      '  ``int code``',
      '    Why.',
      '',
    ],
    ...[
      '.. c:struct:: pin',
      '',
      '   A pin.',
      '',
      '   **Definition**::',
      '',
      '     struct pin { int n; };',
      '',
    ],
    ...[
      '   **Members**',
      '',
      '   ``{unnamed_union}``',
      '     anonymous',
      '',
      '   ``n``',
      '     Count.',
      '',
      '.. c:type:: pin_t',
    ],
  );
  expect(symbols.map((symbol) => [symbol.kind, outline(symbol)])).toEqual([
    ['macro', { name: 'EACH', summary: 'Walks.', pos: '', head: '' }],
    ['typedef', { name: 'done_fn', summary: 'Ends.', 'int code': 'Why.' }],
    ['struct', { name: 'pin', summary: 'A pin.', n: 'Count.' }],
    ['typedef', { name: 'pin_t', summary: '' }],
  ]);
  expect(pages[0].root.children).toEqual([]);
});

test('a directive with one colon is a warning', async () => {
  expect((await page('.. c:function: void a(void)')).warnings).toEqual([
    "1:1 mistyped-directive: this is a comment; the directive is written '.. c:function:: '",
  ]);
});

test('a second entry for a function is a warning, and the first is used', async () => {
  const entry = (summary: string) => `.. c:function:: void a(void)\n\n   ${summary}\n`;
  const { symbols, warnings } = await page(entry('First.'), entry('Second.'));
  expect(symbols.map(outline)).toEqual([{ name: 'a', summary: 'First.' }]);
  expect(warnings).toEqual([expect.stringMatching(/^5:17 duplicate-entry: .* line 1 is used/)]);
});
