import { execFileSync } from 'node:child_process';
import * as R from 'krefgen/runtime';
import { describe, expect, onTestFinished, test } from 'vitest';
import { lockError } from './support/errors.js';
import { message, raise, start, together, word } from './support/threads.js';

describe.each([
  ['mutex', R.Mutex, 'mutex'],
  ['spinlock', R.Spinlock, 'spin'],
])('a %s', (kind, View, prefix) => {
  const [lock, lockAsync, trylock, unlock, isLocked] = [
    'lock',
    'lock_async',
    'trylock',
    'unlock',
    'is_locked',
  ].map((name) => R[`${prefix}_${name}`]);
  const fresh = () => View.at(new SharedArrayBuffer(12));

  async function heldElsewhere() {
    const [held, flag] = [fresh(), word()];
    await message(start('counting', 'hold', { buffer: held.buffer, kind, flag }));
    return { held, letGo: () => raise(flag) };
  }

  test('is unlocked when zeroed, and excludes its own holder', () => {
    const own = fresh();
    expect([isLocked(own), trylock(own), isLocked(own), trylock(own)]).toEqual([
      false,
      true,
      true,
      false,
    ]);
    expect(() => lock(own)).toThrow(lockError('deadlock', /already holds/));
    unlock(own);
    expect(() => unlock(own)).toThrow(lockError('bad-unlock', /not locked/));
  });

  test('cannot be unlocked by another thread', async () => {
    const { held, letGo } = await heldElsewhere();
    expect(() => unlock(held)).toThrow(lockError('bad-unlock', /thread \d+ holds it/));
    expect(trylock(held)).toBe(false);
    letGo();
    expect(lock(held)).toBe('acquired');
  });

  test('excludes threads that sleep, spin and await', async () => {
    const { buffer } = fresh();
    const jobs = ['increment', 'increment', 'incrementWithoutWait', 'incrementAsync'];
    await together('counting', jobs, { buffer, kind, turns: 30_000 });
    expect([...new Int32Array(buffer)]).toEqual([0, 120_000, 0]);
  });

  test('an async wait times out, aborts, and then succeeds', async () => {
    const { held, letGo } = await heldElsewhere();
    await expect(lockAsync(held, { timeout: 10 })).rejects.toThrow(lockError('timeout', /10 ms/));
    const stop = new AbortController();
    const aborted = lockAsync(held, { signal: stop.signal });
    stop.abort(new Error('enough'));
    await expect(aborted).rejects.toThrow('enough');
    const waiting = lockAsync(held);
    letGo();
    expect(await waiting).toBe('acquired');
    unlock(held);
    expect(isLocked(held)).toBe(false);
  });

  test('an aborted signal or a bad timeout is refused even when the lock is free', async () => {
    const own = fresh();
    await expect(lockAsync(own, { signal: AbortSignal.abort('no') })).rejects.toBe('no');
    await expect(lockAsync(own, { timeout: NaN })).rejects.toThrow(/timeout must be/);
    expect(isLocked(own)).toBe(false);
  });

  test.each([true, false])("one thread's tasks take turns (waitAsync: %s)", async (present) => {
    const { waitAsync } = Atomics;
    if (!present) delete Atomics.waitAsync;
    onTestFinished(() => void (Atomics.waitAsync = waitAsync));
    const own = fresh();
    let count = 0;
    const task = async () => {
      await lockAsync(own);
      const seen = count;
      await new Promise(setImmediate);
      count = seen + 1;
      unlock(own);
    };
    await Promise.all(Array.from({ length: 20 }, task));
    expect(count).toBe(20);
  });
});

test('a pending async lock keeps Node alive, and Node exits once it is done', () => {
  const program = `
    import { Mutex, mutex_lock, mutex_lock_async, mutex_unlock } from 'krefgen/runtime';
    const mutex = Mutex.at(new SharedArrayBuffer(4));
    mutex_lock(mutex);
    setTimeout(() => mutex_unlock(mutex), 100).unref();
    mutex_lock_async(mutex, { timeout: 3_600_000 }).then(console.log);`;
  const options = { encoding: 'utf8', timeout: 60_000 } as const;
  expect(execFileSync(process.execPath, ['--input-type=module', '-e', program], options)).toBe(
    'acquired\n',
  );
});
