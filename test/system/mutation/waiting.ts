import { mutantsOf } from './mutant.js';

const locks = [
  ...mutantsOf('runtime/kernel/lock-word.ts', [
    [
      'tests, then sets',
      'takeIfFree',
      'Atomics.compareExchange(lock.words, lock.index, 0, current.thread.id | marks)',
      'lock.words[lock.index] || ((lock.words[lock.index] = current.thread.id | marks), 0)',
    ],
    ['takes the lock from a living owner', 'inherit', '!isKnownDead(owner)', 'false'],
    [
      'leaves no mark',
      'markWaiting',
      'found, found | WAITERS)',
      'found, found)',
      'The word then never matches, so the waiter spins where it would have slept.',
    ],
    ['wakes nobody', 'unlockMarked', 'Atomics.notify(lock.words, lock.index, 1);', ''],
    [
      'wakes before it unlocks',
      'unlockMarked',
      'Atomics.store(lock.words, lock.index, 0);',
      'Atomics.notify(lock.words, lock.index, 1); Atomics.store(lock.words, lock.index, 0); return seam.observer?.released(lock.words, lock.index);',
    ],
    ['leaves the lock taken', 'unlockMarked', 'Atomics.store(lock.words, lock.index, 0);', ''],
    [
      'overlooks sleepers',
      'unlock',
      'Atomics.compareExchange(lock.words, lock.index, id, 0)',
      'Atomics.exchange(lock.words, lock.index, 0) & OWNER',
    ],
    [
      'wakes every sleeper',
      'unlockMarked',
      'lock.index, 1)',
      'lock.index)',
      'All but one of them find the lock taken and go back to sleep.',
    ],
  ]),
  ...mutantsOf('runtime/kernel/mutex.ts', [
    ['does not wait', 'take', 'lockContended(mutex, found)', "'acquired'"],
    ['forgets the other sleepers', 'lockContended', 'marks = word.WAITERS;', ''],
    ['takes a wake-up for the lock', 'lockContended', 'marks = word.WAITERS;', 'break;'],
  ]),
  ...mutantsOf('runtime/kernel/spinlock.ts', [
    ['does not wait', 'take', 'poll(lock.words, lock.index, found);', 'break;'],
    ['does not unlock', 'drop', "word.unlock(lock, 'spinlock');", ''],
  ]),
];

const rcu = [
  ...mutantsOf('runtime/kernel/rcu.ts', [
    ['no grace period', 'synchronize_rcu', 'summarized(grace.synchronize,', 'void (0,'],
  ]),
  ...mutantsOf('runtime/kernel/alloc/grace.ts', [
    ['overlooks the first slots', 'holdUps', 'slot-- > 0', 'slot-- > 2'],
    ['waits for the wrong readers', 'holdUps', 'isBefore(began, epoch)', 'isBefore(epoch, began)'],
    ['does not wait', 'synchronize', 'poll(layout.words, index, value);', 'break;'],
    ['the epoch stands still', 'startGracePeriod', ', 2) + 2)', ', 0) + 0)'],
    ['the first epoch reads as no reader', 'currentEpoch', '| 1', ''],
    ['sees no reader', 'hasReaders', 'return true;', 'return false;'],
    ['overlooks readers', 'oldestEpoch', 'oldest = began;', ';'],
  ]),
  ...mutantsOf('runtime/kernel/alloc/lease.ts', [
    ['the reader does not show itself', 'readLock', 'grace.currentEpoch(this.layout)', '0'],
    [
      'the reader never leaves',
      'readUnlock',
      'Atomics.store(this.layout.words, this.reading, 0);',
      '',
    ],
    ['no grace period', 'retire', 'summarized(grace.hasReaders, layout)', 'false'],
    [
      'forgets the block',
      'retire',
      'push(layout.words, layout.base + Header.Retired, Retired.Next, node);',
      '',
    ],
  ]),
];

export const waitingMutants = [...locks, ...rcu];
