import * as c from 'krefgen/check';
import * as k from 'krefgen/runtime';
import { describe, expect, test } from 'vitest';
import { kernel, lookup, put } from './scenarios.js';
import { holds, sharedWords, violation } from './verdicts.js';

describe('threads', () => {
  test('memory is sequentially consistent: store buffering never gives two zeros', () => {
    const { outcomes } = holds(() => {
      const [flags, seen] = [sharedWords(2), sharedWords(2)];
      for (const me of [0, 1])
        c.spawn('thread', () => ((flags[me] = 1), (seen[me] = flags[1 - me])));
      c.atEnd(() => c.outcome(seen.join('')));
    });
    expect(outcomes).toEqual(['01', '10', '11']);
  });

  test('every choice is tried, and nobody sees the middle of an atomic group', () => {
    const { outcomes } = holds(() => {
      const shared = c.cell('shared');
      c.spawn('reader', () => c.outcome(shared.get()));
      c.atomically(() => [shared.set(-1), shared.set(1 + c.choose(3))]);
    });
    expect(outcomes).toEqual(['0', '1', '2', '3']);
  });

  test('waitUntil blocks, and is a deadlock if its condition never comes true', () => {
    const scenario = (goal: number) => () => {
      const count = c.cell('count');
      for (const name of ['a', 'b']) c.spawn(name, () => count.add());
      c.waitUntil(() => count.get() === goal);
      expect(count.get()).toBe(goal);
    };
    holds(scenario(2));
    expect(violation('deadlock', scenario(3)).message).toBe('main waits for a condition');
  });

  test('a thread may die before, between or after its writes, and runs no finally block', () => {
    const { outcomes } = holds(() => {
      const words = sharedWords(2);
      const body = () => {
        try {
          words[0] = 1;
        } finally {
          words[1] = 1;
        }
      };
      c.outcome(`${c.join(c.spawn('victim', body, { mayDie: true }))} ${words.join('')}`);
    });
    expect(outcomes).toEqual(['died 00', 'died 10', 'died 11', 'ended 11']);
  });

  test("a dead thread's mutex blocks the next taker unless the death is reported", () => {
    const scenario = (report: boolean) => () => {
      const { arena, mutex } = kernel();
      const visit = () => [c.outcome(k.mutex_lock(mutex)), k.mutex_unlock(mutex)];
      const victim = c.spawn('victim', visit, { mayDie: true });
      if (c.join(victim) === 'died' && report) arena.reclaim(victim.threadId);
      visit();
    };
    expect(holds(scenario(true)).outcomes).toEqual(['acquired', 'owner-died']);
    expect(violation('deadlock', scenario(false)).trace.join('\n')).toMatch(/^victim .*dies$/m);
  });
});

describe('bounds', () => {
  test.each([
    [{ maxStates: 100 }, 'maxStates'],
    [{ maxSteps: 20 }, 'maxSteps'],
    [{ timeout: 0 }, 'timeout'],
    [{ schedule: 'v1.1x3.99x1' }, "does not fit the scenario at '99x1'"],
    [{ schedule: 'v1.1x3' }, 'no other was tried'],
  ])('%o is incomplete, never holds', (options, reason) => {
    const result = c.check(lookup('rcu', 1), options);
    expect(result).toMatchObject({
      verdict: 'incomplete',
      reason: expect.stringContaining(reason),
    });
    expect(() => c.assertHolds(result)).toThrow(reason);
    expect(() => c.assertViolated(result, 'leak')).toThrow(reason);
  });

  test('a long search reports progress, and an error from the callback ends it', () => {
    const onProgress = ({ states }) => {
      if (states > 0) throw new Error('enough');
    };
    expect(() => c.check(lookup('mutex', 4), { onProgress })).toThrow('enough');
  });

  test('the same scenario gives the same result', () => {
    expect(c.check(lookup('rcu-no-grace'))).toEqual(c.check(lookup('rcu-no-grace')));
  });

  test('assertViolated accepts only the kind asked for', () => {
    const result = c.check(() => void kernel().create());
    expect(() => c.assertViolated(result, 'deadlock')).toThrow(/expected deadlock, but got leak/);
    expect(() => c.assertViolated(result, 'leek')).toThrow(TypeError);
    expect(() => c.assertHolds(result)).toThrow(/allocates Item#1[^]*schedule: 'v1\./);
  });
});

describe('what cannot be checked is refused', () => {
  let runs = 0;
  const outside = sharedWords(1);

  test.each([
    ['an async scenario', /synchronous/, async () => {}],
    ['an async thread', /synchronous/, () => c.spawn('a', async () => {})],
    ['a generator', /gave a Generator/, () => c.spawn('a', function* () {})],
    ['waitAsync', /synchronous/, () => Atomics.waitAsync(sharedWords(1), 0, 0)],
    ['a nested check', /another check/, () => c.check(() => {})],
    ['a join of nothing', /spawn returned/, () => c.join(undefined)],
    ['a spawn with no name', /needs a function/, () => c.spawn(() => {})],
    [
      'too many threads',
      /at most 30 threads/,
      () => Array.from({ length: 29 }, () => c.spawn('a', () => {})),
    ],
    [
      'threads nested too deep',
      /too deeply/,
      function nest() {
        c.spawn('a', nest);
      },
    ],
    ['a choice of none', /from 1/, () => c.choose(0)],
    [
      'a write through an array made outside',
      /behind the checker's back/,
      () => (outside[0] = Atomics.load(outside, 0) + 1),
    ],
    [
      'a variable that outlives a run',
      /not deterministic.*scenario\.test\.ts:\d+/,
      () => [c.cell('x').set(runs++), c.choose(2)],
    ],
    [
      'a variable that a child writes',
      /thread main depends on a JavaScript variable/,
      () => {
        let done = false;
        c.join(c.spawn('child', () => (done = true)));
        expect(done).toBe(true);
      },
    ],
    [
      'a variable that a child writes in few schedules',
      /thread at end depends on a JavaScript variable/,
      () => {
        const count = c.cell('count');
        let bad = false;
        c.spawn('child', () => (bad = count.get() === 1));
        [1, 2].forEach(count.set);
        c.atEnd(() => expect(bad).toBe(false));
      },
    ],
    [
      'a variable that the parent writes later',
      /thread child depends on a JavaScript variable/,
      () => {
        let value = 1;
        c.spawn('child', () => c.outcome(value));
        value = 2;
      },
    ],
  ])('%s', (_, message, scenario) => {
    expect(() => c.check(scenario)).toThrow(c.CheckError);
    expect(() => c.check(scenario)).toThrow(message);
  });

  test.each([
    [{ maxState: 1 }, /no option maxState/],
    [{ timeout: '1' }, /timeout must be a number/],
    [{ maxSteps: NaN }, /maxSteps must be 0 or more/],
    [{ schedule: 'v1.x' }, /malformed/],
    [{ schedule: 'v2.1x1' }, /has format 2/],
  ])('the options %o', (options, message) => {
    expect(() => c.check(() => {}, options)).toThrow(message);
  });

  test('a call outside a scenario', () => {
    expect(() => c.spawn('a', () => {})).toThrow('spawn works only inside a scenario');
  });
});

test('globals and the refcount handler are put back, also after an error', () => {
  const handler = () => {};
  const snapshot = () => [
    Atomics.add,
    Atomics.wait,
    SharedArrayBuffer,
    Int32Array,
    DataView,
    k.View.at,
  ];
  const before = snapshot();
  k.setRefcountHandler(handler);
  violation('underflow', () => put(kernel().create(), (item) => put(item)));
  expect(() => c.check(async () => {})).toThrow(c.CheckError);
  expect(k.setRefcountHandler(undefined)).toBe(handler);
  snapshot().forEach((value, index) => expect(value).toBe(before[index]));
});
