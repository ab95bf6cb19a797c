// Small random programs, and how to run one as a scenario for the checker.
import fc from 'fast-check';
import * as c from 'krefgen/check';
import * as k from 'krefgen/runtime';

export const WORDS = 3;
const word = fc.nat(WORDS - 1);
const value = fc.nat(2);
/** The runtime's mutex and spinlock, and a home-made one. */
const lock = fc.nat(2);
const of = (op: string, fields = {}) => fc.record({ op: fc.constant(op), ...fields });

const access = fc.oneof(
  ...['load', 'plain-load', 'store', 'plain-store', 'add', 'exchange', 'store-seen'].map((op) =>
    of(op, { word, value }),
  ),
  of('cas', { word, value, next: value }),
  of('store-if-odd', { word, value }),
);
const some = (item, maxLength) => fc.array(item, { minLength: 1, maxLength });
const instruction = fc.oneof(
  { weight: 30, arbitrary: access },
  { weight: 2, arbitrary: of('choose') },
  { weight: 4, arbitrary: of('locked', { lock, body: some(access, 2) }) },
  { weight: 3, arbitrary: of('atomic', { body: some(fc.oneof(access, access, of('choose')), 3) }) },
  { weight: 2, arbitrary: of('spawn', { body: some(access, 2), joined: fc.boolean() }) },
  { weight: 1, arbitrary: of('spin-while', { word, value }) },
  { weight: 1, arbitrary: of('poll-while', { word, value, lock }) },
  { weight: 1, arbitrary: of('wait-while', { word, value }) },
  { weight: 1, arbitrary: of('sleep', { word, value, timed: fc.boolean() }) },
  { weight: 2, arbitrary: of('notify', { word }) },
  { weight: 1, arbitrary: of('free-if-odd') },
  { weight: 1, arbitrary: of('touch') },
  { weight: 1, arbitrary: of('count-live') },
);
const thread = fc.record({
  body: some(instruction, 4),
  mayDie: fc.nat(7).map((n) => n === 3),
});
export const programs = fc.array(thread, { minLength: 2, maxLength: 3 });

/** A thread folds all that it sees into one number, so that an outcome tells histories apart. */
export const fold = (seen: number, result: number) => (seen * 5 + result + 1) % 1_000_003;

/** The interpreter's locks and queues are ideal, and have no notion of a dead member. */
export const canDie = (body) =>
  body.every(({ op }) => !['locked', 'poll-while', 'sleep'].includes(op));

export function scenarioOf(program) {
  return () => {
    const words = new Int32Array(c.sharedBuffer(4 * (WORDS + program.length)));
    const locks = c.sharedBuffer(12);
    const flag = new Int32Array(locks, 8);
    const [mutex, spinlock] = [k.Mutex.at(locks, 0), k.Spinlock.at(locks, 4)];
    const block = k.kmalloc(k.Arena.create({ bytes: 4096, threads: 4 }), k.Refcount)!;

    function locked(lock: number, body: () => number): number {
      if (lock === 0) k.mutex_lock(mutex);
      if (lock === 1) k.spin_lock(spinlock);
      if (lock === 2) while (Atomics.exchange(flag, 0, 1));
      const result = body();
      if (lock === 0) k.mutex_unlock(mutex);
      if (lock === 1) k.spin_unlock(spinlock);
      if (lock === 2) Atomics.store(flag, 0, 0);
      return result;
    }

    function run(body, seen: number): number {
      for (const { op, word, value, ...rest } of body) {
        if (op === 'load') seen = fold(seen, Atomics.load(words, word));
        if (op === 'plain-load') seen = fold(seen, words[word]);
        if (op === 'store') Atomics.store(words, word, value);
        if (op === 'plain-store') words[word] = value;
        if (op === 'store-seen') words[word] = seen % 3;
        if (op === 'store-if-odd' && seen % 2) words[word] = value;
        if (op === 'add') seen = fold(seen, Atomics.add(words, word, value));
        if (op === 'exchange') seen = fold(seen, Atomics.exchange(words, word, value));
        if (op === 'cas') seen = fold(seen, Atomics.compareExchange(words, word, value, rest.next));
        if (op === 'choose') seen = fold(seen, c.choose(2));
        if (op === 'atomic') seen = c.atomically(() => run(rest.body, seen));
        if (op === 'spin-while') while (Atomics.load(words, word) === value);
        if (op === 'wait-while') c.waitUntil(() => words[word] !== value);
        if (op === 'notify') seen = fold(seen, Atomics.notify(words, word, 1));
        if (op === 'free-if-odd' && seen % 2) k.kfree(block);
        if (op === 'touch') c.touch(block);
        if (op === 'count-live') seen = fold(seen, c.liveObjects(k.Refcount).length);
        if (op === 'sleep') {
          const answer = Atomics.wait(words, word, value, rest.timed ? 1 : Infinity);
          seen = fold(seen, ['not-equal', 'ok', 'timed-out'].indexOf(answer));
        }
        if (op === 'spawn') {
          const child = c.spawn('child', () => run(rest.body, 0));
          if (rest.joined) c.join(child);
        }
        if (op === 'locked') seen = locked(rest.lock, () => run(rest.body, seen));
        if (op === 'poll-while') while (locked(rest.lock, () => words[word]) === value);
      }
      return seen;
    }

    program.forEach(({ body, mayDie }, index) => {
      const options = { mayDie: mayDie && canDie(body) };
      c.spawn('thread', () => void (words[WORDS + index] = run(body, 0)), options);
    });
    c.atEnd(() => c.outcome(words.join()));
  };
}
