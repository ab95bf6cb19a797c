// Lockdep, KCSAN and the like, as they are in a build that leaves them out.
import type { Primitive } from '../ir/primitive.js';
import { macros, nothing } from './spelling.js';

export const debugging: Primitive = {
  headers: [
    'linux/lockdep*.h',
    'linux/kcsan*.h',
    'linux/kasan-checks.h',
    'linux/instrumented.h',
    'linux/debug_locks.h',
  ],
  source: `
    struct lock_class_key {};
    struct lockdep_map {};
    ${macros('lockdep_is_held lock_is_held', '(lock) 1')}
    ${nothing(`might_sleep might_sleep_if might_fault might_lock RCU_LOCKDEP_WARN
      lockdep_init_map lockdep_set_class lockdep_assert lockdep_assert_once lockdep_assert_held
      lockdep_assert_held_once lockdep_assert_held_read lockdep_assert_held_write lockdep_assert_not_held
      lockdep_assert_irqs_disabled lockdep_assert_irqs_enabled lockdep_assert_preemption_disabled
      lock_map_acquire lock_map_release seqcount_acquire seqcount_acquire_read seqcount_release
      kcsan_atomic_next kcsan_nestable_atomic_begin kcsan_nestable_atomic_end kcsan_flat_atomic_begin
      kcsan_flat_atomic_end kcsan_mb kcsan_release ASSERT_EXCLUSIVE_ACCESS ASSERT_EXCLUSIVE_WRITER
      kasan_check_read kasan_check_write instrument_read instrument_write instrument_atomic_read instrument_atomic_write instrument_atomic_read_write`)}`,
};
