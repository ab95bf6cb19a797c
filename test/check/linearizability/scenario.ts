// Turns a plan, which lists each thread's calls, into a scenario that judges every history of it.
import { Heap, verifyHeap } from 'krefgen';
import * as c from 'krefgen/check';
import { expect } from 'vitest';
import { Box } from './containers.js';
import { isLinearizable } from './history.js';

/** A name, and a key for the containers that have them. */
export type Operation = readonly [name: string, key: number];

/** The threads make their `before` calls in turn, then race, and then make `after` calls in turn. */
export type Plan = readonly Record<'before' | 'racing' | 'after', readonly Operation[]>[];

export const HEAP = { bytes: 16384, threads: 5 };
const COMMON = 99;
const OFFERING = ['set', 'add', 'getOrCreate', 'send', 'issue'];
const idOf = (thread: number, number: number) => 10 * (thread + 1) + number;
const callsOf = ({ before, racing, after }) => [...before, ...racing, ...after];

function applyModel(container, world, thread: number, [name, key]: Operation): number {
  const self = world.threads[thread];
  const keep = (id) => (id ? (self.held.push(id), id) : 0);
  const living = (id) => (world.threads.some(({ held }) => held.includes(id)) ? id : 0);
  const offer = () => keep(idOf(thread, self.offered++));
  if (name === 'drop') return (self.held.shift(), 0);
  return Number(
    container.model[name]({ ...self, state: world.state, keep, living, offer }, key) ?? 0,
  );
}

/** A thread's handles. The objects that it will offer are made first, outside the race. */
function newUser(heap, thread: number, offers: number) {
  const all = [];
  const cleanUp = (handle) => (all.push(handle), handle);
  const fresh = Array.from({ length: offers }, (_, number) => {
    const box = cleanUp(heap.alloc(Box));
    box.value.id = idOf(thread, number);
    return box;
  });
  const held = [];
  return {
    held,
    own: {},
    cleanUp,
    keep: (handle) => (handle ? (held.push(cleanUp(handle)), handle.value.id) : 0),
    offer: () => (held.push(fresh[0]), fresh.shift()),
    end: () => all.forEach((handle) => handle.dispose()),
  };
}

/** Keeps the history in shared memory: for each call, its result and what had returned before it. */
function recorder(container, plan: Plan) {
  const returned = new Int8Array(c.sharedBuffer(4));
  const log = plan.map((each) => new Int32Array(c.sharedBuffer(8 * callsOf(each).length)));
  const together = new Int32Array(returned.buffer);
  return {
    record(thread: number, number: number, call: () => number) {
      const after = Atomics.load(together, 0);
      const result = call();
      c.atomically(() => {
        log[thread].set([result, after], 2 * number);
        returned[thread] = number + 1;
      });
    },
    judge() {
      const history = plan.map((each, thread) =>
        callsOf(each).map((operation, number) => {
          const [result, after] = log[thread].slice(2 * number, 2 * number + 2);
          return { operation, result, after: plan.map((_, other) => (after >> (8 * other)) & 255) };
        }),
      );
      const threads = plan.map(() => ({
        held: container.common ? [COMMON] : [],
        offered: 0,
        own: {},
      }));
      const apply = (world, thread, operation) => applyModel(container, world, thread, operation);
      if (!isLinearizable(history, { threads, state: {} }, apply)) {
        throw new Error(`no sequential order explains ${JSON.stringify(history)}`);
      }
      c.outcome(history.map((calls) => calls.map(({ result }) => result)));
    },
  };
}

/** Recording orders the threads, which would hide races. So a search for those is not `recorded`. */
export function scenarioOf(container, plan: Plan, recorded: boolean) {
  const dropsAtOnce = container.dropsAtOnce?.(plan.flatMap(({ racing }) => racing));
  return () => {
    const heap = Heap.create(HEAP);
    using common = heap.alloc(Box);
    common.value.id = COMMON;
    const tickets = container.common ? plan.map(() => common.share()) : [];
    common.dispose();
    const open = container.create(heap, plan.length);
    const history = recorded ? recorder(container, plan) : undefined;
    const turn = c.cell('turn');
    const awaitTurn = (round: number, thread = 0) =>
      c.waitUntil(() => turn.get() >= round * plan.length + thread);

    plan.forEach((own, thread) => {
      c.spawn(`thread ${thread}`, () => {
        awaitTurn(0, thread);
        const offers = callsOf(own).filter(([name]) => OFFERING.includes(name));
        const user = newUser(heap, thread, offers.length);
        if (container.common) user.keep(heap.adopt(Box, tickets[thread]));
        const drop = () => user.held.shift()?.dispose();
        const real = { ...open(user, thread), drop: dropsAtOnce ? () => c.atomically(drop) : drop };
        let number = 0;
        const run = (operations: readonly Operation[]) => {
          for (const [name, key] of operations) {
            const call = () => Number(real[name](user, key) ?? 0);
            if (history) history.record(thread, number++, call);
            else call();
          }
          turn.add();
        };
        run(own.before);
        awaitTurn(1);
        run(own.racing);
        awaitTurn(2, thread);
        run(own.after);
        awaitTurn(3, thread);
        user.end();
        turn.add();
      });
    });
    c.atEnd(() => {
      history?.judge();
      heap.collect();
      expect(verifyHeap(heap)).toMatchObject({ problems: [], leakedObjects: 0 });
    });
  };
}
