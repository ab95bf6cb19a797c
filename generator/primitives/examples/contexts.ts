// Switching off interrupts, bottom halves and preemption, alone and as part of taking a lock.
import type { Primitive } from '../../ir/primitive.js';
import { all, forEach, undefine } from '../spelling.js';

const MASKS = { bh: '"bottom halves"', irq: '"interrupts"' };

/** The `_bh`, `_irq` and `_irqsave` forms of a pair of functions, and the guards of all four. */
export function maskingForms(lock: string, unlock: string, type: string, guard: string): string {
  const pair = (form: string, mask: string): string => `
    ${undefine(`${lock}_${form} ${unlock}_${form}`)}
    static inline void ${lock}_${form}(${type} *lock) { $disable(${mask}); ${lock}(lock); }
    static inline void ${unlock}_${form}(${type} *lock) { ${unlock}(lock); $enable(${mask}); }`;
  const guardOf = (name: string, form = name): string =>
    `#define __guard_${guard}${name}(lock) __builtin_guard(${lock}${form}, ${unlock}${form}, lock)`;
  return `
    ${pair('bh', MASKS.bh)}
    ${pair('irq', MASKS.irq)}
    ${pair('$guarded', '"interrupts for a guard"')}
    #define ${lock}_irqsave(lock, flags) ((flags) = $disable(${MASKS.irq}), ${lock}(lock))
    #define ${unlock}_irqrestore(lock, flags) (${unlock}(lock), $restore(flags))
    ${guardOf('')}
    ${guardOf('_bh')}
    ${guardOf('_irq')}
    ${guardOf('_irqsave', '_$guarded')}`;
}

export function lockEffects(lock: string, unlock: string): Primitive['effects'] {
  const forms = (name: string): string => `${name} ${name}_bh ${name}_irq ${name}_$guarded`;
  return { ...all(forms(lock), 'lock'), ...all(forms(unlock), 'unlock') };
}

const spinning = (prefix: string): string => `
  ${maskingForms(`${prefix}_lock`, `${prefix}_unlock`, `${prefix}lock_t`, `${prefix}lock`)}
  ${Object.entries(MASKS)
    .map(
      ([form, mask]) =>
        `#define ${prefix}_trylock_${form}(lock) ($disable(${mask}), ${prefix}_trylock(lock) || ($enable(${mask}), false))`,
    )
    .join('\n')}
  #define ${prefix}_trylock_irqsave(lock, flags) ((flags) = $disable(${MASKS.irq}), ${prefix}_trylock(lock) || ($restore(flags), false))`;

/** A grace period waits for a thread that cannot be preempted, so each of these is a read section. */
const pair = (off: string, on: string, mask: string): string => `
  ${undefine(`${off} ${on}`)}
  static inline void ${off}(void) { $disable(${mask}, true); }
  static inline void ${on}(void) { $enable(${mask}); }`;

export const contexts: Primitive = {
  effects: {
    ...lockEffects('spin_lock', 'spin_unlock'),
    ...lockEffects('raw_spin_lock', 'raw_spin_unlock'),
  },
  source: `
    static inline void $restore(unsigned long wereOff) { if (wereOff) $disable(${MASKS.irq}); else $enable(${MASKS.irq}); }
    ${pair('local_irq_disable', 'local_irq_enable', MASKS.irq)}
    ${pair('local_bh_disable', 'local_bh_enable', MASKS.bh)}
    ${pair('preempt_disable', 'preempt_enable', '"preemption"')}
    ${pair('rcu_read_lock_bh', 'rcu_read_unlock_bh', MASKS.bh)}
    ${pair('rcu_read_lock_sched', 'rcu_read_unlock_sched', '"preemption"')}
    #define local_irq_save(flags) ((void)((flags) = $disable(${MASKS.irq}, true)))
    #define local_irq_restore(flags) $restore(flags)
    #define __guard_preempt() __builtin_guard(preempt_disable, preempt_enable)
    #define __guard_irq() __builtin_guard(local_irq_disable, local_irq_enable)
    ${forEach('spin raw_spin', spinning)}
    #define refcount_dec_and_lock_irqsave(r, lock, flags) (*(flags) = $disable(${MASKS.irq}), refcount_dec_and_lock(r, lock) || ($restore(*(flags)), false))
    #define atomic_dec_and_lock(v, lock) (!atomic_add_unless(v, -1, 1) && (spin_lock(lock), atomic_dec_and_test(v) || (spin_unlock(lock), false)))
    typedef void (*rcu_callback_t)(struct rcu_head *);
    typedef enum irqreturn { IRQ_NONE, IRQ_HANDLED, IRQ_WAKE_THREAD } irqreturn_t;`,
};
