// Read-copy-update. A read section belongs to an arena, which only an example has.
import type { Primitive } from '../ir/primitive.js';
import { all, macros } from './spelling.js';

export const rcu: Primitive = {
  headers: ['linux/rcupdate.h'],
  views: { 'struct rcu_head': 'RcuHead' },
  // The callback runs in another context, as it does in the kernel.
  simulated: ['call_rcu'],
  builtins: {
    ...all('rcu_read_lock rcu_read_unlock synchronize_rcu rcu_barrier', 'on-arena'),
    ...all('kfree_rcu kvfree_rcu', 'free-after-readers'),
  },
  effects: all('call_rcu kfree_rcu kvfree_rcu', 'free'),
  source: `
    struct rcu_head { unsigned int __words[2]; };
    void call_rcu(struct rcu_head *, void (*)(struct rcu_head *));
    #define synchronize_rcu_expedited synchronize_rcu
    ${macros('rcu_dereference rcu_dereference_raw rcu_dereference_check rcu_dereference_bh rcu_dereference_sched rcu_access_pointer', '(p, ...) READ_ONCE(p)')}
    ${macros('rcu_dereference_protected unrcu_pointer rcu_pointer_handoff RCU_INITIALIZER', '(p, ...) (p)')}
    ${macros('rcu_assign_pointer RCU_INIT_POINTER', '(p, v) WRITE_ONCE(p, v)')}
    ${macros('kfree_rcu_mightsleep kvfree_rcu_mightsleep', '(p) (synchronize_rcu(), kfree(p))')}
    #define rcu_replace_pointer(p, v, ...) ({ typeof(p) __old = (p); WRITE_ONCE(p, v); __old; })
    #define __guard_rcu() __builtin_guard(rcu_read_lock, rcu_read_unlock)`,
};
