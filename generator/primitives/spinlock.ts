// A spinlock is one word, which is 0 when it is free.
import type { Primitive } from '../ir/primitive.js';
import { all, forEach, macros, nothing } from './spelling.js';

/** In a module each form only takes the lock. examples/contexts.ts has those of an example. */
const forms = (prefix: string): string => `
  ${macros(`${prefix}_lock_bh ${prefix}_lock_irq ${prefix}_lock_nested`, `(lock, ...) ${prefix}_lock(lock)`)}
  ${macros(`${prefix}_unlock_bh ${prefix}_unlock_irq`, `(lock) ${prefix}_unlock(lock)`)}
  ${macros(`${prefix}_trylock_bh ${prefix}_trylock_irq`, `(lock) ${prefix}_trylock(lock)`)}
  #define ${prefix}_lock_irqsave(lock, flags) ((flags) = 0, ${prefix}_lock(lock))
  #define ${prefix}_trylock_irqsave(lock, flags) ((flags) = 0, ${prefix}_trylock(lock))
  #define ${prefix}_unlock_irqrestore(lock, flags) ((void)(flags), ${prefix}_unlock(lock))
  ${macros(`${prefix}lock ${prefix}lock_bh ${prefix}lock_irq ${prefix}lock_irqsave`.replace(/\w+/g, '__guard_$&'), '(lock) __builtin_guard(spin_lock, spin_unlock, lock)')}`;

export const spinlock: Primitive = {
  headers: ['linux/spinlock*.h'],
  views: { 'struct spinlock': 'Spinlock', 'struct raw_spinlock': 'Spinlock' },
  effects: {
    spin_lock_init: 'initialize',
    ...all('spin_lock spin_trylock', 'lock'),
    spin_unlock: 'unlock',
  },
  source: `
    typedef unsigned int arch_spinlock_t;
    typedef struct raw_spinlock { arch_spinlock_t raw_lock; } raw_spinlock_t;
    typedef struct spinlock { struct raw_spinlock rlock; } spinlock_t;
    void spin_lock_init(spinlock_t *), spin_lock(spinlock_t *), spin_unlock(spinlock_t *);
    bool spin_trylock(spinlock_t *), spin_is_locked(spinlock_t *);
    #define SPINLOCK_SIZE 4
    #define arch_spin_value_unlocked(word) ((word) == 0)
    #define DEFINE_SPINLOCK(name) spinlock_t name
    #define DEFINE_RAW_SPINLOCK(name) raw_spinlock_t name
    ${macros('__SPIN_LOCK_UNLOCKED __RAW_SPIN_LOCK_UNLOCKED', '(name) {}')}
    ${forEach('lock_init lock unlock trylock is_locked', (name) => `#define raw_spin_${name} spin_${name}`)}
    ${forms('spin')}
    ${forms('raw_spin')}
    ${nothing('assert_spin_locked assert_raw_spin_locked')}`,
};
