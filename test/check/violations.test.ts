import * as c from 'krefgen/check';
import * as k from 'krefgen/runtime';
import { describe, expect, test } from 'vitest';
import { Item, kernel, lookup, put } from './scenarios.js';
import { holds, sharedWords, violation } from './verdicts.js';

describe('objects', () => {
  const handOff = (getFirst: boolean) => () => {
    const item = kernel().create();
    if (getFirst) k.refcount_inc(item.count);
    c.spawn('worker', () => put(item));
    if (!getFirst) k.refcount_inc(item.count);
    put(item);
  };

  test('a get before the hand-off holds', () => void holds(handOff(true)));

  test('a get after it is reported as the simpler of its two failures', () => {
    expect(violation('use-after-free', handOff(false)).message).toMatch(
      /^main updates Item#1.count after it was freed \(allocated by main at .*, freed by worker at /,
    );
  });

  test.each([
    ['use-after-free', 'a plain read', (item) => (k.kfree(item), item.data)],
    ['use-after-free', 'a plain write', (item) => (k.kfree(item), (item.data = 1))],
    ['use-after-free', 'touch', (item) => (k.kfree(item), c.touch(item))],
    ['double-release', 'a second kfree', (item) => (k.kfree(item), k.kfree(item))],
    ['invalid-pointer', 'kfree of a member', (item) => k.kfree(item.link)],
    ['invalid-pointer', 'a link that was never set', (item) => item.link.next],
    ['invalid-pointer', 'touch of NULL', () => c.touch(null)],
    ['get-on-zero', 'a get at 0', (item) => put(item, () => k.refcount_inc(item.count))],
    ['underflow', 'a put at 0', (item) => put(item, () => put(item))],
    ['underflow', 'a plain decrement to 0', (item) => k.refcount_dec(item.count)],
    ['overflow', 'a get at the top', (item) => k.refcount_add(2 ** 31 - 1, item.count)],
    ['leak', 'no put', () => {}],
    ['assertion', 'a failed expectation', (item) => expect(item.data).toBe(1)],
  ])('%s: %s', (kind, _, misuse) => {
    violation(kind, () => void misuse(kernel().create()));
  });

  test('kfree of a static object is an invalid pointer', () => {
    expect(violation('invalid-pointer', () => k.kfree(kernel().list)).message).toContain('&list');
  });

  test('an error keeps a kind that the checker knows, and any thrown value is an assertion', () => {
    const throwing = (value) => () => {
      throw value;
    };
    violation(
      'forbidden-argument',
      throwing(Object.assign(Error(), { kind: 'forbidden-argument' })),
    );
    violation('assertion', throwing(Object.assign(Error(), { kind: 'other' })));
    expect(violation('assertion', throwing(null)).message).toContain('null was thrown');
  });

  test('a leak on a failure path names the failure and the block', () => {
    const { message, trace } = violation('leak', () => {
      const item = kernel().create();
      if (!c.fails('the send')) put(item);
    });
    expect(message).toMatch(/^Item#1 \(allocated by main at .*\) is never freed$/);
    expect(trace.at(-1)).toMatch(/the send fails$/);
  });

  test('maxLeaked allows that many blocks and no more', () => {
    const leakTwo = () => {
      const { create } = kernel();
      create();
      create();
    };
    holds(leakTwo, { maxLeaked: 2 });
    violation('leak', leakTwo, { maxLeaked: 1 });
  });

  test('atEnd runs last, and can drop what is still alive', () => {
    const { outcomes } = holds(() => {
      const { create } = kernel();
      c.atEnd(() => c.outcome(c.liveObjects(Item).length));
      c.atEnd(() => c.liveObjects(Item).forEach((item) => put(item)));
      c.spawn('maker', () => c.choose(2) && create());
      create();
    });
    expect(outcomes).toEqual(['1', '2']);
  });
});

describe('container_of', () => {
  class Other extends k.View {
    static size = 24;
    static members = { link: { offset: 4, type: k.ListHead } };
  }
  class Outer extends k.View {
    static size = 32;
    static members = { item: { offset: 8, type: Item } };
  }

  test('a pointer to no object may be computed and compared, and its real member used', () => {
    holds(() => {
      const { list } = kernel();
      const stray = k.container_of(list, Item, 'link');
      expect(k.same(stray.link, list) && k.list_empty(stray.link)).toBe(true);
    });
  });

  test.each([
    ['read', (item) => item.data],
    ['counted', (item) => k.refcount_inc_not_zero(item.count)],
    ['touched', c.touch],
    ['freed', k.kfree],
  ])('it is a violation once it is %s', (_, use) => {
    const { message } = violation('invalid-pointer', () => {
      use(k.container_of(kernel().list, Item, 'link'));
    });
    expect(message).toContain('container_of was applied to &list');
  });

  test('also when it lies before the buffer, or in a block of another type', () => {
    violation('invalid-pointer', () => {
      void k.container_of(k.ListHead.at(c.sharedBuffer(64)), Item, 'link').count.words[-1];
    });
    violation('invalid-pointer', () => {
      const other = k.kmalloc(kernel().arena, Other)!;
      c.touch(k.container_of(new k.ListHead(other.words, other.index + 3), Item, 'link'));
    });
  });

  test('embedded and static objects are objects too', () => {
    holds(() => {
      const outer = k.kmalloc(kernel().arena, Outer)!;
      const link = new Item(outer.words, outer.index + 2).link;
      c.touch(k.container_of(link, Item, 'link'));
      k.kfree(k.container_of(link, Outer, 'item.link'));
      c.touch(k.container_of(Item.at(c.sharedBuffer(64), 8).link, Item, 'link'));
    });
  });
});

describe('locks', () => {
  test.each([true, false])('opposite orders deadlock (atomicLocks: %s)', (atomicLocks) => {
    const scenario = () => {
      const { mutex, spinlock } = kernel();
      c.spawn('other', () => {
        k.spin_lock(spinlock);
        k.mutex_lock(mutex);
        k.mutex_unlock(mutex);
        k.spin_unlock(spinlock);
      });
      k.mutex_lock(mutex);
      k.spin_lock(spinlock);
      k.spin_unlock(spinlock);
      k.mutex_unlock(mutex);
    };
    expect(violation('deadlock', scenario, { atomicLocks }).message).toBe(
      'main waits for spinlock, which other holds; other waits for mutex, which main holds',
    );
  });

  test.each([
    ['deadlock', 'locking twice', ({ mutex }) => [k.mutex_lock(mutex), k.mutex_lock(mutex)]],
    ['bad-unlock', 'unlocking a free lock', ({ spinlock }) => k.spin_unlock(spinlock)],
    ['bad-unlock', 'closing no read section', ({ arena }) => k.rcu_read_unlock(arena)],
    ['lock-held', 'ending with a mutex', ({ mutex }) => k.mutex_lock(mutex)],
    ['lock-held', 'ending in a read section', ({ arena }) => k.rcu_read_lock(arena)],
  ])('%s: %s', (kind, _, misuse) => {
    violation(kind, () => void misuse(kernel()));
  });

  test('locking twice names the lock and both lines, though others wait for it too', () => {
    const { message, trace } = violation('deadlock', () => {
      const { mutex } = kernel();
      c.at('a.c:1');
      k.mutex_lock(mutex);
      c.spawn('other', () => k.mutex_lock(mutex));
      c.at('a.c:2');
      k.mutex_lock(mutex);
    });
    expect(message).toBe('main locks mutex, which it already holds (locked at a.c:1)');
    expect(trace.at(-1)).toMatch(/^main \| a.c:2 +\| locks mutex, which it already holds/);
  });

  test('a grace period that cannot end names the reader, and each wait has its line', () => {
    const { trace } = violation('deadlock', () => {
      const { arena, mutex } = kernel();
      k.mutex_lock(mutex);
      const inside = c.cell('inside');
      c.spawn('reader', () => [k.rcu_read_lock(arena), inside.set(1), k.mutex_lock(mutex)]);
      c.waitUntil(() => inside.get() === 1);
      k.synchronize_rcu(arena);
    });
    expect(trace.at(-2)).toMatch(
      /^main .*\.ts:\d+ \| waits for reader to leave its RCU read section/,
    );
    expect(trace.at(-1)).toMatch(
      /^reader \| violations.test.ts:\d+ \| waits for mutex, which main/,
    );
  });

  test('unlocking for another thread is a bad unlock', () => {
    violation('bad-unlock', () => {
      const { mutex } = kernel();
      k.mutex_lock(mutex);
      c.join(c.spawn('other', () => k.mutex_unlock(mutex)));
    });
  });

  test('a lost wake-up is a deadlock', () => {
    const scenario = (notifyFirst: boolean) => () => {
      const flag = sharedWords(1);
      c.spawn('sleeper', () => Atomics.wait(flag, 0, 0));
      if (notifyFirst) Atomics.notify(flag, 0);
      Atomics.store(flag, 0, 1);
      if (!notifyFirst) Atomics.notify(flag, 0);
    };
    holds(scenario(false));
    expect(violation('deadlock', scenario(true)).message).toBe('sleeper sleeps on buffer[0]');
  });
});

describe('an owner and two readers', () => {
  test.each(['mutex', 'unless-zero', 'rcu', 'rcu-synchronize', 'rcu-callback'])(
    '%s holds',
    (style) => {
      holds(lookup(style));
    },
  );

  test('no grace period is a use after free', () => {
    violation('use-after-free', lookup('rcu-no-grace'));
  });

  test('two reads of the list head give a pointer to no object', () => {
    violation('invalid-pointer', lookup('rcu-two-reads'));
  });
});
