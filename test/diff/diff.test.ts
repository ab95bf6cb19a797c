import { describe, expect, test } from 'vitest';
import { diffSpecs, formatChanges } from '../../generator/diff/index.js';
import { edit, GUIDE, load } from '../generator/support.js';

/** Each change as `kind aspect name`, with a `!` if it breaks callers. */
async function changes(before, after): Promise<string[]> {
  const found = diffSpecs((await load(before)).spec, (await load(after)).spec);
  return found.map(
    ({ kind, aspect, name, breaking }) => `${kind} ${aspect} ${name}${breaking ? '!' : ''}`,
  );
}

const entry = (prototype: string, prose: string) =>
  `## ${/(\w+)\(/.exec(prototype)[1]}\n\n\`\`\`c\n${prototype};\n\`\`\`\n\n${prose}\n`;
const GET = 'void pin_get(struct pin *p)';
const TRY = 'int pin_get(struct pin *p)';
const PUT = 'void pin_put(struct pin *p, void (*done)(struct pin *p))';
const UP = 'Increments the count.';
const MAYBE =
  'Increments the count unless it is zero.\n\nReturns non-zero on success, and 0 otherwise.';
const DOWN = 'Decrements the count, and calls `done` if it reaches zero.';

test('rewrapping, markup, moving and the layout of code change nothing', async () => {
  const rewrapped = GUIDE.split('```')
    .map((part, index) =>
      index % 2
        ? part.replace(/\/\*.*?\*\//g, '').replaceAll(', ', ',  ')
        : part.replace(/(?<=[a-z,])\n *(?=[a-z])/g, ' '),
    )
    .join('```');
  expect(rewrapped.split('\n').length).toBeLessThan(GUIDE.split('\n').length - 20);
  expect(await changes(GUIDE, `A new first paragraph.\n\n${rewrapped}`)).toEqual([]);
  const [get, put] = [entry(GET, UP), entry(PUT, DOWN)];
  expect(await changes(get + put, edit(put, '`done` if', '**done**\nif') + get)).toEqual([]);
});

describe('functions', () => {
  test.each([
    [
      'a renamed function',
      [GET, UP],
      [edit(GET, 'get', 'take'), UP],
      ['removed symbol pin_get!', 'added symbol pin_take'],
    ],
    ['another wording', [GET, UP], [GET, 'Adds 1 to the count.'], ['changed text pin_get']],
    [
      'another step',
      [GET, UP],
      [GET, 'Adds 2 to the count.'],
      ['changed contract pin_get!', 'changed text pin_get'],
    ],
    [
      'prose that cannot be read',
      [GET, UP],
      [GET, 'Never increments the count.'],
      ['removed contract pin_get!', 'changed text pin_get'],
    ],
    [
      'a narrower result',
      [TRY, MAYBE],
      [TRY, edit(MAYBE, 'non-zero', '1')],
      ['changed contract pin_get', 'changed text pin_get'],
    ],
    [
      'a wider result',
      [TRY, edit(MAYBE, 'non-zero', '1')],
      [TRY, MAYBE],
      ['changed contract pin_get!', 'changed text pin_get'],
    ],
    [
      'a renamed parameter',
      [PUT, DOWN],
      [edit(PUT, 'done', 'end'), edit(DOWN, 'done', 'end')],
      ['changed signature pin_put', 'changed text pin_put'],
    ],
    [
      'a new prohibition',
      [PUT, DOWN],
      [PUT, `${DOWN}\n\n- \`done\`: It must not be NULL.`],
      ['changed text pin_put', 'added prohibition pin_put!'],
    ],
    [
      'a lifted prohibition',
      [`__must_check ${TRY}`, MAYBE],
      [TRY, MAYBE],
      ['removed signature pin_get', 'removed prohibition pin_get'],
    ],
  ])('%s', async (_, before, after, expected) => {
    expect(await changes(entry(...before), entry(...after))).toEqual(expected);
  });

  test.each([
    ['void f(char *s)', 'void f(const char *s)', false],
    ['void f(unsigned n)', 'void f(const unsigned int n)', false],
    ['void f(int a)', 'int f(int a)', false],
    ['void f(const char *s)', 'void f(char *s)', true],
    ['int f(int a)', 'void f(int a)', true],
    ['void f(int a)', 'void f(int a, int b)', true],
    ['void f(int a, int b)', 'void f(int b, int a)', true],
    ['void f(void (*g)(int))', 'void f(void (*g)(long))', true],
  ])('%s to %s: breaking is %s', async (before, after, breaking) => {
    expect(await changes(entry(before, 'Works.'), entry(after, 'Works.'))).toEqual([
      `changed signature f${breaking ? '!' : ''}`,
    ]);
  });
});

describe('headers', () => {
  const HEADER = `/**
 * DOC: Use
 * With care.
 */
/**
 * struct box - A box.
 */
struct box { int size; };
/**
 * typedef lid_t - A lid.
 */
typedef struct { int shut; } lid_t;
/**
 * box_size - The size.
 */
static inline int box_size(struct box *b) { return __box_size(b); }
static inline int __box_size(struct box *b) { return b->size; }
static inline int box_half(struct box *b) { return b->size / 2; }
`;

  test.each([
    ['int size; }', 'int size, more; }', ['added signature box']],
    ['int size; }', 'long size; }', ['changed signature box!']],
    ['int size; }', '}', ['removed signature box!']],
    ['With care.', 'Freely.', ['changed topic Use']],
    ['return b->size; }', 'return b->size + 1; }', ['changed body __box_size']],
    ['return b->size; }', '\n\treturn b -> size; /* as ever */\n}', []],
    ['box_half(struct box *b)', 'box_half(struct box *c)', ['changed signature box_half']],
    ['box_half(struct box *b)', 'box_half(struct bag *b)', ['changed signature box_half!']],
    [/.*box_half.*/, '', ['removed symbol box_half!']],
    [/.*int __box_size.*/, '', ['removed symbol __box_size']],
    ['/**\n * box_size', '/*\n * box_size', ['removed text box_size']],
    ['/**\n * struct box', '/*\n * struct box', ['removed text box']],
    ['/**\n * typedef', '/*\n * typedef', ['removed text lid_t']],
    [/static inline int box_size.*/, '#define box_size(b) 1', ['changed signature box_size!']],
  ])('%s to %j', async (from, to, expected) => {
    expect(await changes({ 'box.h': HEADER }, { 'box.h': edit(HEADER, from, to) })).toEqual(
      expected,
    );
  });
});

describe('rules and examples', () => {
  const BEFORE = '1. Before you pass a pointer to another thread, you must call `pin_get()`.\n';
  const DONE = '2. When you are done with a pointer, you must call `pin_put()`.\n';
  const CODE = '\n```c\npin_get(p);\n```\n';
  const PAGE = `# Rules\n\n${BEFORE}${DONE}\n# Use\n${CODE}\n${entry(GET, UP)}${entry(PUT, DOWN)}`;

  test.each([
    [DONE, '', ['removed rule 2']],
    [DONE, `${DONE}3. You must be kind.\n`, ['added rule 3!']],
    ['are done with', 'are finished with', ['changed rule 2']],
    [DONE, '2. You must be kind.\n', ['changed rule 2!']],
    [
      BEFORE + DONE,
      DONE.replace('2', '1') + BEFORE.replace('1', '2'),
      ['changed rule 1', 'changed rule 2'],
    ],
    [CODE, '', ['removed example Use']],
    [CODE, edit(CODE, '(p)', '(q)'), ['changed example Use']],
    [CODE, edit(CODE, '(p)', '(q)') + CODE, ['added example Use (1)']],
    [CODE, edit(CODE, '```c', '```c wrong=leak'), ['changed example Use!']],
  ])('%j to %j', async (from, to, expected) => {
    expect(await changes(PAGE, edit(PAGE, from, to))).toEqual(expected);
  });
});

test('the report puts what breaks first', async () => {
  const before = await load(entry(PUT, DOWN) + entry(GET, UP));
  const after = await load(
    entry(edit(PUT, 'put', 'drop'), DOWN) + entry(GET, 'Adds 2 to the count.'),
  );
  expect(formatChanges(diffSpecs(before.spec, after.spec)).split('\n')).toEqual([
    'removed function pin_put (renamed to pin_drop?) [breaking]',
    'changed contract of pin_get: adds 1 to the count; now adds 2 to the count [breaking]',
    'added   function pin_drop',
    'changed text of pin_get',
    '4 changes, 2 breaking.',
  ]);
  expect(formatChanges([])).toBe('No changes.');
});
