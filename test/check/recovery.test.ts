// Recovery from a death, with the death at every point at which it can make a difference.
import { ref, struct, verifyHeap } from 'krefgen';
import * as c from 'krefgen/check';
import * as k from 'krefgen/runtime';
import { describe, expect, test } from 'vitest';
import { kernel } from './scenarios.js';
import { setUp } from './small-heap.js';
import { holds } from './verdicts.js';

function reportLeaks(heap) {
  const { problems, leakedObjects } = verifyHeap(heap);
  expect(problems).toEqual([]);
  c.outcome(`leaked ${leakedObjects}`);
}

/** A worker dies anywhere in `work`, and the first thread reclaims it and carries on. */
function death(work: keyof typeof WORK, walk: boolean) {
  return () => {
    const world = setUp();
    const { heap, box, table } = world;
    const mine = box(1);
    table.set(7, mine);
    const ticket = mine.share();
    const victim = c.spawn('victim', () => WORK[work](world, ticket), { mayDie: true });
    if (work === 'the last put') mine.dispose();
    if (c.join(victim) === 'died') heap.reclaim(victim.threadId);
    heap.revoke(ticket);
    if (mine.isLive) {
      using guard = mine.value.lock.lock();
      if (guard.ownerDied) c.outcome('owner died');
    }
    mine.dispose();
    box(3).dispose();
    heap.collect();
    if (walk) reportLeaks(heap);
  };
}

const WORK = {
  'an allocation': ({ box }) => box(2).dispose(),
  'the last put': ({ heap, Box }, ticket) => heap.adopt(Box, ticket).dispose(),
  'a lookup': ({ table }) => table.get(7).dispose(),
  'a locked section': ({ heap, Box }, ticket) => {
    using theirs = heap.adopt(Box, ticket);
    theirs.value.lock.lock().unlock();
  },
  'a chain of releases': ({ heap, Box, box }) => {
    using holder = heap.alloc(struct('Holder', { held: ref(Box) }));
    using held = box(2);
    holder.value.held.set(held);
  },
};

/** The thread that reclaims a dead worker dies as well, and is reclaimed in its turn. */
function deathOfTheReclaimer(walk: boolean) {
  const { heap, Box, box } = setUp();
  const ticket = box(1).transfer();
  const first = c.spawn('first', () => void heap.adopt(Box, ticket));
  c.join(first);
  const second = c.spawn('second', () => heap.reclaim(first.threadId), { mayDie: true });
  if (c.join(second) === 'died') [second, first].forEach(({ threadId }) => heap.reclaim(threadId));
  if (walk) reportLeaks(heap);
}

/** A worker dies with a lock, or while it waits for it, and another is waiting too. */
function deathBesideAWaiter(kind: 'mutex' | 'spinlock') {
  const { arena, mutex, spinlock } = kernel();
  const visit = () => {
    c.outcome(kind === 'mutex' ? k.mutex_lock(mutex) : k.spin_lock(spinlock));
    if (kind === 'mutex') k.mutex_unlock(mutex);
    else k.spin_unlock(spinlock);
  };
  const victim = c.spawn('victim', visit, { mayDie: true });
  c.spawn('survivor', () => [k.Arena.attach(arena.buffer, arena.byteOffset), visit()]);
  if (c.join(victim) === 'died') arena.reclaim(victim.threadId);
  visit();
}

/** A reader dies in its read section while a writer waits for the grace period. */
function deathOfAReader() {
  const { arena } = kernel();
  const read = () => [k.rcu_read_lock(arena), k.rcu_read_unlock(arena)];
  const reader = c.spawn('reader', read, { mayDie: true });
  c.spawn('writer', () => k.synchronize_rcu(arena));
  if (c.join(reader) === 'died') arena.reclaim(reader.threadId);
}

describe.each([...Object.keys(WORK), 'a reclaim'])('a death in %s', (work) => {
  const scenario = (walk: boolean) =>
    work === 'a reclaim' ? () => deathOfTheReclaimer(walk) : death(work, walk);
  // An object that leaks takes its weak anchor, its table entry or the object it holds with it.
  const maxLeaked = 3;

  test('releases nothing twice and uses nothing that is freed', () => {
    holds(scenario(false), { maxLeaked });
  });

  test('leaves the heap whole, with at most one object leaked', () => {
    const { outcomes } = holds(scenario(true), { maxLeaked, quarantine: false });
    const locked = work === 'a locked section' ? ['owner died'] : [];
    expect(outcomes).toEqual(['leaked 0', 'leaked 1', ...locked]);
  });
});

test.each(['mutex', 'spinlock'])("nobody waits for ever for a dead thread's %s", (kind) => {
  expect(holds(() => deathBesideAWaiter(kind)).outcomes).toEqual(['acquired', 'owner-died']);
});

test('a dead reader does not hold up a grace period', () => {
  holds(deathOfAReader);
});
