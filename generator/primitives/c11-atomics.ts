// C11's stdatomic.h. The kernel gives some of its names other meanings, so they need the include.
import type { Primitive } from '../ir/primitive.js';
import { forEach, macros, nothing } from './spelling.js';

const TYPES = {
  bool: '_Bool',
  char: 'char',
  schar: 'signed char',
  uchar: 'unsigned char',
  short: 'short',
  ushort: 'unsigned short',
  int: 'int',
  uint: 'unsigned int',
  long: 'long',
  ulong: 'unsigned long',
  llong: 'long long',
  ullong: 'unsigned long long',
};
const NAMED = ['size_t', 'ptrdiff_t', 'intptr_t', 'uintptr_t', 'intmax_t', 'uintmax_t'].concat(
  [8, 16, 32, 64].flatMap((bits) =>
    ['int_least', 'uint_least', 'int_fast', 'uint_fast'].map((kind) => `${kind}${bits}_t`),
  ),
);

const withOrder = (name: string, rest: string): string => macros(`${name} ${name}_explicit`, rest);

export const c11Atomics: Primitive = {
  headers: ['stdatomic.h'],
  isUserSpace: true,
  source: `
    ${Object.entries(TYPES)
      .map(([name, type]) => `typedef _Atomic ${type} atomic_${name};`)
      .join('\n')}
    ${NAMED.map((type) => `typedef _Atomic ${type} atomic_${type};`).join('\n')}
    typedef struct atomic_flag { atomic_bool _Value; } atomic_flag;
    typedef enum memory_order {
      memory_order_relaxed, memory_order_consume, memory_order_acquire,
      memory_order_release, memory_order_acq_rel, memory_order_seq_cst
    } memory_order;`,
  onInclude: `
    ${forEach('add sub and or xor', (name) => withOrder(`atomic_fetch_${name}`, `(p, v, ...) __atomic_fetch_${name}(p, v)`))}
    ${withOrder('atomic_load', '(p, ...) __atomic_load_n(p)')}
    ${withOrder('atomic_store', '(p, v, ...) __atomic_store_n(p, v)')}
    ${withOrder('atomic_exchange', '(p, v, ...) __atomic_exchange_n(p, v)')}
    ${forEach('strong weak', (kind) => withOrder(`atomic_compare_exchange_${kind}`, '(p, old, next, ...) __atomic_compare_exchange_n(p, old, next)'))}
    ${withOrder('atomic_flag_test_and_set', '(p, ...) __atomic_exchange_n(&(p)->_Value, 1)')}
    ${withOrder('atomic_flag_clear', '(p, ...) __atomic_store_n(&(p)->_Value, 0)')}
    ${nothing('atomic_thread_fence atomic_signal_fence')}
    ${macros('ATOMIC_VAR_INIT kill_dependency', '(x) (x)')}
    ${forEach('BOOL CHAR SHORT INT LONG LLONG POINTER', (type) => `#define ATOMIC_${type}_LOCK_FREE 2`)}
    #define ATOMIC_FLAG_INIT { 0 }
    #define atomic_init(p, v) __atomic_store_n(p, v)
    #define atomic_is_lock_free(p) (sizeof(*(p)) <= 8)`,
};
