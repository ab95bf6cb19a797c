// C that is easily mistranslated in silence. Each number is what C gives for f(5) on wasm32.
import { describe, expect, test } from 'vitest';
import { moduleOf } from './support.js';

const build = (code) => moduleOf({ 'lab.h': `static inline void lab_nothing(void) {}\n${code}\n` });

async function expectResult(_, code, expected) {
  const { exports, warnings } = await build(code);
  expect(warnings).toEqual([]);
  expect(exports.f(5)).toBe(expected);
}

describe('names that the primitives have too', () => {
  test.each([
    [
      'a callback named free',
      'static void mark(int *p) { *p = 7; } static void drop(int *p, void (*free)(int *)) { free(p); } int f(int a) { drop(&a, mark); return a; }',
      7,
    ],
    [
      'a callback named swap, by its typedef',
      'typedef void (*fn)(int *, int *); static void m(int *p, int *q) { *p = 7; } static void g(int *p, int *q, fn swap) { swap(p, q); } int f(int a) { int b = 1; g(&a, &b, m); return a; }',
      7,
    ],
    [
      'a macro beside a variable of its name',
      'int f(int a) { int min = 9; return min(min, a); }',
      5,
    ],
    [
      'a macro after the callback that hid it',
      'static void g(int (*max)(int)) { max(1); } int f(int a) { return max(a, 8); }',
      8,
    ],
    [
      'a default under #ifndef',
      '#ifndef PAGE_SIZE\n#define PAGE_SIZE 65536\n#endif\nint f(int a) { return PAGE_SIZE; }',
      65536,
    ],
    [
      'a default under defined()',
      '#if !defined(BIT)\n#define BIT(n) (1ULL << (n))\n#endif\nint f(int a) { return BIT(40) >> 37 | BIT(33) >> 33; }',
      9,
    ],
    [
      "no default once the kernel's header is included",
      '#include <linux/slab.h>\n#ifndef PAGE_SIZE\n#define PAGE_SIZE 65536\n#endif\nint f(int a) { return PAGE_SIZE; }',
      4096,
    ],
    [
      'no default for what the compiler defines',
      '#ifndef __CHAR_BIT__\n#define __CHAR_BIT__ 9\n#endif\nint f(int a) { return __CHAR_BIT__; }',
      8,
    ],
    ['an enumerator', 'enum { PAGE_SHIFT = 16 }; int f(int a) { return PAGE_SHIFT; }', 16],
    ['a constant', 'static const int PAGE_SIZE = 512; int f(int a) { return PAGE_SIZE; }', 512],
    [
      "a variable in a builtin's argument",
      'int f(int a) { int __old = a; int v = a; return __sync_bool_compare_and_swap(&v, __old, __old + 1) * 100 + v; }',
      106,
    ],
  ])('%s', expectResult);
});

describe('the preprocessor', () => {
  test.each([
    [
      'push_macro and pop_macro',
      '#define X 1\n#pragma push_macro("X")\n#undef X\n#define X 2\n#pragma pop_macro("X")\nint f(int a) { return X; }',
      1,
    ],
    ['a line comment that is continued', 'int f(int a) { // c:\\\na++;\nreturn a; }', 5],
    [
      "clang's own macros",
      '#if __GCC_ATOMIC_INT_LOCK_FREE == 2 && __POINTER_WIDTH__ == 32\nint f(int a) { return 1; }\n#else\nint f(int a) { return 2; }\n#endif',
      1,
    ],
    [
      'pack(0)',
      '#pragma pack(2)\n#pragma pack(0)\nstruct s { char c; int x; }; int f(int a) { return sizeof(struct s); }',
      8,
    ],
  ])('%s', expectResult);
});

describe('types', () => {
  test.each([
    [
      'an enum with a stated type',
      'enum e : unsigned char { A, B }; struct s { enum e x, y; }; int f(int a) { return sizeof(struct s); }',
      2,
    ],
    [
      "a typedef with another struct's tag as its name",
      'struct foo { int a, b, c; }; typedef struct { struct foo *p; } foo; int f(int a) { return sizeof(struct foo) * 100 + sizeof(foo); }',
      1204,
    ],
    [
      'the alignment of a packed member',
      'struct __attribute__((packed)) s { char c; int x; }; int f(int a) { struct s v; return __alignof__(v.x); }',
      1,
    ],
    [
      'a tag within a local struct',
      'struct b { int z[9]; }; int f(int a) { struct a { struct b { char c[3]; } x; }; return sizeof(struct b); }',
      3,
    ],
    [
      'an enum within a local struct',
      'int f(int a) { struct a { struct b { char c[3]; } x; enum { Q = 4 } e; }; struct b y; return sizeof y + Q; }',
      7,
    ],
    ['the size of __func__', 'int f(int a) { return sizeof(__func__); }', 2],
    [
      'aligned variables',
      'int f(int a) { int x __attribute__((aligned(64))) = 0; char c; c = 1; int y __attribute__((aligned(64))) = 0; return ((unsigned long)&x | (unsigned long)&y) & 63; }',
      0,
    ],
    [
      'an array of aligned structs',
      'struct __attribute__((aligned(64))) s { int x; }; int f(int a) { char c[1]; struct s v[2]; return (long)v & 63; }',
      0,
    ],
  ])('%s', expectResult);
});

describe('expressions', () => {
  test.each([
    [
      'a case with the name of a temporary',
      'enum { value = 1, old = 5 }; int f(int a) { int b = a; int c = b++; switch (a) { case value: return 10; case old: return 20; } return c; }',
      20,
    ],
    [
      'a target that the assigned call moves',
      'static int g(int *p) { return ++*p; } int f(int a) { int v[2] = {0}, i = 0; v[i] = g(&i); return v[1]; }',
      1,
    ],
    [
      'a read ahead of a later operand with statements',
      'static int g(int *p) { return ++*p; } int f(int a) { int *p = &a; return *p * 10 + ({ int t = g(p); t; }); }',
      56,
    ],
    [
      'the argument of a prefetch',
      'int f(int a) { int v[3], *p = v; __builtin_prefetch(p++); return p - v; }',
      1,
    ],
    [
      'a bit-field that is read ahead of a side effect',
      'struct s { unsigned b : 3; }; static struct s *id(struct s *p) { return p; } int f(int a) { struct s v = {1}; return id(&v)->b - (a++, 2) < 0; }',
      1,
    ],
    [
      'two casts of one function',
      'struct s { int x; }; static void r(struct s *p) { p->x++; } struct o { void (*fn)(void *); }; int f(int a) { struct o v = { (void (*)(void *))r }; return v.fn == (void (*)(void *))r; }',
      1,
    ],
    [
      'the end of an array of arrays',
      'int f(int a) { int m[2][3] = { {1}, [1][1] = 5, 6 }; int (*p)[3] = m; p++; int s = 0; for (int *q = &m[0][0]; q < &m[2][0]; q++) s += *q; return (*p)[2] + s; }',
      18,
    ],
  ])('%s', expectResult);
});

test.each([
  [
    'this range of cases is empty',
    'int f(int a) { switch (a) { case 3 ... 1: return 4; case 5: return 2; } return sizeof(__func__); }',
  ],
  [
    'the static or global variable n',
    'static const int n = 4; int f(int a) { static int n; return n; }',
  ],
  [
    'an atomic operation on a struct s',
    'struct s { int a, b; }; void f(struct s *p, struct s *r) { __atomic_load(p, r, 5); }',
  ],
  [
    'PACKED is not known',
    'typedef struct { char c; int x; } PACKED rec; int f(rec *r) { return r->x; }',
  ],
])('warns: %s', async (message, code) => {
  const { warnings } = await build(code);
  expect(warnings.map((each) => each.message)).toEqual([expect.stringContaining(message)]);
});
