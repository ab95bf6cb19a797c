import * as c from 'krefgen/check';
import * as k from 'krefgen/runtime';
import { expect, test } from 'vitest';
import { Item, kernel, put } from './scenarios.js';
import { holds, sharedWords, violation } from './verdicts.js';

const quick = { maxSteps: 2000 };

/** Runs `body(0)` and `body(1)` as two threads. */
const pair = (body: (me: number) => void) => [0, 1].map((me) => c.spawn('thread', () => body(me)));

function critical(inside: c.Cell) {
  expect(inside.add(1)).toBe(1);
  inside.add(-1);
}

test("Peterson's lock holds, and not with its first two stores swapped", () => {
  const peterson = (swapped: boolean) => () => {
    const [wants, turn, inside] = [sharedWords(2), sharedWords(1), c.cell('inside')];
    pair((me) => {
      if (swapped) turn[0] = 1 - me;
      wants[me] = 1;
      if (!swapped) turn[0] = 1 - me;
      while (wants[1 - me] && turn[0] !== me);
      critical(inside);
      wants[me] = 0;
    });
  };
  holds(peterson(false));
  violation('assertion', peterson(true));
});

test('a compare-exchange loop loses no update, and a load and a store do', () => {
  const counter = (atomic: boolean) => () => {
    const count = sharedWords(1);
    const increment = () => {
      if (!atomic) return void count[0]++;
      for (
        let old = count[0], seen;
        (seen = Atomics.compareExchange(count, 0, old, old + 1)) !== old;
      ) {
        old = seen;
      }
    };
    pair(() => [increment(), increment()]).forEach(c.join);
    c.outcome(count[0]);
  };
  expect(holds(counter(true)).outcomes).toEqual(['4']);
  expect(holds(counter(false)).outcomes).toEqual(['2', '3', '4']);
});

test('a spin that nobody ends is a livelock, even if only one schedule leads to it', () => {
  const { message } = violation('livelock', () => {
    const flag = c.cell('flag');
    c.spawn('setter', () => [flag.set(1), flag.set(2)]);
    while (flag.get() !== 1);
  });
  expect(message).toBe('main loops for ever on flag');
});

test('a loop with a bound is not folded', () => {
  const { outcomes } = holds(() => {
    const flag = c.cell('flag');
    c.spawn('setter', () => flag.set(1));
    let tries = 0;
    while (tries < 300 && !flag.get()) tries++;
    c.outcome(tries);
  });
  expect(outcomes).toHaveLength(301);
});

test('a folded loop remembers that it had to wait, and by which line it was left', () => {
  const { outcomes } = holds(() => {
    const flag = c.cell('flag');
    c.spawn('setter', () => flag.set(1));
    for (let waited = false; ; waited = true) {
      if (flag.get()) return c.outcome(`a ${waited}`);
      if (flag.get()) return c.outcome(`b ${waited}`);
      if (flag.get()) return c.outcome(`c ${waited}`);
    }
  });
  expect(outcomes).toEqual(['a false', 'a true', 'b false', 'b true', 'c false', 'c true']);
});

test('retrying for as long as something fails ends', () => {
  holds(() => {
    while (c.fails('allocation') || c.fails('start'));
  }, quick);
});

test('a sleep with a time limit, in a loop, ends', () => {
  holds(() => {
    const flag = sharedWords(1);
    c.spawn('setter', () => Atomics.store(flag, 0, 1));
    while (Atomics.wait(flag, 0, 0, 10) !== 'not-equal');
  });
});

test.each(['mutex', 'home-made'])('two threads that poll under a %s lock end', (kind) => {
  const polling = (value: number) => () => {
    const [mutex, word, flag] = [k.Mutex.at(c.sharedBuffer(4)), sharedWords(1), c.cell('flag')];
    const locked = (body) => {
      if (kind === 'mutex') k.mutex_lock(mutex);
      else while (Atomics.exchange(word, 0, 1));
      const result = body();
      if (kind === 'mutex') k.mutex_unlock(mutex);
      else Atomics.store(word, 0, 0);
      return result;
    };
    pair(() => {
      while (locked(flag.get) !== 1);
    });
    locked(() => flag.set(value));
  };
  holds(polling(1), quick);
  violation('livelock', polling(2), quick);
});

test('backing off from a second lock ends', () => {
  holds(() => {
    const buffer = c.sharedBuffer(8);
    const inside = c.cell('inside');
    pair((me) => {
      const [first, second] = [k.Mutex.at(buffer, 4 * me), k.Mutex.at(buffer, 4 - 4 * me)];
      for (k.mutex_lock(first); !k.mutex_trylock(second); k.mutex_lock(first))
        k.mutex_unlock(first);
      critical(inside);
      k.mutex_unlock(second);
      k.mutex_unlock(first);
    });
  }, quick);
});

test('readers that retry an RCU lookup while its entry is dying end', () => {
  const { outcomes } = holds(() => {
    const { arena, list, create } = kernel();
    const item = create();
    k.list_add_rcu(item.link, list);
    const release = () => [k.list_del_rcu(item.link), k.synchronize_rcu(arena), k.kfree(item)];
    pair(() => {
      let found, pinned;
      do {
        k.rcu_read_lock(arena);
        found = k.list_first_or_null_rcu(list, Item, 'link');
        pinned = found && k.refcount_inc_not_zero(found.count);
        k.rcu_read_unlock(arena);
      } while (found && !pinned);
      c.outcome(Boolean(found));
      if (found) put(found, release);
    });
    put(item, release);
  });
  expect(outcomes).toEqual(['false', 'true']);
});

test('rounds that do work are not mistaken for waiting', () => {
  const { outcomes } = holds(() => {
    // The first branch makes the checker start to fold one loop into another.
    if (c.choose(2) === 0) {
      while (c.fails('this') || c.fails('that'));
      return;
    }
    const slot = c.cell('slot');
    c.spawn('producer', () => {
      for (const value of [1, 1, 1, 1, 2]) {
        while (slot.get() !== 0);
        slot.set(value);
      }
    });
    for (let sum = 0, value; ; sum += value) {
      while ((value = slot.get()) === 0);
      if (value === 2) return c.outcome(sum);
      slot.set(0);
    }
  }, quick);
  expect(outcomes).toEqual(['4']);
});

test('a loop that catches every exception can still be stopped', () => {
  holds(() => {
    const flag = c.cell('flag');
    c.spawn('setter', () => flag.set(1));
    for (;;) {
      try {
        if (flag.get()) break;
      } catch {
        continue;
      }
    }
  }, quick);
});

test('a loop that never repeats itself is incomplete', () => {
  const result = c.check(() => {
    for (const count = c.cell('count'); ;) count.add();
  });
  expect(result).toMatchObject({
    verdict: 'incomplete',
    reason: expect.stringContaining('maxSteps'),
  });
});

test('a loop with no shared access is incomplete, if it calls `at`', () => {
  const result = c.check(() => {
    for (;;) c.at('doc:3  while (1) {');
  });
  expect(result).toMatchObject({
    verdict: 'incomplete',
    reason: 'a loop at doc:3 goes on without touching shared memory',
  });
});
