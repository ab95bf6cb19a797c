// Marked accesses and barriers. Every shared access is sequentially consistent, so no barrier is needed.
import type { Primitive } from '../ir/primitive.js';
import { all, macros, nothing, orderings } from './spelling.js';

export const barriers: Primitive = {
  builtins: {
    xchg: 'atomic-exchange',
    ...all('cmpxchg cmpxchg64', 'atomic-compare-exchange'),
    ...all('try_cmpxchg try_cmpxchg64', 'atomic-try-exchange'),
  },
  source: `
    ${macros('READ_ONCE __READ_ONCE', '(x) __atomic_load_n(&(x))')}
    ${macros('WRITE_ONCE __WRITE_ONCE smp_store_mb', '(x, v) __atomic_store_n(&(x), v)')}
    #define smp_load_acquire(p) __atomic_load_n(p)
    #define smp_store_release(p, v) __atomic_store_n(p, v)
    #define data_race(x) (x)
    ${macros('smp_cond_load_acquire smp_cond_load_relaxed', '(p, condition) ({ __typeof_unqual__(*(p)) VAL; do VAL = __atomic_load_n(p); while (!(condition)); VAL; })')}
    ${orderings('xchg cmpxchg cmpxchg64 try_cmpxchg try_cmpxchg64')}
    ${nothing(`barrier barrier_data mb rmb wmb smp_mb smp_rmb smp_wmb smp_mb__before_atomic smp_mb__after_atomic
      smp_mb__after_spinlock smp_acquire__after_ctrl_dep cpu_relax`)}`,
};
