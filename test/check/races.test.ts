import { mutex, struct, u32 } from 'krefgen';
import * as c from 'krefgen/check';
import * as k from 'krefgen/runtime';
import { describe, expect, test } from 'vitest';
import { lookup } from './scenarios.js';
import { setUp } from './small-heap.js';
import { compareWithVectorClocks } from './vector-clocks.js';
import { holds, sharedWords, violation } from './verdicts.js';

const RACES = { races: true };
const racy = (scenario, options = {}) => violation('data-race', scenario, { ...RACES, ...options });

/** Runs each function in a thread of its own, on one array. */
const threads =
  (...bodies) =>
  () => {
    const words = sharedWords(4);
    bodies.forEach((body, number) => c.spawn('ab'[number], () => void body(words)));
  };

test('the search finds the races that vector clocks find in 15 random programs', () => {
  compareWithVectorClocks(1, 15);
});

test('a race names both accesses, and is reported only when asked for', () => {
  const scenario = () => {
    const words = sharedWords(1);
    c.spawn('writer', () => [c.at('w.c:3  x = 1;'), (words[0] = 1)]);
    c.spawn('reader', () => [c.at('r.c:7  READ_ONCE(x);'), Atomics.load(words, 0)]);
  };
  holds(scenario);
  const { message, trace } = racy(scenario);
  expect(message).toBe(
    'writer writes buffer[0] at w.c:3 and reader atomically reads buffer[0] at r.c:7, ' +
      'and nothing orders the two',
  );
  expect(trace.at(-2)).toMatch(/^writer \| w.c:3 {2}x = 1; +\| writes buffer\[0\]$/);
});

test('a race is reported in place of the lost update that it causes', () => {
  const scenario = () => {
    const words = sharedWords(1);
    for (const name of ['a', 'b']) c.spawn(name, () => void words[0]++);
    c.atEnd(() => expect(words[0]).toBe(2));
  };
  violation('assertion', scenario);
  expect(racy(scenario).message).toMatch(/at races.test.ts:\d+ and b .* at races.test.ts:\d+/);
});

const bytes = (words) => new Uint8Array(words.buffer);
const longs = (words) => new BigInt64Array(words.buffer);
const read = (w) => w[0];
const write = (w) => (w[0] = 1);

test.each([
  ['a store of the value that is there', (w) => (w[0] = 0), read],
  ['a byte and its word', (w) => (bytes(w)[3] = 1), read],
  ['the upper half of 64 bits', (w) => longs(w)[0], (w) => (w[1] = 1)],
  ['a compareExchange that succeeds', (w) => Atomics.compareExchange(w, 0, 0, 1), read],
  ['a wait', (w) => Atomics.wait(w, 0, 5), write],
  ['a polled flag', (w) => c.waitUntil(() => w[0] === 1), write],
  ['an atomic group', (w) => c.atomically(() => [w[1], c.choose(2), w[0]]), write],
  ['a DataView', (w) => new DataView(w.buffer).setUint16(3, 1), (w) => w[1]],
  ['a Buffer', (w) => Buffer.from(w.buffer).write('hi', 3), (w) => w[1]],
  ['fill and slice', (w) => w.fill(1, 0, 2), (w) => w.slice(1)],
])('races: %s', (_, a, b) => void racy(threads(a, b)));

test.each([
  ['two reads', read, read],
  ['two bytes of one word', (w) => (bytes(w)[0] = 1), (w) => (bytes(w)[1] = 1)],
  ['a compareExchange that fails', (w) => Atomics.compareExchange(w, 0, 5, 1), read],
  ['two atomic groups', (w) => c.atomically(() => w[0]++), (w) => c.atomically(() => w[0]++)],
  ['a search that stops short', (w) => w.indexOf(0), (w) => (w[1] = 1)],
  ['parts of a Buffer', (w) => Buffer.from(w.buffer).toString('hex', 4, 8), write],
  [
    'an atomic group that waits for its turn',
    (w) => c.atomically(() => [write(w), c.waitUntil(() => w[1] === 1)]),
    (w) => [read(w), Atomics.store(w, 1, 1)],
  ],
  [
    'a wake-up',
    (w) => Atomics.wait(w, 1, 0, 5) === 'ok' && read(w),
    (w) => [write(w), Atomics.notify(w, 1)],
  ],
])('no race: %s', (_, a, b) => void holds(threads(a, b), RACES));

test.each([true, false])('a spin orders what was written before its flag (%s)', (inOrder) => {
  const steps = [write, (w) => Atomics.store(w, 1, 1)];
  const scenario = threads(
    (w) => (inOrder ? steps : steps.toReversed()).forEach((step) => step(w)),
    (w) => {
      while (Atomics.load(w, 1) === 0);
      read(w);
    },
  );
  void (inOrder ? holds(scenario, RACES) : racy(scenario));
});

test('a death orders as an end does', () => {
  const scenario = () => {
    const words = sharedWords(1);
    c.join(c.spawn('victim', () => void write(words), { mayDie: true }));
    write(words);
  };
  holds(scenario, RACES);
});

test.each([true, false])('a grace period orders a reader before reuse (%s)', (waits) => {
  const scenario = () => {
    const arena = k.Arena.create({ bytes: 4096, threads: 4 });
    const words = sharedWords(2);
    c.spawn('reader', () => {
      k.rcu_read_lock(arena);
      if (Atomics.load(words, 1) === 0) read(words);
      k.rcu_read_unlock(arena);
    });
    Atomics.store(words, 1, 1);
    if (waits) k.synchronize_rcu(arena);
    write(words);
  };
  void (waits ? holds(scenario, RACES) : racy(scenario));
});

describe("the runtime's own accesses", () => {
  test.each(['unless-zero', 'rcu', 'rcu-synchronize', 'rcu-callback'])(
    'a %s lookup has no race, and the search has no more states',
    (style) => {
      const options = { atomicLocks: true };
      const { states } = holds(lookup(style), { ...options, ...RACES });
      expect(states).toBeLessThan(holds(lookup(style), options).states + 10);
    },
  );

  test.each([true, false])('the allocator has none (quarantine: %s)', (quarantine) => {
    const scenario = () => {
      const arena = k.Arena.create({ bytes: 4096, threads: 4 });
      const given = k.kmalloc(arena, k.ListHead);
      const use = () => {
        const head = k.kmalloc(arena, k.ListHead);
        k.INIT_LIST_HEAD(head);
        k.kfree(head);
      };
      c.spawn('other', () => [k.kfree(given), use()]);
      use();
    };
    holds(scenario, { ...RACES, quarantine });
  });

  const Account = struct('Account', { lock: mutex, balance: u32 });
  const deposits = (locked: boolean) => () => {
    const { heap } = setUp();
    using account = heap.alloc(Account);
    for (const ticket of [account.share(), account.share()]) {
      c.spawn('teller', () => {
        using mine = heap.adopt(Account, ticket);
        const guard = locked ? mine.value.lock.lock() : undefined;
        mine.value.balance++;
        guard?.unlock();
      });
    }
  };

  test("a field races unless its object's lock is held", () => {
    expect(racy(deposits(false)).message).toMatch(
      /^teller \w+ Account#1.balance at .*allocated by/,
    );
    holds(deposits(true), RACES);
  });
});
