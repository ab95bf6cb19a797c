// Calls that may sleep, and the flags that say whether an allocation does.
import type { Primitive } from '../../ir/primitive.js';
import { all, forEach, undefine } from '../spelling.js';

const sleeper = (name: string, params: string, returns = 'void'): string => `
  ${undefine(name)}
  static inline ${returns} ${name}(${params}) { $mightSleep("${name}()"); ${returns === 'void' ? '' : 'return 0;'} }`;

/** A signal may come at any time, but matters only to a caller that would have to wait. */
export const interruptible = (wait: string, attempt: string, error: string): string =>
  `if (!$oneOf(0, 1)) return ${wait}, 0; return ${attempt} ? 0 : -${error};`;

export const sleeping: Primitive = {
  effects: all('mutex_lock_interruptible mutex_lock_killable', 'lock'),
  source: `
    enum {
      __GFP_DMA = 0x1, __GFP_HIGH = 0x20, __GFP_IO = 0x40, __GFP_FS = 0x80, __GFP_ZERO = 0x100,
      __GFP_DIRECT_RECLAIM = 0x400, __GFP_KSWAPD_RECLAIM = 0x800, __GFP_NOWARN = 0x2000,
      __GFP_RETRY_MAYFAIL = 0x4000, __GFP_NOFAIL = 0x8000, __GFP_NORETRY = 0x10000, __GFP_ACCOUNT = 0x400000,
      GFP_DMA = 0x1, GFP_ATOMIC = 0x820, GFP_NOWAIT = 0x2800, GFP_NOIO = 0xc00, GFP_NOFS = 0xc40,
      GFP_KERNEL = 0xcc0, GFP_USER = 0x100cc0, GFP_KERNEL_ACCOUNT = 0x400cc0
    };
    #define $allocating(flags, caller) if ((flags) & __GFP_DIRECT_RECLAIM) $mightSleep(caller)
    ${forEach('might_sleep schedule', (name) => sleeper(name, 'void'))}
    ${forEach('msleep ssleep fsleep', (name) => sleeper(name, 'unsigned long time'))}
    ${sleeper('cond_resched', 'void', 'int')}
    ${sleeper('usleep_range', 'unsigned long least, unsigned long most')}
    ${forEach(
      'msleep_interruptible schedule_timeout schedule_timeout_interruptible schedule_timeout_uninterruptible',
      (name) => sleeper(name, 'long time', 'long'),
    )}
    ${forEach(
      'mutex_lock_interruptible mutex_lock_killable',
      (name) => `static inline int ${name}(struct mutex *lock)
      {
        $mightSleep("${name}()");
        ${interruptible('mutex_lock(lock)', 'mutex_trylock(lock)', 'EINTR')}
      }`,
    )}
    ${forEach(
      'copy_to_user copy_from_user',
      (
        name,
      ) => `static inline unsigned long ${name}(const void *to, const void *from, unsigned long bytes)
      {
        $mightSleep("${name}()");
        $use(to);
        $use(from);
        return $oneOf(0, 1) ? bytes : 0;
      }`,
    )}`,
};
