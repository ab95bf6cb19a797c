// The `__atomic` and `__sync` builtins.
import type { Builtin, Primitive } from '../ir/primitive.js';
import { all, forEach, macros, nothing } from './spelling.js';

const arithmetic = (['add', 'sub', 'and', 'or', 'xor'] as const).map(
  (name): Record<string, Builtin> => ({
    ...all(
      `__atomic_fetch_${name} __c11_atomic_fetch_${name} __sync_fetch_and_${name}`,
      `atomic-fetch-${name}`,
    ),
    ...all(`__atomic_${name}_fetch __sync_${name}_and_fetch`, `atomic-${name}-fetch`),
  }),
);

const nand = (result: string): string =>
  `(p, v, ...) ({ __auto_type p$ = (p); __typeof__(*p$ + 0) v$ = (v); __auto_type old$ = __atomic_load_n(p$); while (!__atomic_compare_exchange_n(p$, &old$, ~(old$ & v$))); (__typeof__(old$))(${result}); })`;

const ORDERS = ['RELAXED', 'CONSUME', 'ACQUIRE', 'RELEASE', 'ACQ_REL', 'SEQ_CST'];

export const gccAtomics: Primitive = {
  isPredefined: true,
  builtins: {
    ...Object.assign({}, ...arithmetic),
    ...all('__atomic_load_n __c11_atomic_load', 'atomic-load'),
    ...all('__atomic_store_n __c11_atomic_store __c11_atomic_init', 'atomic-store'),
    ...all(
      '__atomic_exchange_n __c11_atomic_exchange __sync_lock_test_and_set __sync_swap',
      'atomic-exchange',
    ),
    ...all(
      '__atomic_compare_exchange_n __c11_atomic_compare_exchange_strong __c11_atomic_compare_exchange_weak',
      'atomic-try-exchange',
    ),
    __sync_val_compare_and_swap: 'atomic-compare-exchange',
  },
  source: `
    ${ORDERS.map((name, value) => `#define __ATOMIC_${name} ${value}`).join('\n')}
    ${forEach('1 2 4 8', (size) => `#define __GCC_HAVE_SYNC_COMPARE_AND_SWAP_${size} 1`)}
    ${forEach('BOOL CHAR SHORT INT LONG LLONG POINTER', (type) => macros(`__GCC_ATOMIC_${type}_LOCK_FREE __CLANG_ATOMIC_${type}_LOCK_FREE`, ' 2'))}
    ${nothing('__atomic_thread_fence __atomic_signal_fence __sync_synchronize')}
    ${macros('__atomic_always_lock_free __atomic_is_lock_free', '(size, ...) ((size) <= 8)')}
    #define __atomic_load(p, result, order) ((void)(*(result) = __atomic_load_n(p)))
    #define __atomic_store(p, value, order) __atomic_store_n(p, *(value))
    #define __atomic_exchange(p, value, result, order) ((void)(*(result) = __atomic_exchange_n(p, *(value))))
    #define __atomic_compare_exchange(p, old, next, ...) __atomic_compare_exchange_n(p, old, *(next))
    #define __atomic_test_and_set(p, order) ((_Bool)__atomic_exchange_n((unsigned char *)(p), 1))
    #define __atomic_clear(p, order) __atomic_store_n((unsigned char *)(p), 0)
    #define __sync_lock_release(p, ...) __atomic_store_n(p, 0)
    #define __sync_bool_compare_and_swap(p, old, next) ({ __auto_type p$ = (p); __typeof_unqual__(*p$) old$ = (old); __atomic_compare_exchange_n(p$, &old$, next); })
    ${macros('__atomic_fetch_nand __sync_fetch_and_nand', nand('old$'))}
    ${macros('__atomic_nand_fetch __sync_nand_and_fetch', nand('~(old$ & v$)'))}`,
};
