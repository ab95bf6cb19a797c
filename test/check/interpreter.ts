// Runs a random program by trying every thread at every instruction. It uses nothing of the checker.
import { canDie, fold, WORDS } from './random-programs.js';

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
  if (op === 'poll-while' && (old === value || state.locks[each.lock])) return [];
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
    locks: [false, false, false],
    freed: false,
    threads: program.map(({ body, mayDie }, index) => ({
      code: [...flatten(body), { op: 'publish', word: WORDS + index }],
      seen: 0,
      mayDie: mayDie && canDie(body),
    })),
  });
  return { outcomes: [...outcomes].sort(), faults };
}
