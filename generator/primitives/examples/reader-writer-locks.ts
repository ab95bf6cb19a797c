// rwlock_t and rw_semaphore. A reader that comes after a waiting writer waits behind it.
import type { Primitive } from '../../ir/primitive.js';
import { all, macros } from '../spelling.js';
import { lockEffects, maskingForms } from './contexts.js';
import { interruptible } from './sleeping.js';

/** The word counts readers, then waiting writers, and has one bit for the writer that holds it. */
const [READERS, WAITER, WAITERS, WRITER] = [0xff, 0x100, 0xff00, 0x10000];

interface Names {
  type: string;
  /** Each is `lock trylock unlock`. */
  read: string;
  write: string;
  sleeps: boolean;
}

function functionsOf({ type, read, write, sleeps }: Names): string {
  const [readLock, readTry, readUnlock] = read.split(' ');
  const [writeLock, writeTry, writeUnlock] = write.split(' ');
  const kind = sleeps ? '"mutex"' : '"spinlock"';
  const before = (name?: string): string => (sleeps ? `$mightSleep("${name}()");` : '');
  const enter = `lock->word++, $acquire(lock, ${kind}, true)`;
  const seize = `lock->word += ${WRITER}, $acquire(lock, ${kind})`;
  const isFree = `!(lock->word & ${READERS | WRITER})`;
  const leave = (held: number, unit: number): string =>
    `$atomically(if (!(lock->word & ${held})) $fail("bad-unlock", lock, "unlocks %, which is not locked in that way"); $release(lock); lock->word -= ${unit})`;
  // A reader in an interrupt does not queue, since the reader that it interrupted may hold the lock.
  const obstacles = `($level() ? ${WRITER} : ${WRITER | WAITERS})`;
  return `
    static inline int ${readTry}(${type} *lock) { return $atomically(!(lock->word & ${WRITER | WAITERS}) && (${enter}, true)); }
    static inline int ${writeTry}(${type} *lock) { return $atomically(!lock->word && (${seize}, true)); }
    static inline void ${readLock}(${type} *lock)
    {
      ${before(readLock)}
      ${sleeps ? '' : '$spinning(lock);'}
      $atomically($await(!(lock->word & ${obstacles}), lock, "% to be free for readers"); ${enter});
    }
    static inline void ${writeLock}(${type} *lock)
    {
      ${before(writeLock)}
      ${sleeps ? '' : '$spinning(lock);'}
      if ($atomically(${isFree} ? (${seize}, true) : (lock->word += ${WAITER}, false))) return;
      $atomically($await(${isFree}, lock, "% to be free for a writer"); lock->word -= ${WAITER}; ${seize});
    }
    static inline void ${readUnlock}(${type} *lock) { ${leave(READERS, 1)}; }
    static inline void ${writeUnlock}(${type} *lock) { ${leave(WRITER, WRITER)}; }`;
}

const killable = (name: string, side: string): string => `
  static inline int ${name}(struct rw_semaphore *lock)
  {
    $mightSleep("${name}()");
    ${interruptible(`down_${side}(lock)`, `down_${side}_trylock(lock)`, 'EINTR')}
  }`;

export const readerWriterLocks: Primitive = {
  builtins: { $spinning: 'task-call' },
  effects: {
    ...all('rwlock_init init_rwsem', 'initialize'),
    ...lockEffects('read_lock', 'read_unlock'),
    ...lockEffects('write_lock', 'write_unlock'),
    ...all(
      `read_trylock write_trylock down_read down_write down_read_trylock down_write_trylock
      down_read_killable down_read_interruptible down_write_killable`,
      'lock',
    ),
    ...all('up_read up_write', 'unlock'),
  },
  source: `
    typedef struct rwlock { int word; } rwlock_t;
    #define DEFINE_RWLOCK(name) rwlock_t name
    ${macros('__RW_LOCK_UNLOCKED __RWSEM_INITIALIZER', '(name) {}')}
    static inline void rwlock_init(rwlock_t *lock) { lock->word = 0; }
    ${functionsOf({
      type: 'rwlock_t',
      read: 'read_lock read_trylock read_unlock',
      write: 'write_lock write_trylock write_unlock',
      sleeps: false,
    })}
    ${maskingForms('read_lock', 'read_unlock', 'rwlock_t', 'read_lock')}
    ${maskingForms('write_lock', 'write_unlock', 'rwlock_t', 'write_lock')}

    struct rw_semaphore { int word; };
    #define DECLARE_RWSEM(name) struct rw_semaphore name
    static inline void init_rwsem(struct rw_semaphore *lock) { lock->word = 0; }
    ${functionsOf({
      type: 'struct rw_semaphore',
      read: 'down_read down_read_trylock up_read',
      write: 'down_write down_write_trylock up_write',
      sleeps: true,
    })}
    ${killable('down_read_killable', 'read')}
    ${killable('down_read_interruptible', 'read')}
    ${killable('down_write_killable', 'write')}
    static inline void downgrade_write(struct rw_semaphore *lock) { $atomically(up_write(lock); lock->word++; $acquire(lock, "mutex", true)); }
    static inline int rwsem_is_locked(struct rw_semaphore *lock) { return !!(READ_ONCE(lock->word) & ${READERS | WRITER}); }
    #define __guard_rwsem_read(lock) __builtin_guard(down_read, up_read, lock)
    #define __guard_rwsem_write(lock) __builtin_guard(down_write, up_write, lock)`,
};
