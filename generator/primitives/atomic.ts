// The kernel's atomic_t, atomic_long_t and atomic64_t.
import type { Primitive } from '../ir/primitive.js';
import { forEach, macros, orderings } from './spelling.js';

/** All but the few operations that each type defines in its own way. */
function derived(prefix: string, int: string): string {
  const fn = (returns: string, name: string, params: string, body: string): string =>
    `static inline ${returns} ${prefix}_${name}(${params.replace('v', `${prefix}_t *v`).replace(/\b(?=[iu]\b)/g, `${int} `)}) { ${body.replaceAll('@', `${prefix}_`)}; }`;
  const step = (name: string, by: string, sign: string): string[] => [
    fn('void', by, 'i, v', `@fetch_${by}(i, v)`),
    fn(int, `${by}_return`, 'i, v', `return @fetch_${by}(i, v) ${sign} i`),
    fn('void', name, 'v', `@fetch_${by}(1, v)`),
    fn(int, `fetch_${name}`, 'v', `return @fetch_${by}(1, v)`),
    fn(int, `${name}_return`, 'v', `return @fetch_${by}(1, v) ${sign} 1`),
    fn('bool', `${name}_and_test`, 'v', `return @fetch_${by}(1, v) == 0 - (0 ${sign} 1)`),
  ];
  const unless = (stop: string, next: string, result: string): string =>
    `${int} old = @read(v); while (!(${stop}) && !@try_cmpxchg(v, &old, ${next})); return ${result}`;
  const ordered = `read set fetch_add fetch_sub fetch_inc fetch_dec fetch_and fetch_or fetch_xor fetch_andnot
    add_return sub_return inc_return dec_return xchg cmpxchg try_cmpxchg add_negative`;
  return [
    `#define ${prefix.toUpperCase()}_INIT(i) { (i) }`,
    `#define ${prefix}_try_cmpxchg(v, old, next) __atomic_compare_exchange_n(&(v)->counter, old, next)`,
    ...step('inc', 'add', '+'),
    ...step('dec', 'sub', '-'),
    forEach('and or xor', (name) =>
      fn(int, `fetch_${name}`, 'i, v', `return __atomic_fetch_${name}(&v->counter, i)`),
    ),
    fn(int, 'fetch_andnot', 'i, v', 'return @fetch_and(~i, v)'),
    forEach('and or xor andnot', (name) => fn('void', name, 'i, v', `@fetch_${name}(i, v)`)),
    fn('bool', 'sub_and_test', 'i, v', 'return @fetch_sub(i, v) == i'),
    fn('bool', 'add_negative', 'i, v', 'return @fetch_add(i, v) + i < 0'),
    fn('bool', 'inc_not_zero', 'v', 'return @add_unless(v, 1, 0)'),
    fn(int, 'fetch_add_unless', 'v, i, u', unless('old == u', 'old + i', 'old')),
    fn(int, 'dec_if_positive', 'v', unless('old - 1 < 0', 'old - 1', 'old - 1')),
    fn('bool', 'inc_unless_negative', 'v', unless('old < 0', 'old + 1', 'old >= 0')),
    fn('bool', 'dec_unless_positive', 'v', unless('old > 0', 'old - 1', 'old <= 0')),
    orderings(ordered.replace(/\w+/g, `${prefix}_$&`)),
    macros(
      `${prefix}_cond_read_acquire ${prefix}_cond_read_relaxed`,
      '(v, condition) smp_cond_load_acquire(&(v)->counter, condition)',
    ),
  ].join('\n');
}

/** The types that the runtime has no class for are made of the compiler's builtins. */
const built = (prefix: string, int: string): string => `
  typedef struct { ${int} counter; } ${prefix}_t;
  static inline ${int} ${prefix}_read(const ${prefix}_t *v) { return __atomic_load_n(&v->counter); }
  static inline void ${prefix}_set(${prefix}_t *v, ${int} i) { __atomic_store_n(&v->counter, i); }
  static inline ${int} ${prefix}_fetch_add(${int} i, ${prefix}_t *v) { return __atomic_fetch_add(&v->counter, i); }
  static inline ${int} ${prefix}_fetch_sub(${int} i, ${prefix}_t *v) { return __atomic_fetch_sub(&v->counter, i); }
  static inline ${int} ${prefix}_xchg(${prefix}_t *v, ${int} i) { return xchg(&v->counter, i); }
  static inline ${int} ${prefix}_cmpxchg(${prefix}_t *v, ${int} old, ${int} i) { return cmpxchg(&v->counter, old, i); }
  static inline bool ${prefix}_add_unless(${prefix}_t *v, ${int} i, ${int} u) { return ${prefix}_fetch_add_unless(v, i, u) != u; }
  ${derived(prefix, int)}`;

export const atomic: Primitive = {
  headers: ['linux/atomic.h', 'linux/atomic/*'],
  views: { 'struct atomic_t': 'Atomic' },
  source: `
    typedef struct { int counter; } atomic_t;
    int atomic_read(const atomic_t *), atomic_fetch_add(int, atomic_t *), atomic_fetch_sub(int, atomic_t *);
    int atomic_xchg(atomic_t *, int), atomic_cmpxchg(atomic_t *, int, int);
    void atomic_set(atomic_t *, int);
    bool atomic_add_unless(atomic_t *, int, int);
    ${derived('atomic', 'int')}
    ${built('atomic_long', 'long')}
    ${built('atomic64', 's64')}`,
};
