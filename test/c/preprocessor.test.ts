import { describe, expect, test } from 'vitest';
import { NO_FILES, SYNTHETIC } from '../../generator/c/library.js';
import { Preprocessor } from '../../generator/c/preprocess.js';
import { Source } from '../../generator/c/tokens.js';
import { load, moduleOf } from '../generator/support.js';

function expand(text) {
  const warnings = [];
  const host = {
    ...NO_FILES,
    warn: (_, message, { line }) => warnings.push(`${line}: ${message}`),
  };
  const tokens = new Preprocessor(new Map(), host).run(
    new Source(text, { ...SYNTHETIC, file: 'a.h' }),
  );
  return {
    text: tokens
      .map((token) => token.text)
      .join(' ')
      .trim(),
    warnings,
  };
}

test.each([
  ['#define f(x) x * f(x)\nf(f(2))', '2 * f ( 2 ) * f ( 2 * f ( 2 ) )'],
  ['#define a b\n#define b a\na b', 'a b'],
  ['#define f(x) [x]\n#define g f\ng(1) g', '[ 1 ] f'],
  [
    '#define s(x) #x\n#define t(x) s(x)\n#define N 4\ns(N) t(N) s( a  "b\\n" )',
    '"N" "4" "a \\"b\\\\n\\""',
  ],
  ['#define j(a, b, c) a ## b ## c\nj(1, 2, 3) j(, x, ) j(<, , <) j(,,)', '123 x <<'],
  ['#define p(f, ...) g(f, ## __VA_ARGS__)\np(1) p(1, 2, 3)', 'g ( 1 ) g ( 1 , 2 , 3 )'],
  ['#define p(f, rest...) g(f __VA_OPT__(,) rest)\np(1) p(1, 2)', 'g ( 1 ) g ( 1 , 2 )'],
  ['#define A 1\n#undef A\n#define B (x) x\nA B', 'A ( x ) x'],
  ['#define L 1 /* a\n b */ + \\\n 2\nL __LINE__', '1 + 2 4'],
  ['#define f(x) x\nf(\n#ifdef N\n1\n#else\n2\n#endif\n)', '2'],
  ['#if 0\n#if (\n#error no\n#else\na\n#endif\n#elif 0\nb\n#elifndef N\nc\n#else\nd\n#endif', 'c'],
])('%j', (source, text) => expect(expand(source)).toEqual({ text, warnings: [] }));

test.each([
  ['V >= 3 && defined V && !defined(W) && !W', true],
  ['TWICE(V) == 6 ? 0 : 1', false],
  ['-1 < 0U', false],
  ["1 << 40 > 0xffffffff && '\\377' < 0 && 010 == 8", true],
  ['0 && 1 / 0', false],
  ['-7 / 2 == -3 && -7 % 2 == -1 && ~0 == -1', true],
])('#if %s', (condition, holds) => {
  const source = `#define V 3\n#define TWICE(x) (2 * (x))\n#if ${condition}\nyes\n#endif`;
  expect(expand(source)).toEqual({ text: holds ? 'yes' : '', warnings: [] });
});

test.each([
  [
    '#if AT_LEAST(2, 0)\n#endif',
    '1: this #if is taken to be false: the macro AT_LEAST is not defined',
  ],
  ['#if 1 / 0\n#endif', '1: this #if is taken to be false: it divides by zero'],
  ['\n#ifdef A', '2: this #if has no #endif'],
  ['#else', '1: this #else has no #if'],
  ['#error need WIDTH', '1: a compiler would stop here; a -D may be missing: #error need WIDTH'],
])('%j is warned of', (source, warning) => expect(expand(source).warnings).toEqual([warning]));

describe('input that would not end is refused at its place', () => {
  const F = 'static inline int f(void) { return 1; }\n';
  const refusal = async (files) =>
    (await load(files)).apis().then(
      () => undefined,
      (error) => error,
    );
  const doubling = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join('\n');

  test('headers that include each other', async () => {
    expect(
      await refusal({ 'a.h': `${F}#include "b.h"\n`, 'b.h': '\n\n#include "a.h"\n' }),
    ).toMatchObject({
      message: expect.stringMatching(/"[ab].h" is included more than 100 deep/),
      position: { file: expect.stringMatching(/[ab].h/), line: expect.any(Number) },
    });
  });

  test('includes that double', async () => {
    const headers = Array.from({ length: 40 }, (_, n) => [
      `h${n}.h`,
      `#include "h${n + 1}.h"\n`.repeat(2),
    ]);
    expect(
      await refusal({
        'a.h': `${F}#include "h0.h"\n`,
        ...Object.fromEntries(headers),
        'h40.h': ';',
      }),
    ).toMatchObject({
      message: 'its macros and includes expand too far',
      position: { file: expect.stringMatching(/^h\d+\.h$/) },
    });
  });

  const MACROS = `#define M0 1 +\n${doubling(60, (n) => `#define M${n + 1} M${n} M${n}`)}\n`;

  test('a macro that doubles spoils only its function', async () => {
    const { exports, warnings } = await moduleOf({
      'a.h': `${MACROS}int g(void) { return M60 1; }\n${F}`,
    });
    expect(Object.keys(exports)).toEqual(['f']);
    expect(warnings).toMatchObject([
      { message: expect.stringContaining('the macro M60 expands too far'), position: { line: 62 } },
    ]);
  });

  test('many uses of it end the run', async () => {
    expect(
      await refusal({ 'a.h': `${MACROS}${F}${'int x = M60 1;\n'.repeat(1000)}` }),
    ).toMatchObject({
      message: 'its macros and includes expand too far',
      position: { file: 'a.h' },
    });
  });

  test.each([
    ['operators', `${'1 + '.repeat(20_000)}1`],
    ['prefixes', `${'- '.repeat(20_000)}1`],
    ['conditionals', `${'a ? 1 : '.repeat(20_000)}1`],
    ['members', `a${'.b'.repeat(20_000)}`],
    ['chains within chains', `${'('.repeat(90)}a${`${' + a'.repeat(200)})`.repeat(90)}`],
    ['parentheses that macros make', `${'OPEN '.repeat(5000)}a${' CLOSE'.repeat(5000)}`],
    ['typedefs', '(t5000)1'],
    ['structs', 'sizeof(struct s5000)'],
  ])('deep %s', async (_, value) => {
    const types = /5000\)/.test(value)
      ? `typedef int t0; struct s0 { int x; }; ${doubling(5000, (n) => (value.includes('struct') ? `struct s${n + 1} { struct s${n} x; };` : `typedef t${n} t${n + 1};`))}`
      : '';
    const source = `#define OPEN (\n#define CLOSE )\nint g(int a);\n${types.replaceAll('\n', ' ')}\nint g(int a) { return ${value}; }\n${F}`;
    const { exports, warnings } = await moduleOf({ 'a.h': source });
    expect([exports.f(), exports.g]).toEqual([1, undefined]);
    expect(warnings.filter(({ rule }) => rule === 'untranslated')).toMatchObject([
      {
        message: expect.stringMatching(/^g is left out: .*nested more than \d+ deep/),
        position: { file: 'a.h' },
      },
    ]);
  });
});
