// Bodies in headers. test/system/against-clang.test.ts compares them with clang's.
import { describe, expect, test } from 'vitest';
import { RefcountError, setRefcountHandler } from 'krefgen/runtime';
import { moduleOf } from './support.js';

const header = (code) => ({
  'lab.h': `/**\n * lab_nothing - does nothing\n */\nstatic inline void lab_nothing(void) {}\n${code}\n`,
});

async function call(code, ...args) {
  const { exports, warnings } = await moduleOf(header(code));
  expect(warnings).toEqual([]);
  return exports.f(...args);
}

describe('arithmetic', () => {
  test.each([
    ['int f(int a) { return a + 1; }', [2 ** 31 - 1], -(2 ** 31)],
    ['unsigned f(unsigned a) { return a - 1; }', [0], 2 ** 32 - 1],
    ['bool f(int a, unsigned b) { return a < b; }', [-1, 1], false],
    ['int f(int a, int b) { return a / b * 10 + a % b; }', [-7, 2], -31],
    ['unsigned f(unsigned a) { return a >> 28; }', [2 ** 32 - 1], 15],
    ['int f(int a) { return a >> 28; }', [-1], -1],
    ['int f(int a) { return a * a; }', [0x10001], 0x20001],
    ['int f(int a) { if ((a = 0x80)) return a; return 0; }', [0], 128],
    ['int f(int a) { return -a; }', [0], 0],
    ['int f(u8 a) { u8 b = a + 1; s8 c = 200; return b + c; }', [255], -56],
    ['int f(int a) { int b = a++; return b * 100 + ++a; }', [1], 103],
    ['enum e { A = 5, B, C = B * 2, D };\n#define E (D + 010)\nint f(void) { return E; }', [], 21],
    ['#define TWICE(x) ((x) + (x))\nint f(int a) { return TWICE(TWICE(a)); }', [3], 12],
    ['#ifdef CONFIG_X\nint f(void) { return 1; }\n#else\nint f(void) { return 2; }\n#endif', [], 2],
  ])('%s', async (code, args, expected) => expect(await call(code, ...args)).toBe(expected));
});

describe('control', () => {
  test.each([
    [
      'int f(int a) { int r = 0; if (a == 0) goto one; int s = 10; r += s; if (a == 1) goto two; r += 100; two: r += 2; one: return r + 1; }',
      [1, 13, 113],
    ],
    [
      'int f(int a) { int n = 0; retry: n++; if (n > 5) goto out; if (a--) goto retry; n += 10; out: return n; }',
      [11, 12, 13],
    ],
    [
      'int f(int a) { int n = 0; for (int i = 0; i < 3; i++) { again: n++; if (i == a) break; if (n % 2) goto again; } return n; }',
      [1, 3, 5],
    ],
    [
      'int f(int a) { switch (a) { case 0: a += 5; case 1: a += 10; break; default: a = -1; } return a; }',
      [15, 11, -1],
    ],
    [
      'int f(int a) { int n = 0; do { if (a == n) continue; n += 2; } while (++n < 4); return n; }',
      [4, 6, 6],
    ],
    [
      'static void twice(int *p) { if (p) *p *= 2; }\nint f(int a) { twice(&a); twice(NULL); return a; }',
      [0, 2, 4],
    ],
    ['int f(int a) { int x = 1; { int x = a; a = x * 2; } return a + x; }', [1, 3, 5]],
    [
      'int f(int new) { int this = new, same = 1, Math = 2, new_ = 3; return this * Math + same + new_; }',
      [4, 6, 8],
    ],
  ])('%s', async (code, expected) => {
    const { exports } = await moduleOf(header(code));
    expect([0, 1, 2].map((n) => exports.f(n))).toEqual(expected);
  });
});

test('structs become views, whatever their members are called', async () => {
  const { exports } = await moduleOf(
    header(`typedef struct node { int index; unsigned words[2]; struct node *buffer; bool toString; } node_t;
      node_t *f(node_t *a, node_t *b) { a->index = -1; a->words[1] = -1; a->toString = 7; b->buffer = a; return xchg(&b->buffer, b); }`),
  );
  const buffer = new SharedArrayBuffer(64);
  const [a, b] = [exports.Node.at(buffer, 0), exports.Node.at(buffer, 20)];
  expect(exports.f(a, b).byteOffset).toBe(0);
  expect([...new Int32Array(buffer, 0, 5)]).toEqual([-1, 0, -1, 0, 1]);
  expect([b.buffer_.byteOffset, a.toString_]).toEqual([20, true]);
});

test("the kernel's warnings throw, or reach the handler", async () => {
  const { exports } = await moduleOf(
    header('int f(int a) { WARN_ONCE(a, "too " "big\\n"); return 1; }'),
  );
  expect(exports.f(0)).toBe(1);
  expect(() => exports.f(1)).toThrow(new RefcountError('warning', 'too big'));
  const seen = [];
  const previous = setRefcountHandler(({ message }) => seen.push(message));
  expect(exports.f(1)).toBe(1);
  setRefcountHandler(previous);
  expect(seen).toEqual(['too big']);
});

describe('a function that cannot be translated is left out, with its callers', () => {
  test.each([
    ['asm volatile("nop");', 'inline assembly is not supported'],
    ['switch (1) { case 3 ... 2: break; }', 'this range of cases is empty'],
    ['double half = 1;', 'the variable half, of type double, is not supported'],
    ['a = 1.5;', 'floating point (1.5) is not supported'],
    ['this_cpu_inc(a);', 'this_cpu_inc() has no definition here or in the runtime'],
    ['static int calls; calls++;', 'the static or global variable calls is not supported'],
    [
      'goto in; while (a) { in: a--; }',
      'goto in, whose label is in no enclosing block, is not supported',
    ],
    ['a = = 1;', 'fails to parse'],
    ['LOOP(LOOP(LOOP(LOOP(LOOP(LOOP(LOOP(a)))))));', 'the macro LOOP expands too far'],
  ])('%s', async (statement, cause) => {
    const code = `#define LOOP(x) x+x+x+x+x+x+x+x\nvoid g(int a) {\n${statement}\n}\nvoid f(void) { g(1); }`;
    const { exports, warnings } = await moduleOf(header(code));
    expect(Object.keys(exports)).toEqual(['lab_nothing']);
    expect(warnings).toMatchObject([
      { rule: 'untranslated', message: expect.stringContaining(cause), position: { line: 7 } },
      { rule: 'untranslated', message: expect.stringContaining('f is left out: it needs g()') },
    ]);
  });
});
