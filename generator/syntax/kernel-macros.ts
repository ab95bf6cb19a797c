// What the kernel's common macros mean here. Every shared access is sequentially consistent, so
// the ordering macros and barriers reduce to plain accesses and to nothing.
import { ERROR_NUMBERS } from '../spec/error-numbers.js';

const same = (names: string, params: string, body: string): string[] =>
  names.split(' ').map((name) => `#define ${name}(${params}) ${body}`);

const eachEntry = (names: string, link: string): string[] =>
  same(
    names,
    'pos, head, m, ...',
    `for (pos = container_of((head)->${link}, typeof(*pos), m); &pos->m != (head); ` +
      `pos = container_of(pos->m.${link}, typeof(*pos), m))`,
  );

export const KERNEL_MACROS = [
  ...same('DEFINE_MUTEX', 'name', 'struct mutex name'),
  ...same('DEFINE_SPINLOCK', 'name', 'spinlock_t name'),
  ...same('LIST_HEAD', 'name', 'struct list_head name'),
  ...same('LIST_HEAD_INIT __MUTEX_INITIALIZER __SPIN_LOCK_UNLOCKED', 'name', '0'),
  ...same('ATOMIC_INIT', 'n', '(n)'),
  ...same('EXPORT_SYMBOL EXPORT_SYMBOL_GPL MODULE_LICENSE module_init module_exit', 'x', ''),
  ...same('likely unlikely', 'x', '(!!(x))'),
  ...same('READ_ONCE data_race rcu_access_pointer ERR_CAST', 'x', '(x)'),
  ...same('rcu_dereference rcu_dereference_raw rcu_dereference_protected', 'x, ...', '(x)'),
  ...same('WRITE_ONCE rcu_assign_pointer RCU_INIT_POINTER', 'x, v', '((x) = (v))'),
  ...same('smp_load_acquire', 'p', '(*(p))'),
  ...same('smp_store_release', 'p, v', '(*(p) = (v))'),
  ...same(
    'barrier smp_mb smp_rmb smp_wmb smp_mb__before_atomic smp_mb__after_atomic ' +
      'smp_acquire__after_ctrl_dep cpu_relax cond_resched might_sleep schedule ' +
      'lockdep_assert_held assert_spin_locked mutex_destroy',
    '...',
    '((void)0)',
  ),
  ...same('WARN_ON WARN_ON_ONCE BUG_ON', 'c', 'WARN(c)'),
  ...same('WARN_ONCE', 'c, ...', 'WARN(c, __VA_ARGS__)'),
  ...same('BUG', '', 'WARN(1, "BUG")'),
  ...same('IS_ERR_OR_NULL', 'p', '(!(p) || IS_ERR(p))'),
  ...same('atomic_add', 'i, v', 'atomic_fetch_add(i, v)'),
  ...same('atomic_sub', 'i, v', 'atomic_fetch_sub(i, v)'),
  ...same('atomic_inc atomic_fetch_inc', 'v', 'atomic_fetch_add(1, v)'),
  ...same('atomic_dec atomic_fetch_dec', 'v', 'atomic_fetch_sub(1, v)'),
  ...same('atomic_add_return', 'i, v', '(atomic_fetch_add(i, v) + (i))'),
  ...same('atomic_sub_return', 'i, v', '(atomic_fetch_sub(i, v) - (i))'),
  ...same('atomic_inc_return', 'v', '(atomic_fetch_add(1, v) + 1)'),
  ...same('atomic_dec_return', 'v', '(atomic_fetch_sub(1, v) - 1)'),
  ...same('atomic_dec_and_test', 'v', '(atomic_fetch_sub(1, v) == 1)'),
  ...same('atomic_sub_and_test', 'i, v', '(atomic_fetch_sub(i, v) == (i))'),
  ...same('atomic_inc_not_zero', 'v', 'atomic_add_unless(v, 1, 0)'),
  ...same('spin_lock_bh', 'lock', 'spin_lock(lock)'),
  ...same('spin_unlock_bh', 'lock', 'spin_unlock(lock)'),
  ...same('guard', 'kind', '$guard_##kind'),
  ...same('scoped_guard', 'kind, ...', 'for ($guard_##kind(__VA_ARGS__);;)'),
  ...same('DECLARE_COMPLETION', 'name', 'struct completion name'),
  ...same('INIT_WORK', 'work, function', '((work)->pending = 0)'),
  ...same('queue_work', 'queue, work', 'schedule_work(work)'),
  ...same('kmem_cache_free', 'cache, p', 'kfree(p)'),
  ...same('kfree_rcu_mightsleep kvfree_rcu_mightsleep', 'p', '(synchronize_rcu(), kfree(p))'),
  ...same('list_next_rcu', 'link', '((link)->next)'),
  ...same('list_entry list_entry_rcu', 'p, type, m', 'container_of(p, type, m)'),
  ...same('list_first_entry', 'head, type, m', 'container_of((head)->next, type, m)'),
  ...same('list_last_entry', 'head, type, m', 'container_of((head)->prev, type, m)'),
  ...same('list_next_entry', 'pos, m', 'container_of((pos)->m.next, typeof(*(pos)), m)'),
  ...same('list_for_each', 'pos, head', 'for (pos = (head)->next; pos != (head); pos = pos->next)'),
  ...eachEntry('list_for_each_entry list_for_each_entry_rcu', 'next'),
  ...eachEntry('list_for_each_entry_reverse', 'prev'),
  ...same(
    'list_for_each_entry_safe',
    'pos, n, head, m',
    'for (pos = container_of((head)->next, typeof(*pos), m); ' +
      '&pos->m != (head) && (n = container_of(pos->m.next, typeof(*pos), m), 1); pos = n)',
  ),
  ...'EMERG ALERT CRIT ERR WARNING NOTICE INFO DEBUG'.split(' ').map((l) => `#define KERN_${l} ""`),
  '#define INT_MAX 2147483647',
  '#define INT_MIN (-2147483647 - 1)',
  '#define UINT_MAX 4294967295U',
  ...Object.entries(ERROR_NUMBERS).map(([name, value]) => `#define ${name} ${value}`),
].join('\n');
