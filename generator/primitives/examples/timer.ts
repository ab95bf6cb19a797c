// Timers. There is no clock: a pending timer may fire at any moment, in a bottom half.
import type { Primitive } from '../../ir/primitive.js';
import { all, macros } from '../spelling.js';
import { deferredCore, PROGRESS } from './deferred.js';

const ARMING = 'mod_timer mod_timer_pending add_timer';
const CANCELLING =
  'timer_delete timer_delete_sync try_to_del_timer_sync timer_shutdown timer_shutdown_sync';
const TIMER = 'struct timer_list *item';
const AWAIT_RUN = '$await(!progress->isRunning, item, "the function of % to return")';

export const timer: Primitive = {
  effects: { timer_setup: 'set-callback', ...all(ARMING, 'defer'), ...all(CANCELLING, 'cancel') },
  operands: {
    timer_setup: { object: 0, callback: 1 },
    ...all(`${ARMING} ${CANCELLING}`, { object: 0 }),
    ...all('mod_timer timer_reduce', { object: 0, result: 'was-pending' as const }),
  },
  source: `
    enum { HZ = 100, jiffies = 0, MAX_SCHEDULE_TIMEOUT = 0x7fffffff };
    enum { TIMER_DEFERRABLE = 0x80000, TIMER_PINNED = 0x100000, TIMER_IRQSAFE = 0x200000 };
    #define msecs_to_jiffies(ms) (((unsigned long)(ms) + 9) / 10)
    #define usecs_to_jiffies(us) (((unsigned long)(us) + 9999) / 10000)
    #define secs_to_jiffies(s) ((unsigned long)(s) * HZ)
    #define jiffies_to_msecs(ticks) ((unsigned int)(ticks) * 10)
    ${macros('round_jiffies round_jiffies_relative', '(ticks) (ticks)')}
    ${macros('time_after time_before time_after_eq time_before_eq', '(a, b) ((void)(a), (void)(b), $oneOf(0, 1))')}

    struct timer_list { int pending; void (*function)(struct timer_list *); unsigned long expires; bool isShutDown; };
    #define DEFINE_TIMER(name, callback) struct timer_list name = { .function = callback }
    ${macros('from_timer timer_container_of', '(object, timer, m) container_of(timer, typeof(*object), m)')}
    ${deferredCore({ tag: 'timer_list', callback: 'function', thread: 'timer', isInterrupt: true })}
    static inline void timer_setup(${TIMER}, void (*callback)(struct timer_list *), unsigned int flags)
    {
      $reset_timer_list(item, callback);
      item->isShutDown = false;
    }
    #define timer_setup_on_stack timer_setup
    #define destroy_timer_on_stack(timer) ((void)(timer))
    static inline int timer_pending(const ${TIMER}) { return READ_ONCE(item->pending); }

    static inline int mod_timer(${TIMER}, unsigned long expires)
    {
      int was = 0;
      $serve_timer_list(item, if (!item->isShutDown) item->expires = expires, was = $mark_timer_list(item, true));
      return was;
    }
    #define timer_reduce mod_timer
    static inline int mod_timer_pending(${TIMER}, unsigned long expires)
    {
      return $atomically(item->pending && (item->expires = expires, true));
    }
    static inline void add_timer(${TIMER})
    {
      $serve_timer_list(item,
        if (!item->isShutDown && $mark_timer_list(item, true)) $fail("assertion", item, "adds %, which is pending already"));
    }

    static inline int timer_delete(${TIMER}) { return $atomically($mark_timer_list(item, false)); }
    static inline int timer_shutdown(${TIMER}) { return $atomically(item->isShutDown = true; timer_delete(item)); }
    static inline int timer_delete_sync(${TIMER}) { ${PROGRESS} return $atomically(${AWAIT_RUN}; timer_delete(item)); }
    static inline int timer_shutdown_sync(${TIMER}) { ${PROGRESS} return $atomically(${AWAIT_RUN}; timer_shutdown(item)); }
    static inline int try_to_del_timer_sync(${TIMER}) { ${PROGRESS} return $atomically(progress->isRunning ? -1 : timer_delete(item)); }
    #define del_timer timer_delete
    #define del_timer_sync timer_delete_sync`,
};
