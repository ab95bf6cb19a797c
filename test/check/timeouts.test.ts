import * as c from 'krefgen/check';
import { expect, test } from 'vitest';
import { holds, sharedWords, violation } from './verdicts.js';

const LAST = { timeouts: 'last' } as const;

const watchdog = (limit: number, answers: boolean) => () => {
  const flag = sharedWords(1);
  c.spawn('server', () => answers && [Atomics.store(flag, 0, 1), Atomics.notify(flag, 0)]);
  c.outcome(Atomics.wait(flag, 0, 0, limit));
};

test('a wait that is answered does not time out, unless its limit is 0', () => {
  expect(holds(watchdog(5, true)).outcomes).toEqual(['not-equal', 'ok', 'timed-out']);
  expect(holds(watchdog(5, true), LAST).outcomes).toEqual(['not-equal', 'ok']);
  expect(holds(watchdog(0, true), LAST).outcomes).toContain('timed-out');
});

test('a wait that is not answered times out, if it has a limit', () => {
  expect(holds(watchdog(5, false), LAST).outcomes).toEqual(['timed-out']);
  violation('deadlock', watchdog(Infinity, false), LAST);
});

test('a timeout is in the trace and in the schedule', () => {
  const scenario = () => expect(Atomics.wait(sharedWords(1), 0, 0, 5)).toBe('ok');
  const { trace, schedule } = violation('assertion', scenario, LAST);
  expect(trace.join('\n')).toMatch(/times out on buffer\[0\]/);
  expect(schedule).toMatch(/\.1t1\./);
});

test('either of two waits may time out first', () => {
  const scenario = () => {
    const words = sharedWords(2);
    for (const name of ['a', 'b']) {
      c.spawn(name, () => {
        Atomics.wait(words, 0, 0, 5);
        if (Atomics.add(words, 1, 1) === 0) c.outcome(name);
      });
    }
  };
  expect(holds(scenario, LAST).outcomes).toEqual(['a', 'b']);
});

const besideSpinner = (sleeper: (words: Int32Array) => void) => () => {
  const words = sharedWords(2);
  c.spawn('spinner', () => {
    while (Atomics.load(words, 1) === 0);
  });
  sleeper(words);
};

test('a thread that only spins does not hold a timeout back', () => {
  const napThenRelease = (words) => {
    for (const nap of [1, 2]) c.outcome(Atomics.wait(words, 0, 0, nap));
    Atomics.store(words, 1, 1);
  };
  expect(holds(besideSpinner(napThenRelease), LAST).outcomes).toEqual(['timed-out']);
  const napThenFail = (words) => expect(Atomics.wait(words, 0, 0, 1)).toBe('ok');
  violation('assertion', besideSpinner(napThenFail), LAST);
});

test('timing out for ever is a livelock', () => {
  const napForEver = (words) => {
    while (Atomics.wait(words, 0, 0, 1) !== 'ok');
  };
  violation('livelock', () => napForEver(sharedWords(1)), LAST);
  violation('livelock', besideSpinner(napForEver), LAST);
});

test('a spinner does not bring a timeout forward while another thread can answer', () => {
  const scenario = besideSpinner((words) => {
    c.spawn('server', () => [Atomics.store(words, 0, 1), Atomics.notify(words, 0)]);
    expect(Atomics.wait(words, 0, 0, 1)).not.toBe('timed-out');
    Atomics.store(words, 1, 1);
  });
  holds(scenario, LAST);
});

test('any other value is refused', () => {
  expect(() => c.check(() => {}, { timeouts: 'never' })).toThrow(/'any' or 'last', not 'never'/);
});
