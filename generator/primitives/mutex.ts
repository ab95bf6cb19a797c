// A mutex is one word, which is 0 when it is free.
import type { Primitive } from '../ir/primitive.js';
import { all, nothing } from './spelling.js';

export const mutex: Primitive = {
  headers: ['linux/mutex.h', 'linux/mutex_types.h'],
  views: { 'struct mutex': 'Mutex' },
  effects: {
    mutex_init: 'initialize',
    ...all('mutex_lock mutex_trylock', 'lock'),
    mutex_unlock: 'unlock',
  },
  source: `
    struct mutex { unsigned int __word; };
    void mutex_init(struct mutex *), mutex_lock(struct mutex *), mutex_unlock(struct mutex *);
    bool mutex_trylock(struct mutex *), mutex_is_locked(struct mutex *);
    #define DEFINE_MUTEX(name) struct mutex name
    #define __MUTEX_INITIALIZER(name) {}
    #define mutex_lock_nested(lock, subclass) mutex_lock(lock)
    #define __guard_mutex(lock) __builtin_guard(mutex_lock, mutex_unlock, lock)
    ${nothing('mutex_destroy')}`,
};
