// The saturating counter, on which functions are built from their contracts too.
import type { Primitive } from '../ir/primitive.js';
import { all, orderings } from './spelling.js';

export const refcount: Primitive = {
  headers: ['linux/refcount.h', 'linux/refcount_types.h'],
  views: { 'struct refcount_struct': 'Refcount' },
  effects: {
    ...all('refcount_add refcount_inc refcount_add_not_zero refcount_inc_not_zero', 'get'),
    refcount_add_return: 'get',
    ...all(
      `refcount_dec refcount_sub_and_test refcount_dec_and_test refcount_dec_if_one
      refcount_dec_not_one refcount_dec_and_mutex_lock refcount_dec_and_lock refcount_sub_return`,
      'put',
    ),
  },
  source: `
    typedef struct refcount_struct { atomic_t refs; } refcount_t;
    unsigned int refcount_read(const refcount_t *);
    void refcount_set(refcount_t *, int), refcount_add(int, refcount_t *);
    void refcount_inc(refcount_t *), refcount_dec(refcount_t *);
    bool refcount_add_not_zero(int, refcount_t *), refcount_inc_not_zero(refcount_t *);
    bool refcount_sub_and_test(int, refcount_t *), refcount_dec_and_test(refcount_t *);
    unsigned int refcount_add_return(int, refcount_t *), refcount_sub_return(int, refcount_t *);
    bool refcount_dec_if_one(refcount_t *), refcount_dec_not_one(refcount_t *);
    bool refcount_dec_and_mutex_lock(refcount_t *, struct mutex *);
    bool refcount_dec_and_lock(refcount_t *, spinlock_t *);
    #define refcount_dec_and_lock_irqsave(r, lock, flags) (*(flags) = 0, refcount_dec_and_lock(r, lock))
    #define REFCOUNT_INIT(n) { { (n) } }
    #define REFCOUNT_MAX INT_MAX
    #define REFCOUNT_SATURATED (INT_MIN / 2)
    ${orderings('refcount_set refcount_add_not_zero refcount_inc_not_zero')}`,
};
