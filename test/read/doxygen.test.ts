import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, outline, read, readText } from './support.js';

const PUT = 'int pin_put(struct pin *p, int n);';
const READ = {
  name: 'pin_put',
  summary: 'Drops `n` pins.',
  'struct pin *p': 'The pin.',
  'int n': 'How many.',
  Description: 'It is quick.',
  Return: '1 if freed.',
};

test.each([
  '/**\n * Drops @p n pins.\n *\n * It is quick.\n * @param p The pin.\n * @param n\n *   How many.\n * @return 1 if freed.\n */',
  '/** @brief Drops \\a n\n *  pins.\n *\n *  It is quick.\n *\n *  @param[in,out] p The pin.\n *  @param [in] n - How many.\n *  @returns 1 if freed. */',
  '/*!\n  \\brief Drops <code>n</code> pins.\n  \\details It is quick.\n  \\param p The pin. \\param n How many.\n  \\retval 1 if freed.\n*/',
  '/// Drops `n` pins.\n///\n/// It is quick.\n/// @param p: The pin.\n/// @param n How many.\n/// @result 1 if freed.',
  '//! Drops @c n pins.\n/*! It is quick.\n \\ingroup pins\n \\param p The pin.\n \\param n How many.\n \\return 1 if freed. */',
  '    /**\n     * pin_put - Drops #n pins.\n     *\n     * It is quick.\n     * @param p The pin.\n     * @param n How many.\n     * @return: 1 if freed.\n     */',
  '/**\n * pin_put: (skip)\n * @p: (transfer full): The pin.\n * @n: How many.\n *\n * Drops @n pins.\n *\n * It is quick.\n *\n * Returns: (transfer none): 1 if freed.\n */',
])('%j is one entry', async (comment) => {
  const { symbols, warnings } = await readText('a.h', comment, PUT);
  expect(symbols.map(outline)).toEqual([READ]);
  expect(warnings).toEqual([]);
});

test('sections, results, code and places', async () => {
  const { symbols } = await readText(
    'a.h',
    '/** Drops a pin.',
    ' * @retval 0 Success.',
    ' * @retval -1 on failure',
    ' * @note Mind the gap.',
    ' * @warning It bites.',
    ' * @see pin_get()',
    ' *',
    ' * @code',
    ' *   pin_put(p); @param x',
    ' * @endcode',
    ' */',
    'int pin_put(void);',
  );
  expect(outline(symbols[0])).toMatchObject({
    Return: '0: Success. / -1 on failure',
    Note: 'Mind the gap.',
    Warning: 'It bites.',
    See: '`pin_get()`',
    Description: '`pin_put(p); @param x`',
  });
  const note = symbols[0].sections.find(({ title }) => title === 'Note');
  expect(note.text[0][0].position).toEqual({ file: 'a.h', line: 4, column: 10 });
});

test('comments for files, groups, variables and statements list nothing', async () => {
  const { symbols, warnings } = await readText(
    'a.h',
    '/** Free to copy. */\n#ifndef A_H\n#define A_H',
    '/**\n * @file\n * Pins.\n */\nint first(void);',
    'extern "C" {',
    '/** @defgroup pins Pins\n * @{ */\nint second(void);',
    '/** How many there are. */\nextern int pins;',
    'struct ops {\n/**\n * Opens.\n */\nint (*open)(void);\n};',
    '/** Counts. */\nstatic inline int count(void) {\n  /** Not this. */\n  return other(1);\n}',
    '/** @} */\nint third(void);',
    '/*** banner ***/\n//// banner\nint fourth(void);',
    '/**\n * SECTION:pins\n */\n}',
  );
  expect(symbols.map(({ name }) => name)).toEqual(['count']);
  expect(warnings).toEqual([]);
});

test('types, and the comments of members and parameters', async () => {
  const { symbols, warnings } = await readText(
    'a.h',
    '/** A pin. */\ntypedef struct {\n  int a; /**< First. */\n  /** Second. */\n  int b;\n  int c; ///< Third.\n  int d;\n} pin_t;',
    '/// States.\nenum state { ON, /*!< Lit. */ OFF };',
    '/** Opaque. */\ntypedef struct pool pool_t;',
    '/** Most. */\n#define MOST 3',
    '/** Finds. */\nstruct pin *find(int id /**< Which. */);',
  );
  expect(symbols.map((symbol) => [symbol.kind, outline(symbol)])).toEqual([
    [
      'struct',
      {
        name: 'pin_t',
        summary: 'A pin.',
        'int a': 'First.',
        'int b': 'Second.',
        'int c': 'Third.',
        'int d': '',
      },
    ],
    ['enum', { name: 'state', summary: 'States.', ON: 'Lit.', OFF: '' }],
    ['typedef', { name: 'pool_t', summary: 'Opaque.' }],
    ['macro', { name: 'MOST', summary: 'Most.' }],
    ['function', { name: 'find', summary: 'Finds.', 'int id': 'Which.' }],
  ]);
  expect(warnings).toEqual([]);
});

test('gtk-doc keeps what may be NULL, and documents types by their typedef', async () => {
  const { symbols } = await readText(
    'a.h',
    '/**\n * MyPin:\n * @n: a count\n *\n * A pin.\n */\nstruct _MyPin { int n; };',
    '/**\n * my_pin_ref:\n * @pin: (nullable) (transfer none): a #MyPin, or %NULL\n *\n * Refs.\n *\n * Since: 2.4\n */',
    'MY_AVAILABLE_IN_ALL\nvoid my_pin_ref (MyPin *pin);',
  );
  expect(symbols.map(outline)).toEqual([
    { name: '_MyPin', summary: 'A pin.', 'int n': 'a count' },
    {
      name: 'my_pin_ref',
      summary: 'Refs.',
      'MyPin *pin': '(nullable). a `MyPin`, or `NULL`',
      Since: '2.4',
    },
  ]);
});

test.each([
  ['/** Puts.\n * @param p The pin. */', PUT, "undocumented-parameter: parameter 'n'"],
  ['/** Puts.\n * @param q No. */', 'int f(void);', "surplus-parameter: parameter 'q'"],
  ['/** Puts. */', 'int f(int x;', 'unreadable-declaration: this comment is left out'],
  ['/**\n * pin_get:\n */', PUT, "wrong-name: the comment for 'pin_get'"],
])('%j before %j is a warning', async (comment, code, warning) => {
  expect((await readText('a.h', comment, code)).warnings).toEqual([
    expect.stringContaining(warning),
  ]);
});

test('a kernel tree has only kernel-doc, and a system include folder is no tree', async () => {
  const header = {
    'include/linux/a.h': `/** Puts. */\n${PUT}\n/**\n * Gets.\n */\nint get(void);`,
  };
  const inTree = await read(join(folderWith(header), 'include/linux/a.h'));
  expect(inTree.symbols).toEqual([]);
  expect(inTree.warnings).toEqual([expect.stringContaining('not-kernel-doc')]);
  const system = folderWith({ ...header, 'include/stdio.h': '' });
  expect((await read(join(system, 'include/linux/a.h'))).symbols).toHaveLength(2);
});
