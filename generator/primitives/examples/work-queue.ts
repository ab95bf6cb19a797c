// Work queues, as far as flushing and ordering need them. A null queue is the system's.
import type { Primitive } from '../../ir/primitive.js';
import { all, macros } from '../spelling.js';

export const QUEUE = 'struct workqueue_struct *queue';
export const LOAD = 'struct $load *load = $state(queue);';

export const workQueue: Primitive = {
  effects: all('flush_workqueue drain_workqueue', 'wait'),
  // A flush starts a new batch, and waits until no item of the old one is left.
  source: `
    struct workqueue_struct { int isOrdered; };
    struct $load { unsigned char items[2], batch; bool isBusy; };
    ${macros('system_wq system_highpri_wq system_long_wq system_unbound_wq system_freezable_wq system_power_efficient_wq', ' ((struct workqueue_struct *)0)')}
    enum { WQ_UNBOUND = 2, WQ_FREEZABLE = 4, WQ_MEM_RECLAIM = 8, WQ_HIGHPRI = 16, WQ_CPU_INTENSIVE = 32 };
    static inline struct workqueue_struct *$new_queue(bool isOrdered)
    {
      ${QUEUE} = kzalloc(sizeof(*queue), GFP_KERNEL);
      if (queue) queue->isOrdered = isOrdered;
      return queue;
    }
    ${macros('alloc_workqueue create_workqueue', '(...) $new_queue(false)')}
    ${macros('alloc_ordered_workqueue create_singlethread_workqueue', '(...) $new_queue(true)')}
    static inline void flush_workqueue(${QUEUE})
    {
      ${LOAD}
      $mightSleep("flush_workqueue()");
      $use(queue);
      int old = $atomically($await(!load->items[!load->batch], queue, "the queued work to be done"); !(load->batch ^= 1));
      $atomically($await(!load->items[old] || load->batch == old, queue, "the queued work to be done"));
    }
    #define flush_scheduled_work() flush_workqueue(NULL)
    static inline void drain_workqueue(${QUEUE})
    {
      ${LOAD}
      $mightSleep("drain_workqueue()");
      $atomically($use(queue); $await(!load->items[0] && !load->items[1], queue, "the queued work to be done"));
    }
    static inline void destroy_workqueue(${QUEUE}) { drain_workqueue(queue); kfree(queue); }`,
};
