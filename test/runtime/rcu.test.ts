import { setTimeout as delay } from 'node:timers/promises';
import * as R from 'krefgen/runtime';
import { expect, test, vi } from 'vitest';
import { auditPages } from '../../runtime/kernel/alloc/audit.js';
import { Header } from '../../runtime/kernel/alloc/layout.js';
import { entryType } from './fixtures/entry.js';
import { heapError, lockError } from './support/errors.js';
import { message, raise, start, together, word } from './support/threads.js';

const Entry = entryType(R);
const POISON = 0x6b6b6b6b;
const newArena = (bytes = 1 << 16) => R.Arena.create({ bytes, debug: true });

async function readerIn(arena) {
  const flag = word();
  const worker = start('arena', 'read', { buffer: arena.buffer, flag });
  await message(worker);
  return { worker, leave: () => raise(flag) };
}

test('read sections nest, and misuse throws', () => {
  const arena = newArena();
  R.rcu_read_lock(arena);
  R.rcu_read_lock(R.Arena.attach(arena.buffer));
  R.rcu_read_unlock(arena);
  expect(R.rcu_read_lock_held(arena)).toBe(true);
  expect(() => R.synchronize_rcu(arena)).toThrow(lockError('deadlock'));
  expect(() => R.rcu_barrier(arena)).toThrow(lockError('deadlock'));
  expect(() => arena.detach()).toThrow(heapError('busy', /read section/));
  R.rcu_read_unlock(arena);
  expect(() => R.rcu_read_unlock(arena)).toThrow(lockError('bad-unlock'));
});

test.each([0, 2 ** 31 - 4, -4])(
  'a reader holds up every kind of wait, from epoch %i',
  async (epoch) => {
    const arena = newArena();
    arena.layout.words[Header.Epoch] = epoch;
    const reader = await readerIn(arena);
    const [freed, called] = [R.kmalloc(arena, Entry), R.kmalloc(arena, Entry)];
    const callback = vi.fn();
    R.kfree_rcu(freed, 'rcu');
    R.call_rcu(called.rcu, callback);
    for (const wait of [R.synchronize_rcu, R.rcu_barrier]) {
      expect(() => wait(arena, { timeout: 5 })).toThrow(lockError('timeout', /5 ms for an RCU/));
    }
    await expect(R.rcu_barrier_async(arena, { timeout: 20 })).rejects.toThrow(lockError('timeout'));
    const signal = AbortSignal.timeout(5);
    await expect(R.synchronize_rcu_async(arena, { signal })).rejects.toThrow(/aborted/);
    arena.attachment.lease.collect();
    expect([freed.id, callback.mock.calls]).toEqual([0, []]);
    reader.leave();
    R.rcu_barrier(arena);
    expect([freed.id, callback.mock.calls]).toEqual([POISON, [[called.rcu]]]);
  },
);

test('a barrier waits for a thread that is freeing the last retired block', () => {
  const arena = newArena();
  arena.layout.words[Header.RetiredLock] = 99_999;
  expect(() => R.rcu_barrier(arena, { timeout: 5 })).toThrow(lockError('timeout', /RCU barrier/));
});

test('a grace period does not wait for a reader that came after it', async () => {
  const arena = newArena();
  const early = await readerIn(arena);
  const waiting = R.synchronize_rcu_async(arena, { timeout: 60_000 });
  await readerIn(arena);
  early.leave();
  await expect(waiting).resolves.toBeUndefined();
});

test('call_rcu runs its callback from the event loop, never at once', async () => {
  const arena = newArena();
  const callback = vi.fn();
  R.call_rcu(R.kmalloc(arena, Entry).rcu, callback);
  expect(callback).not.toHaveBeenCalled();
  while (callback.mock.calls.length === 0) await delay(1);
  R.rcu_barrier(arena);
  expect(callback).toHaveBeenCalledOnce();
});

test('kfree_rcu refuses a second free, and a member that is no RcuHead', () => {
  const arena = newArena();
  const entry = R.kmalloc(arena, Entry);
  expect(() => R.kfree_rcu(entry, 'link')).toThrow(/link of Entry is not an RcuHead/);
  R.rcu_read_lock(arena);
  R.kfree_rcu(entry, 'rcu');
  expect(() => R.kfree_rcu(entry, 'rcu')).toThrow(heapError('bad-free'));
  expect(() => R.kfree(entry)).toThrow(heapError('bad-free'));
});

test('a full arena takes back what was waiting for a grace period', () => {
  const arena = newArena(4096);
  R.rcu_read_lock(arena);
  for (let entry; (entry = R.kmalloc(arena, Entry));) R.kfree_rcu(entry, 'rcu');
  R.rcu_read_unlock(arena);
  expect(R.kmalloc(arena, Entry)).not.toBeNull();
});

test('reclaiming a dead reader ends its section', async () => {
  const arena = newArena();
  const { worker } = await readerIn(arena);
  const { threadId } = worker;
  await worker.terminate();
  await expect(R.synchronize_rcu_async(arena, { timeout: 5 })).rejects.toThrow(
    lockError('timeout'),
  );
  arena.reclaim(threadId);
  await expect(R.synchronize_rcu_async(arena, { timeout: 0 })).resolves.toBeUndefined();
});

test('readers never meet a freed entry while a writer replaces 100,000', async () => {
  const arena = newArena(4 << 20);
  const head = R.kmalloc(arena, R.ListHead);
  R.INIT_LIST_HEAD(head);
  const data = { buffer: arena.buffer, head: head.byteOffset, stop: word(), turns: 100_000 };
  expect(await together('arena', ['walk', 'walk', 'rewrite'], data)).toEqual([0, 0, 0]);
  expect(auditPages(arena.layout)).toEqual({ problems: [], leakedBytes: 0 });
});
