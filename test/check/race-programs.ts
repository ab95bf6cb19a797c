// Small random programs with accesses of every width, and how to run one as a scenario.
import fc from 'fast-check';
import * as c from 'krefgen/check';
import * as k from 'krefgen/runtime';

/** The data is the first 8 bytes. Two flag words follow. */
export const FLAGS = 8;
const of = (op: string, fields = {}) => fc.record({ op: fc.constant(op), ...fields });
const some = (item, maxLength) => fc.array(item, { minLength: 1, maxLength });

const access = fc
  .record({
    op: fc.constantFrom('load', 'load', 'store', 'add', 'cas'),
    plain: fc.nat(3).map((n) => n > 0),
    size: fc.constantFrom(1, 2, 4, 8),
    at: fc.nat(7),
    value: fc.nat(1),
  })
  .map((each) => ({
    ...each,
    at: each.at - (each.at % each.size),
    plain: each.plain && (each.op === 'load' || each.op === 'store'),
  }));
const flag = fc.nat(1).map((n) => FLAGS + 4 * n);
const body = some(access, 2);
const instruction = fc.oneof(
  { weight: 2, arbitrary: access },
  { weight: 3, arbitrary: of('locked', { lock: fc.constantFrom(0, 0, 1), body }) },
  { weight: 3, arbitrary: of('publish', { flag, body }) },
  { weight: 4, arbitrary: of('if-published', { flag, body }) },
  { weight: 1, arbitrary: of('atomic', { body: some(fc.oneof(access, of('choose')), 3) }) },
  { weight: 1, arbitrary: of('spawn', { body, joined: fc.boolean() }) },
);
export const racePrograms = fc.array(some(instruction, 2), { minLength: 2, maxLength: 3 });

export function raceScenario(program) {
  return () => {
    const buffer = c.sharedBuffer(24);
    const types = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: BigUint64Array };
    const words = new Int32Array(buffer);
    const [mutex, spinlock] = [k.Mutex.at(buffer, 16), k.Spinlock.at(buffer, 20)];

    function touch({ op, plain, size, at, value }) {
      const array = new types[size](buffer, at, 1);
      const operand = size === 8 ? BigInt : Number;
      if (op === 'load') void (plain ? array[0] : Atomics.load(array, 0));
      if (op === 'store' && plain) array[0] = operand(value);
      if (op === 'store' && !plain) Atomics.store(array, 0, operand(value));
      if (op === 'add') Atomics.add(array, 0, operand(value));
      if (op === 'cas') Atomics.compareExchange(array, 0, operand(value), operand(1 - value));
    }

    function run(instructions) {
      for (const each of instructions) {
        const { op, body, flag, lock } = each;
        if (op === 'locked') {
          void (lock ? k.spin_lock(spinlock) : k.mutex_lock(mutex));
          run(body);
          void (lock ? k.spin_unlock(spinlock) : k.mutex_unlock(mutex));
        } else if (op === 'publish') {
          run(body);
          Atomics.store(words, flag / 4, 1);
        } else if (op === 'if-published') {
          if (Atomics.load(words, flag / 4)) run(body);
        } else if (op === 'spawn') {
          const child = c.spawn('child', () => run(body));
          if (each.joined) c.join(child);
        } else if (op === 'atomic') c.atomically(() => run(body));
        else if (op === 'choose') c.choose(2);
        else touch(each);
      }
    }

    for (const instructions of program) c.spawn('thread', () => run(instructions));
  };
}
