// Decides whether a random program has a data race by the definition: it tries every schedule, with
// a vector clock on every thread, lock and byte. It uses nothing of the checker.
import fc from 'fast-check';
import { check, formatResult } from 'krefgen/check';
import { expect } from 'vitest';
import { FLAGS, racePrograms, raceScenario } from './race-programs.js';

function flatten(each) {
  const { op, body, flag, lock } = each;
  if (op === 'locked') return [{ op: 'lock', lock }, ...body, { op: 'unlock', lock }];
  if (op === 'publish') return [...body, { op: 'store', at: flag, size: 4, value: 1 }];
  return op === 'spawn' && each.joined ? [each, { op: 'join' }] : [each];
}

function merge(clock, other = {}) {
  for (const id in other) clock[id] = Math.max(clock[id] ?? 0, other[id]);
}

/** Makes an access, sets `state.raced` if it races with an earlier one, and gives the old value. */
function access(state, id, { op, plain, size, at, value = 0 }) {
  const { clock } = state.threads[id];
  const bytes = state.bytes.slice(at, at + size);
  const old = bytes.reduceRight((sum, byte) => sum * 256n + BigInt(byte.value), 0n);
  const writes = op === 'cas' ? old === BigInt(value) : op !== 'load';
  const next = op === 'add' ? old + BigInt(value) : BigInt(op === 'cas' ? 1 - value : value);
  if (!plain && op !== 'store') for (const byte of bytes) merge(clock, byte.released);
  clock[id] = (clock[id] ?? 0) + 1;
  bytes.forEach((byte, number) => {
    for (const past of byte.history) {
      const isOrdered = past.time <= (clock[past.id] ?? 0);
      if (!isOrdered && (past.writes || writes) && (past.plain || plain)) state.raced = true;
    }
    byte.history.push({ id, time: clock[id], writes, plain });
    byte.history.sort((a, b) => a.id.localeCompare(b.id) || a.time - b.time);
    if (!writes) return;
    byte.value = Number((next >> BigInt(8 * number)) & 255n);
    byte.released = plain ? {} : { ...clock };
  });
  return old;
}

/** False if the thread must wait. */
function advance(state, id) {
  const self = state.threads[id];
  const each = self.code.shift();
  const { op, body } = each;
  const lock = state.locks[each.lock];
  if (op === 'lock') {
    if (lock.held) return false;
    lock.held = true;
    merge(self.clock, lock.released);
  } else if (op === 'unlock') Object.assign(lock, { held: false, released: { ...self.clock } });
  else if (op === 'if-published') {
    if (access(state, id, { op: 'load', at: each.flag, size: 4 })) self.code.unshift(...body);
  } else if (op === 'spawn') {
    self.child = `${id}.${self.code.length}`;
    state.threads[self.child] = { code: body, clock: { ...self.clock } };
  } else if (op === 'join') {
    if (state.threads[self.child].code.length > 0) return false;
    merge(self.clock, state.threads[self.child].clock);
  } else if (op === 'atomic') {
    for (const inner of body)
      if (inner.op !== 'choose') access(state, id, { ...inner, plain: false });
  } else access(state, id, each);
  return true;
}

function hasRace(program) {
  const visited = new Set();
  const visit = (text) => {
    if (visited.has(text)) return false;
    visited.add(text);
    return Object.entries(JSON.parse(text).threads).some(([id, { code }]) => {
      if (code.length === 0) return false;
      const state = JSON.parse(text);
      return advance(state, id) && (state.raced || visit(JSON.stringify(state)));
    });
  };
  const threads = program.map((body, id) => [`t${id}`, { code: body.flatMap(flatten), clock: {} }]);
  return visit(
    JSON.stringify({
      threads: Object.fromEntries(threads),
      locks: [{ held: false }, { held: false }],
      bytes: new Array(FLAGS + 8).fill({ value: 0, history: [] }),
    }),
  );
}

/** Asserts that the search finds a race in just the programs in which vector clocks find one. */
export function compareWithVectorClocks(seed: number, runs: number) {
  let racy = 0;
  const agree = (program) => {
    const expected = hasRace(program);
    racy += Number(expected);
    const scenario = raceScenario(program);
    for (const variant of [{}, { reduction: false }, { atomicLocks: true }]) {
      const options = { races: true, ...variant };
      const result = check(scenario, options);
      const got = result.violation?.kind ?? result.verdict;
      expect(got, formatResult(result)).toBe(expected ? 'data-race' : 'holds');
      if (!expected) continue;
      const { schedule } = result.violation!;
      expect(check(scenario, { ...options, schedule }).violation).toEqual(result.violation);
    }
  };
  fc.assert(fc.property(racePrograms, agree), { seed, numRuns: runs });
  // The comparison means something only if both answers are common.
  expect(Math.min(racy, runs - racy)).toBeGreaterThan(runs / 5);
}
