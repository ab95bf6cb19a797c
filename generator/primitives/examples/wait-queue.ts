// Wait queues. A sleeper tests its condition again only when it is woken, so a lost wake-up shows.
import type { Primitive } from '../../ir/primitive.js';
import { macros } from '../spelling.js';

export const waitQueue: Primitive = {
  effects: { init_waitqueue_head: 'initialize', wake_up: 'signal', $sleep_on: 'wait' },
  source: `
    typedef struct wait_queue_head { unsigned int wakeups; } wait_queue_head_t;
    ${macros('DECLARE_WAIT_QUEUE_HEAD DECLARE_WAIT_QUEUE_HEAD_ONSTACK', '(name) wait_queue_head_t name = {}')}
    static inline void init_waitqueue_head(wait_queue_head_t *queue) { queue->wakeups = 0; }
    static inline void wake_up(wait_queue_head_t *queue) { $atomically(queue->wakeups++); }
    ${macros('wake_up_all wake_up_interruptible wake_up_interruptible_all', ' wake_up')}
    static inline void $sleep_on(wait_queue_head_t *queue, unsigned int seen)
    {
      $atomically($await(queue->wakeups != seen, queue, "a wake-up on %"));
    }
    #define wait_event(queue, condition) ({ $mightSleep("wait_event()"); while (!data_race(condition)) { unsigned int __seen = READ_ONCE((queue).wakeups); if (data_race(condition)) break; $sleep_on(&(queue), __seen); } })
    #define wait_event_timeout(queue, condition, time) ($mightSleep("wait_event_timeout()"), (void)(time), data_race(condition) ? 1L : ($use(&(queue)), 0L))
    ${macros('wait_event_interruptible wait_event_killable', '(queue, condition) ($oneOf(0, 1) ? (wait_event_timeout(queue, condition, 0) ? 0 : -ERESTARTSYS) : (wait_event(queue, condition), 0))')}
    #define wait_event_interruptible_timeout(queue, condition, time) (wait_event_timeout(queue, condition, time) ? 1 : $oneOf(0, -ERESTARTSYS))`,
};
