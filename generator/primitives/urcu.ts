// The architecture's part of liburcu: its atomics and barriers.
import type { Primitive } from '../ir/primitive.js';
import { forEach, nothing } from './spelling.js';

export const urcu: Primitive = {
  headers: ['urcu/uatomic.h', 'urcu/uatomic_arch.h', 'urcu/arch.h'],
  isUserSpace: true,
  source: '',
  onInclude: `
    #define CAA_CACHE_LINE_SIZE 64
    #define uatomic_read(p) __atomic_load_n(p)
    #define uatomic_set(p, v) __atomic_store_n(p, v)
    #define uatomic_xchg(p, v) __atomic_exchange_n(p, v)
    #define uatomic_cmpxchg(p, old, next) __sync_val_compare_and_swap(p, old, next)
    #define uatomic_inc(p) uatomic_add(p, 1)
    #define uatomic_dec(p) uatomic_sub(p, 1)
    ${forEach('add sub', (name) => `#define uatomic_${name}_return(p, v) __atomic_${name}_fetch(p, v)`)}
    ${forEach('add sub and or', (name) => `#define uatomic_${name}(p, v) ((void)__atomic_fetch_${name}(p, v))`)}
    ${forEach('add sub inc dec and or', (name) => nothing(`cmm_smp_mb__before_uatomic_${name} cmm_smp_mb__after_uatomic_${name}`))}
    ${forEach('mb rmb wmb mc rmc wmc read_barrier_depends', (name) => nothing(`cmm_${name} cmm_smp_${name}`))}
    ${nothing('caa_cpu_relax')}
    #ifndef caa_likely
    #define caa_likely(x) (!!(x))
    #define caa_unlikely(x) (!!(x))
    #endif
    #ifndef CMM_LOAD_SHARED
    #define CMM_LOAD_SHARED(x) __atomic_load_n(&(x))
    #define CMM_STORE_SHARED(x, v) __atomic_store_n(&(x), v)
    #endif`,
};
