// Seeded functions over the whole subset. None has undefined behaviour, given -fwrapv.
import { INTEGERS } from './random-structs.js';

const TYPES = [...Object.keys(INTEGERS), '_Bool'];
const LITERALS = `0 1 2 7 -1 3U 255 'a' 0x80000000 2147483647 4294967295U 5000000000 1LL
  0xffffffffffffffffULL SMALL NEGATIVE`.split(/\s+/);
const FETCHES = ['add', 'sub', 'and', 'or', 'xor', 'nand'].flatMap((name) => [
  `__atomic_fetch_${name}`,
  `__atomic_${name}_fetch`,
]);

/** What every function may use. `struct common` starts each test's memory. */
export const HELPERS = `
  #include <stdatomic.h>
  #include <stddef.h>
  struct pair { int x; unsigned char y; long long z; };
  struct common {
    unsigned char b; short h; int w; unsigned u; long long d;
    _Atomic signed char ab; atomic_uint aw; atomic_llong ad;
    int row[8]; struct pair pairs[3];
    struct pair *link; unsigned long tagged; int **indirect; int *cursor;
  };
  struct operations { long long (*apply)(long long, int); int bias; };
  static long long add(long long a, int b) { return a + b; }
  static long long mix(long long a, int b) { return a * 31 ^ b; }
  static const struct operations TABLE[] = { { add, 1 }, [2] = { .bias = 5, .apply = mix }, [1].apply = add };
  static const short SQUARES[] = { 0, 1, 4, 9, [6 ... 7] = -2 };
  static struct pair make(int x, long long z) { return (struct pair){ .z = z, .x = x }; }
  static long long total(struct pair p) { p.x++; return p.x + p.y + p.z; }
  static void bump(long long *n, int by) { *n += by; }
  static struct pair *untag(unsigned long word) { return (struct pair *)(word & ~7UL); }
  #define RANK(x) _Generic((x), char: 1, signed char: 2, unsigned char: 3, short: 4, int: 5, unsigned: 6, \\
    long: 7, unsigned long: 8, long long: 9, unsigned long long: 10, _Bool: 11, default: 12)
  #define LARGER(a, b) ({ typeof(a) _a = (a); __auto_type _b = (b); _a > _b ? _a : _b; })`;

export function randomFunction(below, name, { type, leaves }) {
  const pick = (list) => list[below(list.length)];
  const member = (among = leaves) =>
    `${pick(['p->', 'q->', '(*p).', 'local.'])}${pick(among).path}`;
  const index = (n) => `(unsigned)(${value(1)}) % ${n}`;
  const target = () =>
    pick([
      () => pick(['a', 'b', 'c', 'd']),
      member,
      member,
      () => `k->${pick(['b', 'h', 'w', 'u', 'd'])}`,
      () => `own[${below(4)}]`,
    ])();
  const operator = () => pick('+ - * & | ^ < <= > >= == != && ||'.split(' '));

  function value(depth = 3) {
    const next = () => value(depth - 1);
    if (depth <= 0 || below(5) === 0) return below(3) ? target() : pick(LITERALS);
    return pick([
      () => `(${next()} ${operator()} ${next()})`,
      () => `(${next()} ${operator()} ${next()} ${operator()} ${next()})`,
      () => `(${next()} ${pick(['/', '%'])} ((${next()} & 15) + 1))`,
      () => `(${next()} ${pick(['<<', '>>'])} (${next()} & 31))`,
      () => `(${next()} ${pick(['/ -3', '% 7U', '>> 3', '<< 5'])})`,
      () => `(${pick(['-', '~', '!', '+'])} ${next()})`,
      () => `((${pick(TYPES)})${next()})`,
      () => `(${next()} ? ${next()} : ${next()})`,
      () => `(${next()} ?: ${next()})`,
      () => `({ ${pick(TYPES)} t${depth} = ${next()}; t${depth} += 3; t${depth}; })`,
      () => `LARGER(+${value(0)}, +${value(0)})`,
      () => `RANK(${pick(['a', 'b', 'c', 'd', `${next()} + ${pick(['c', 'd'])}`])})`,
      () => `sizeof(${pick([type, 'own', 'c', `+${next()}`])})`,
      () => `k->row[${index(8)}]`,
      () => `*(k->row + 7 - ${index(8)})`,
      () => `SQUARES[${index(8)}]`,
      () => `(&k->row[${index(9)}] - k->row)`,
      () => `(k->pairs + ${index(3)} < &k->pairs[1])`,
      () => `((unsigned char *)k->row)[${index(32)}]`,
      () => `total(make(${next()}, ${next()}))`,
      () => `make(${next()}, 2).x`,
      () => `TABLE[${index(3)}].apply(${next()}, TABLE[${below(3)}].bias)`,
      () => `(${next()} ? add : mix)(${next()}, 4)`,
      () =>
        `${pick(['__builtin_popcount', '__builtin_popcountll', '__builtin_ffs', '__builtin_bswap32'])}(${next()})`,
      () =>
        `${pick(['__builtin_clz', '__builtin_ctz', '__builtin_clzll', '__builtin_ctzll'])}(${next()} | 256)`,
      () => `"text\\x80\\n"[${index(7)}]`,
      () => `(k->link ? k->link->x : offsetof(struct common, pairs[1].z))`,
    ])();
  }

  const plain = () => `&k->${pick(['b', 'h', 'w', 'u', 'd'])}`;
  const atomic = () => `k->${pick(['ab', 'aw', 'ad'])}`;
  const assign = () => `${target()} ${pick(['=', '+=', '-=', '*=', '^=', '|='])} ${value()}`;
  const block = (depth) =>
    Array.from({ length: 1 + below(2) }, () => statement(depth - 1)).join(' ');
  const SIMPLE = [
    () => `${assign()};`,
    () => `${assign()};`,
    () =>
      `r += ${pick([() => `${target()}++`, () => `--${target()}`, () => `(${assign()})`])()} * 3LL;`,
    () => `r += ${value(1)} && (${assign()});`,
    () => `r += ${value(1)} ? (${assign()}) : ${target()}--;`,
    () => pick(['*p = *q;', 'local = *q;', '*q = local;', `local = ${value(1)} ? *p : *q;`]),
    () => `k->pairs[${index(3)}] = k->pairs[${index(3)}];`,
    () =>
      `{ struct pair t[] = { ${value(1)}, ${value(1)}, 3, { .y = ${value(1)} } }; r += total(t[${below(2)}]) + sizeof t; }`,
    ({ path } = pick(leaves)) => `{ ${type} t = { .${path} = ${value(1)} }; r += t.${path}; }`,
    () => `{ long long t = c; bump(&t, ${value(1)}); bump(&k->d, t); r += t; }`,
    () =>
      `k->link = &k->pairs[${index(3)}]; k->tagged = (unsigned long)k->link | (${value(1)} & 7);`,
    () => `if (k->tagged) untag(k->tagged)->y += k->tagged & 7;`,
    () =>
      `k->cursor = k->row + ${below(4)}; k->indirect = &k->cursor; *++*k->indirect += ${value(1)};`,
    () =>
      `{ struct { struct pair *to; } t = { k->link }; if (t.to) r += ((struct pair *)((char *)&t.to->z - offsetof(struct pair, z)))->x; }`,
    () => `r += ${pick(FETCHES)}(${plain()}, ${value(1)}, __ATOMIC_RELAXED);`,
    () => `r += __sync_${pick(['val', 'bool'])}_compare_and_swap(${plain()}, k->w, ${value(1)});`,
    () =>
      `{ typeof(k->d) t = k->w; r += __atomic_compare_exchange_n(&k->d, &t, ${value(1)}, 0, 5, 5); r += t; }`,
    () => `${atomic()} ${pick(['+=', '^=', '*=', '='])} ${value(1)}; r += ${atomic()}++;`,
    () => `r += atomic_${pick(['fetch_add', 'fetch_or', 'exchange'])}(&${atomic()}, ${value(1)});`,
    () =>
      `r += __builtin_${pick(['add', 'sub', 'mul'])}_overflow(k->w, k->u, ${pick(['&k->w', '&k->b', '&k->d'])});`,
    () =>
      `__builtin_memmove(k->row + ${below(3)}, k->row + ${below(3)}, ${below(20)}); __builtin_memset(own, ${value(1)}, ${below(9)});`,
    () => `if (${value()}) goto ${pick(['first', 'second'])};`,
    () => `if (fuel-- > 0 && ${value()}) goto again;`,
  ];

  function statement(depth = 2) {
    if (depth === 0 || below(3)) return pick(SIMPLE)();
    const i = `i${depth}`;
    return pick([
      () => `if (${value()}) { ${block(depth)} } else { ${block(depth)} }`,
      () =>
        `for (int ${i} = 0; ${i} < 3; ${i}++) { if (${value()}) continue; ${block(depth)} if (c) break; }`,
      () =>
        `{ int ${i} = 3; while (${i}-- > 0 && ({ r++; ${value(1)}; })) { if (${value(1)}) continue; ${block(depth)} } }`,
      () =>
        `{ int ${i} = 0; do { if (${value(1)}) continue; ${block(depth)} } while (++${i} < 2); }`,
      () => `do { if (${value(1)}) break; ${block(depth)} } while (0);`,
      () =>
        `switch (${value()} & 7) { case 0: r++; case 1 ... 3: ${block(depth)} break; default: ${block(depth)} case 7: r ^= 9; }`,
    ])();
  }

  return `unsigned long long ${name}(struct common *k, ${type} *p, ${type} *q, int a, unsigned long long b) {
    unsigned long long r = 0; int fuel = 2; ${pick(TYPES)} c = a; ${pick(TYPES)} d = b;
    short own[4] = { a, [2] = b }; ${type} local = *p;
  again:;
    ${Array.from({ length: 2 + below(6) }, () => statement()).join('\n    ')}
  first: ${assign()};
  second: return r + ${value()} + a + b + c + d + own[1];
  }`;
}
