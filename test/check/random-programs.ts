// Small random programs, and two ways to run them that share no code: as a scenario for the
// checker, and by an interpreter that tries every thread at every instruction.
import fc from 'fast-check';
import * as c from 'krefgen/check';
import * as k from 'krefgen/runtime';

const WORDS = 3;
const word = fc.nat(WORDS - 1);
const value = fc.nat(2);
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
  { weight: 4, arbitrary: of('locked', { lock: fc.nat(1), body: some(access, 2) }) },
  { weight: 3, arbitrary: of('atomic', { body: some(fc.oneof(access, access, of('choose')), 3) }) },
  { weight: 2, arbitrary: of('spawn', { body: some(access, 2), joined: fc.boolean() }) },
  { weight: 1, arbitrary: of('spin-while', { word, value }) },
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
const fold = (seen: number, result: number) => (seen * 5 + result + 1) % 1_000_003;

export function scenarioOf(program) {
  return () => {
    const words = new Int32Array(c.sharedBuffer(4 * (WORDS + program.length)));
    const locks = c.sharedBuffer(8);
    const [mutex, spinlock] = [k.Mutex.at(locks, 0), k.Spinlock.at(locks, 4)];
    const block = k.kmalloc(k.Arena.create({ bytes: 4096, threads: 4 }), k.Refcount)!;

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
        if (op === 'locked') {
          if (rest.lock) k.spin_lock(spinlock);
          else k.mutex_lock(mutex);
          seen = run(rest.body, seen);
          if (rest.lock) k.spin_unlock(spinlock);
          else k.mutex_unlock(mutex);
        }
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

/** The interpreter's locks and queues are ideal, and have no notion of a dead member. */
const canDie = (body) => body.every(({ op }) => !['locked', 'sleep'].includes(op));

function flatten(body) {
  return body.flatMap((each) => {
    const { op } = each;
    if (op === 'locked') return [{ ...each, op: 'lock' }, ...each.body, { ...each, op: 'unlock' }];
    if (op === 'sleep') return [each, { ...each, op: 'wake' }];
    return op === 'spawn' && each.joined ? [each, { op: 'join' }] : [each];
  });
}

/** The states that follow when thread `id` runs `each`: none if it must wait. */
function execute(before, id: number, each, faults: Set<string>) {
  const state = JSON.parse(JSON.stringify(before));
  const self = state.threads[id];
  const { words, sleepers } = state;
  const { op, word, value } = each;
  const old = words[word];
  const see = (result: number) => (self.seen = fold(self.seen, result));
  const odd = self.seen % 2 === 1;
  if (['load', 'plain-load', 'add', 'exchange', 'cas'].includes(op)) see(old);
  if (['store', 'plain-store', 'exchange'].includes(op)) words[word] = value;
  if (op === 'store-if-odd' && odd) words[word] = value;
  if (op === 'store-seen') words[word] = self.seen % 3;
  if (op === 'publish') words[word] = self.seen;
  if (op === 'add') words[word] += value;
  if (op === 'cas' && old === value) words[word] = each.next;
  if ((op === 'spin-while' || op === 'wait-while') && old === value) return [];
  if (op === 'lock' && state.locks[each.lock]) return [];
  if (op === 'lock' || op === 'unlock') state.locks[each.lock] = op === 'lock';
  if (op === 'notify') see(sleepers[word].splice(0, 1).length);
  if (op === 'count-live') see(state.freed ? 0 : 1);
  if (op === 'sleep' && old === value) sleepers[word].push(id);
  if (op === 'sleep' && old !== value) {
    self.code.shift();
    see(0);
  }
  if (op === 'wake') {
    const asleep = sleepers[word].includes(id);
    if (asleep && !each.timed) return [];
    sleepers[word] = sleepers[word].filter((other) => other !== id);
    see(asleep ? 2 : 1);
  }
  if (op === 'spawn') self.child = state.threads.push({ code: each.body, seen: 0 }) - 1;
  if (op === 'join' && state.threads[self.child].code.length > 0) return [];
  if (op === 'touch' || (op === 'free-if-odd' && odd)) {
    if (state.freed) return (faults.add(op === 'touch' ? 'use-after-free' : 'double-release'), []);
    state.freed = op !== 'touch';
  }
  if (op === 'choose') {
    return [0, 1].flatMap((result) => execute(state, id, { op: 'see', value: result }, faults));
  }
  if (op === 'see') see(value);
  if (op !== 'atomic') return [state];
  return each.body.reduce(
    (states, inner) => states.flatMap((from) => execute(from, id, inner, faults)),
    [state],
  );
}

/** Every final memory, and every kind of violation, by plain enumeration. */
export function enumerate(program) {
  const outcomes = new Set<string>();
  const faults = new Set<string>();
  const visited = new Set<string>();
  const visit = (state) => {
    const key = JSON.stringify(state);
    if (visited.has(key)) return;
    visited.add(key);
    let stuck = true;
    state.threads.forEach((self, id) => {
      if (self.code.length === 0) return;
      const having = (code) => ({ ...state, threads: state.threads.with(id, { ...self, code }) });
      const met = new Set<string>();
      const next = execute(having(self.code.slice(1)), id, self.code[0], met);
      if (next.length + met.size > 0) stuck = false;
      met.forEach((kind) => faults.add(kind));
      next.forEach(visit);
      if (self.mayDie) visit(having([]));
    });
    if (state.threads.every(({ code }) => code.length === 0)) outcomes.add(state.words.join());
    else if (stuck) faults.add('stuck');
  };
  visit({
    words: new Array(WORDS + program.length).fill(0),
    sleepers: Array.from({ length: WORDS }, () => []),
    locks: [false, false],
    freed: false,
    threads: program.map(({ body, mayDie }, index) => ({
      code: [...flatten(body), { op: 'publish', word: WORDS + index }],
      seen: 0,
      mayDie: mayDie && canDie(body),
    })),
  });
  return { outcomes: [...outcomes].sort(), faults };
}
