// Recovery with death as a choice between any two steps, while other threads use the same objects.
import assert from 'node:assert/strict';
import { bytes, Channel, Heap, ref, struct, Table, u32, verifyHeap } from 'krefgen';
import {
  assertHolds,
  assertViolated,
  atEnd,
  cell,
  check,
  join,
  outcome,
  spawn,
} from 'krefgen/check';
import { expect, test } from 'vitest';

const PAGE_BYTES = 256;

/** Runs `play` on a small heap, and at the end holds the heap to the bound for one death. */
function explore(play, { bytes: size = 5120, ...options } = {}) {
  const scenario = () => {
    const heap = Heap.create({ bytes: size, threads: 4 });
    const hooks = [0, 1, 2].map((id) => cell(`hooks of ${id}`));
    const release = ({ id }) => assert.ok(id === 0 || hooks[id].add() === 1, 'a hook ran twice');
    const Item = struct('Item', { id: u32, next: ref('self') }, { release });
    const make = (id) => {
      const item = heap.alloc(Item);
      item.value.id = id;
      return item;
    };
    const mortal = (name, body) => spawn(name, body, { mayDie: true });
    const bury = (thread) => {
      join(thread);
      heap.reclaim(thread.threadId);
    };
    play({ heap, Item, make, mortal, bury });
    atEnd(() => {
      heap.revokeTickets();
      heap.collect();
      const { problems, leakedObjects, leakedBytes } = verifyHeap(heap);
      assert.deepEqual(problems, []);
      assert.ok(leakedObjects <= 1 && leakedBytes <= PAGE_BYTES, 'a leak past the bound');
      assert.ok(heap.stats().live >= 0);
      outcome(leakedObjects ? 'one leaked' : 'whole');
    });
  };
  // Blocks are used again, as in production; the integrity walk does the counting.
  return check(scenario, { quarantine: false, maxLeaked: Infinity, ...options });
}

/** The search ends, and has met deaths both outside and inside the steps that can leak. */
function expectRecovery(result) {
  assertHolds(result);
  expect(result.outcomes).toEqual(['one leaked', 'whole']);
}

test('a thread dies while it allocates, links and releases', () => {
  const result = explore(({ heap, make, mortal, bury }) => {
    const Large = struct('Large', { data: bytes(400) });
    const victim = mortal('victim', () => {
      using head = make(1);
      using tail = make(2);
      head.value.next.set(tail);
      heap.alloc(Large).dispose();
    });
    bury(victim);
  });
  expectRecovery(result);
});

test('a thread dies over a packed block that shares a page with another', () => {
  const play = ({ heap, mortal, bury }) => {
    const Packed = struct('Packed', { data: bytes(1030) });
    const mine = heap.alloc(Packed);
    bury(mortal('victim', () => heap.alloc(Packed).dispose()));
    mine.dispose();
  };
  expectRecovery(explore(play, { bytes: 6144 }));
});

test('a thread dies in a hand-off, while the sender uses and drops the object', () => {
  const play = ({ heap, Item, make, mortal, bury }) => {
    const item = make(1);
    const ticket = item.share();
    const victim = mortal('victim', () => heap.revoke(heap.adopt(Item, ticket).transfer()));
    assert.equal(item.value.id, 1);
    item.dispose();
    bury(victim);
  };
  expectRecovery(explore(play, { quarantine: true }));
});

test('a thread dies releasing an object that another is looking up', () => {
  const play = ({ heap, Item, make, mortal, bury }) => {
    const table = Table.open(heap, 'items', Item, { buckets: 1 });
    const item = make(1);
    table.set(1, item);
    const ticket = item.transfer();
    const victim = mortal('victim', () => heap.adopt(Item, ticket).dispose());
    {
      using found = table.get(1);
      assert.equal(found?.value.id ?? 1, 1);
    }
    bury(victim);
  };
  expectRecovery(explore(play, { quarantine: true }));
});

test('a thread dies on a channel that another is using', () => {
  const play = ({ heap, Item, make, mortal, bury }) => {
    const channel = Channel.open(heap, 'items', Item, { capacity: 1 });
    const ticket = make(1).transfer();
    const item = make(2);
    const victim = mortal('victim', () => {
      channel.trySend(heap.adopt(Item, ticket));
      channel.tryReceive();
    });
    channel.trySend(item);
    channel.tryReceive()?.dispose();
    bury(victim);
    channel.tryReceive()?.dispose();
    assert.ok(channel.trySend(item), 'the channel is stuck');
    channel.receive().dispose();
    item.dispose();
  };
  expectRecovery(explore(play, { quarantine: true }));
});

test('the thread that reclaims dies too', () => {
  const result = explore(({ make, mortal, bury }) => {
    const victim = spawn('victim', () => {
      using tail = make(2);
      make(1).value.next.set(tail);
    });
    bury(mortal('undertaker', () => bury(victim)));
    bury(victim);
  });
  expectRecovery(result);
});

test('reclaiming a thread that is still running is caught', () => {
  const play = ({ heap, Item, make }) => {
    const ticket = make(1).transfer();
    const holding = cell('holding');
    const worker = spawn('worker', () => {
      const item = heap.adopt(Item, ticket);
      holding.set(1);
      item.value.id = 2;
    });
    if (holding.get()) heap.reclaim(worker.threadId);
  };
  assertViolated(explore(play, { quarantine: true }), 'use-after-free');
});
