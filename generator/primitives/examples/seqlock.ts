// Sequence counts and seqlocks. A read section's reads are meant to race, and must be validated.
import type { Primitive } from '../../ir/primitive.js';
import { all, forEach, macros } from '../spelling.js';
import { lockEffects, maskingForms } from './contexts.js';

const ASSOCIATED = 'spinlock raw_spinlock rwlock mutex latch';

export const seqlock: Primitive = {
  effects: {
    ...all('seqcount_init seqlock_init', 'initialize'),
    ...lockEffects('write_seqlock', 'write_sequnlock'),
    ...lockEffects('read_seqlock_excl', 'read_sequnlock_excl'),
    ...all('write_seqcount_begin read_seqcount_begin read_seqbegin', 'lock'),
    ...all('write_seqcount_end read_seqcount_retry read_seqretry', 'unlock'),
  },
  source: `
    typedef struct seqcount { unsigned int sequence; } seqcount_t;
    ${forEach(
      ASSOCIATED,
      (lock) => `
      typedef seqcount_t seqcount_${lock}_t;
      #define seqcount_${lock}_init(count, ...) seqcount_init(count)
      #define SEQCNT_${lock.toUpperCase()}_ZERO(...) {}`,
    )}
    ${macros('SEQCNT_ZERO __SEQLOCK_UNLOCKED', '(name) {}')}
    static inline void seqcount_init(seqcount_t *count) { count->sequence = 0; }
    static inline void write_seqcount_begin(seqcount_t *count)
    {
      $atomically(if (count->sequence++ & 1) $fail("assertion", count, "begins a write section of % while another is open"));
    }
    static inline void write_seqcount_end(seqcount_t *count)
    {
      $atomically(if (!(count->sequence++ & 1)) $fail("bad-unlock", count, "ends a write section of % that is not open"));
    }
    static inline void raw_write_seqcount_latch(seqcount_t *count) { $atomically(count->sequence++); }
    static inline void write_seqcount_invalidate(seqcount_t *count) { $atomically(count->sequence += 2); }
    static inline unsigned int raw_read_seqcount(const seqcount_t *count) { $beginReading(count); return READ_ONCE(count->sequence); }
    static inline unsigned int read_seqcount_begin(const seqcount_t *count)
    {
      $beginReading(count);
      return $atomically($await(!(count->sequence & 1), count, "the write section of % to end"); count->sequence);
    }
    static inline int read_seqcount_retry(const seqcount_t *count, unsigned int start)
    {
      $endReading(count);
      return READ_ONCE(count->sequence) != start;
    }
    #define raw_seqcount_begin(count) (raw_read_seqcount(count) & ~1u)
    #define raw_read_seqcount_begin read_seqcount_begin
    #define raw_read_seqcount_latch raw_read_seqcount
    #define raw_read_seqcount_latch_retry read_seqcount_retry
    #define raw_write_seqcount_begin write_seqcount_begin
    #define raw_write_seqcount_end write_seqcount_end

    typedef struct seqlock { seqcount_t seqcount; spinlock_t lock; } seqlock_t;
    #define DEFINE_SEQLOCK(name) seqlock_t name
    static inline void seqlock_init(seqlock_t *lock) { spin_lock_init(&lock->lock); seqcount_init(&lock->seqcount); }
    static inline void read_seqlock_excl(seqlock_t *lock) { spin_lock(&lock->lock); }
    static inline void read_sequnlock_excl(seqlock_t *lock) { spin_unlock(&lock->lock); }
    static inline void write_seqlock(seqlock_t *lock) { spin_lock(&lock->lock); write_seqcount_begin(&lock->seqcount); }
    static inline void write_sequnlock(seqlock_t *lock) { write_seqcount_end(&lock->seqcount); spin_unlock(&lock->lock); }
    static inline unsigned int read_seqbegin(const seqlock_t *lock) { return read_seqcount_begin(&lock->seqcount); }
    static inline unsigned int read_seqretry(const seqlock_t *lock, unsigned int start) { return read_seqcount_retry(&lock->seqcount, start); }
    ${maskingForms('write_seqlock', 'write_sequnlock', 'seqlock_t', 'write_seqlock')}
    ${maskingForms('read_seqlock_excl', 'read_sequnlock_excl', 'seqlock_t', 'read_seqlock_excl')}
    static inline void read_seqbegin_or_lock(seqlock_t *lock, int *pass) { if (*pass % 2) read_seqlock_excl(lock); else *pass = read_seqbegin(lock); }
    static inline int need_seqretry(seqlock_t *lock, int pass) { return pass % 2 ? 0 : read_seqretry(lock, pass); }
    static inline void done_seqretry(seqlock_t *lock, int pass) { if (pass % 2) read_sequnlock_excl(lock); }`,
};
