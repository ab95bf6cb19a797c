// The counting semaphore. It has no owner, so any thread may raise it.
import type { Primitive } from '../../ir/primitive.js';
import { all, forEach } from '../spelling.js';
import { interruptible } from './sleeping.js';

export const semaphore: Primitive = {
  effects: {
    sema_init: 'initialize',
    ...all('down down_interruptible down_killable down_trylock down_timeout', 'wait'),
    up: 'signal',
  },
  source: `
    struct semaphore { unsigned int count; };
    #define __SEMAPHORE_INITIALIZER(name, count) { count }
    #define DEFINE_SEMAPHORE(...) $define_semaphore(__VA_ARGS__, 1, 0)
    #define $define_semaphore(name, count, ...) struct semaphore name = { count }
    static inline void sema_init(struct semaphore *semaphore, int count) { semaphore->count = count; }
    static inline void up(struct semaphore *semaphore) { $atomically(semaphore->count++); }
    static inline int down_trylock(struct semaphore *semaphore) { return $atomically(!semaphore->count || (semaphore->count--, false)); }
    static inline void down(struct semaphore *semaphore)
    {
      $mightSleep("down()");
      $atomically($await(semaphore->count, semaphore, "% to be raised"); semaphore->count--);
    }
    ${forEach(
      'down_interruptible down_killable',
      (name) => `static inline int ${name}(struct semaphore *semaphore)
      {
        $mightSleep("${name}()");
        ${interruptible('down(semaphore)', '!down_trylock(semaphore)', 'EINTR')}
      }`,
    )}
    static inline int down_timeout(struct semaphore *semaphore, long time)
    {
      $mightSleep("down_timeout()");
      return down_trylock(semaphore) ? -ETIME : 0;
    }`,
};
