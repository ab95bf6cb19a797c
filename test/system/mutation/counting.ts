import { mutantsOf } from './mutant.js';

const locked = (name: string, primitive: string, lock: string) => [
  ['the lock is never taken', name, `${primitive}(kref, ${lock})`, 'refcount_dec_and_test(kref)'],
  ['release is not called', name, 'release(kref);', ''],
  ['a release returns 0', name, 'return 1;', 'return 0;'],
];

const generated = mutantsOf('generated/kref.ts', [
  ['starts at 0', 'kref_init', 'kref, 1)', 'kref, 0)'],
  ['starts at 2', 'kref_init', 'kref, 1)', 'kref, 2)'],
  ['does nothing', 'kref_get', 'refcount_inc(kref);', ''],
  [
    'reads, then writes',
    'kref_get',
    'refcount_inc(kref);',
    'refcount_set(kref, refcount_read(kref) + 1);',
  ],
  ['passes over a count of 0', 'kref_get', 'refcount_inc(', 'refcount_inc_not_zero('],
  [
    'releases on every put',
    'kref_put',
    'if (!refcount_dec_and_test(kref)) return 0;',
    'refcount_dec_and_test(kref);',
  ],
  [
    'reads the count again to decide',
    'kref_put',
    '!refcount_dec_and_test(kref)',
    '(refcount_dec_and_test(kref), refcount_read(kref) !== 0)',
  ],
  ['release is not called', 'kref_put', 'release(kref);', ''],
  ['release is called twice', 'kref_put', 'release(kref);', 'release(kref); release(kref);'],
  [
    'touches the count after release',
    'kref_put',
    'release(kref);',
    'release(kref); refcount_read(kref);',
  ],
  ['always returns 1', 'kref_put', 'return 0;', 'return 1;'],
  ['accepts kfree', 'kref_put', 'release === kfree', 'false'],
  ['accepts null', 'kref_put', "typeof release !== 'function'", 'false'],
  ...locked('kref_put_mutex', 'refcount_dec_and_mutex_lock', 'mutex'),
  ...locked('kref_put_lock', 'refcount_dec_and_lock', 'lock'),
  [
    'tests, then increments',
    'kref_get_unless_zero',
    'refcount_inc_not_zero(kref)',
    'refcount_read(kref) !== 0 && (refcount_inc(kref), true)',
  ],
  ['always reports success', 'kref_get_unless_zero', '1 : 0', '1 : 1'],
  ['is off by one', 'kref_read', 'refcount_read(kref)', 'refcount_read(kref) + 1'],
]);

const WORD = 'r.words, r.index';
const CELL = 'r.words[r.index]';

const counter = mutantsOf('runtime/kernel/refcount.ts', [
  ['the increment is not atomic', 'refcount_inc', `Atomics.add(${WORD}, 1)`, `${CELL}++`],
  ['a get at 0 is accepted', 'refcount_inc', '<= 1', '< 1'],
  ['overflow is accepted', 'refcount_inc', '((old + 1) | 0) <= 1', 'old <= 0'],
  ['the count is not pinned', 'saturate', `Atomics.store(${WORD}, SATURATED);`, ''],
  ['nothing is reported', 'saturate', 'report(kind,', 'void (kind,'],
  ['the count reads as signed', 'refcount_read', '>>> 0', ''],
  ['the decrement is not atomic', 'refcount_dec_and_test', `Atomics.sub(${WORD}, 1)`, `${CELL}--`],
  ['releases at 1', 'refcount_dec_and_test', 'old === 1', 'old === 2'],
  ['a pinned count releases', 'refcount_dec_and_test', 'old === 1', 'old <= 1'],
  ['underflow is accepted', 'refcount_dec_and_test', 'old <= 0', 'false'],
  ['a put at 0 is accepted', 'refcount_dec_and_test', 'old <= 0', 'old < 0'],
  ['revives a count of 0', 'refcount_add_not_zero', 'while (old !== 0)', 'for (;;)'],
  ['gives up when it loses a race', 'refcount_add_not_zero', 'old = found;', 'return false;'],
  ['takes a lost race for a win', 'refcount_add_not_zero', 'found === old', 'true'],
  ['overflow is accepted', 'refcount_add_not_zero', 'old < 0 || sum < 0', 'false'],
  ['drops the last reference too', 'refcount_dec_not_one', 'while (old !== 1)', 'for (;;)'],
  ['takes a lost race for a win', 'refcount_dec_not_one', 'found === old', 'true'],
  ['decrements a pinned count', 'refcount_dec_not_one', 'old === SATURATED', 'false'],
  [
    'the lock is taken after the decrement',
    'decrementAndLock',
    'if (refcount_dec_not_one(r)) return false;',
    'return refcount_dec_and_test(r) && (take(lock), true);',
  ],
  [
    'the lock is taken on every put',
    'decrementAndLock',
    'if (refcount_dec_not_one(r)) return false;',
    '',
  ],
  [
    'a get during the wait is missed',
    'decrementAndLock',
    'last = refcount_dec_and_test(r);',
    'last = (refcount_dec_and_test(r), true);',
  ],
  ['the lock is kept after such a get', 'decrementAndLock', 'if (!last) drop(lock);', ''],
  [
    'the lock is dropped before release',
    'decrementAndLock',
    'if (!last) drop(lock);',
    'drop(lock);',
  ],
]);

export const countingMutants = [...generated, ...counter];
