// How a caller is to use a function, told from its summary.
import { eventsOf } from '../ir/effects/path.js';
import { memberName } from './objects.js';
import type { Summary } from './summary.js';

export const creates = ({ gives }: Summary): boolean => gives?.origin === 'new';

export const looksUp = ({ gives }: Summary): boolean => gives?.origin === 'found';

/** It works on a container, with no object in its signature. */
const isKeyed = ({ takes, gives }: Summary): boolean => !takes && !gives;

/** It makes an object and leaves it in a container. */
export const addsNew = (fn: Summary): boolean => isKeyed(fn) && !!fn.publishes;

export const removesFound = (fn: Summary): boolean =>
  isKeyed(fn) && !fn.publishes && (fn.unlinks || fn.balance < 0);

export const visits = (fn: Summary): boolean =>
  isKeyed(fn) && !!fn.finds && !fn.publishes && !removesFound(fn);

export const adds = ({ takes, publishes }: Summary): boolean => !!takes && !!publishes;

export const removes = (fn: Summary): boolean => !!fn.takes && !fn.publishes && fn.unlinks;

/** It takes an object, and changes no container. */
export const operates = (fn: Summary): boolean => !!fn.takes && !adds(fn) && !removes(fn);

export const initializes = (fn: Summary): boolean =>
  !!fn.takes && fn.initializes && fn.balance === 0 && !fn.unlinks && fn.locks.size === 0;

/** It ends the caller's reference, by a put, a free or a hand-off. */
export const consumes = (fn: Summary): boolean => operates(fn) && fn.balance < 0;

export const puts = (fn: Summary): boolean => consumes(fn) && !fn.handsOff;

/**
 * It gives the caller a reference. One that gains a reference while it does other work has leaked
 * it, unless some put undoes that work.
 */
export function gets(fn: Summary, others: Summary[]): boolean {
  if (!operates(fn) || fn.handsOff || fn.cancels || fn.balance <= 0) return false;
  const isUndone = others.some(
    (put) => puts(put) && [...put.writes].some((member) => fn.writes.has(member)),
  );
  const usesAfterwards = fn.paths.some(({ events }) => {
    const after = events.slice(events.findIndex(({ kind }) => kind === 'count') + 1);
    return (
      after.length < events.length &&
      eventsOf([{ events: after }], 'read').some(({ at }) => fn.reads.has(memberName(at)))
    );
  });
  const doesMore =
    usesAfterwards || fn.writes.size > 0 || eventsOf(fn.paths, 'undeclared', 'wait').length > 0;
  return !!fn.gives || isUndone || !doesMore;
}

/** It stores a result and wakes a waiter. That orders it with the waiter, and not with itself. */
function onlySignals({ paths, reads, writes }: Summary): boolean {
  const events = eventsOf(paths, 'exchange', 'lock', 'count', 'publish', 'unlink');
  return (
    events.length > 0 &&
    events.every((event) => event.kind === 'exchange' && event.isSignal) &&
    ![...writes].some((member) => reads.has(member))
  );
}

/** Whether all that `fn` waits for is used as a lock: whoever raises it has lowered it. */
export function waitsOnlyForLocks(fn: Summary, others: Summary[]): boolean {
  const awaited = ({ paths }: Summary): string[] =>
    eventsOf(paths, 'wait').map(({ at }) => memberName(at));
  const raises = ({ paths }: Summary, name: string): boolean =>
    eventsOf(paths, 'exchange').some(({ at, isSignal }) => isSignal && memberName(at) === name);
  return awaited(fn).every(
    (name) =>
      raises(fn, name) &&
      others.every((other) => !raises(other, name) || awaited(other).includes(name)),
  );
}

/** Whether two calls at once could disturb each other, and one of them guards against that. */
export function contend(a: Summary, b: Summary): boolean {
  if (a === b && onlySignals(a)) return false;
  const disturbs = (writer: Summary, other: Summary): boolean =>
    [...writer.writes].some((member) => other.reads.has(member) || other.writes.has(member));
  const mayDeadlock = a !== b && [...a.locks].filter((lock) => b.locks.has(lock)).length > 1;
  return (
    mayDeadlock || ((a.isSynchronized || b.isSynchronized) && (disturbs(a, b) || disturbs(b, a)))
  );
}

/** Whether `fn` branches on something that `earlier` changes, and so expects to be called after it. */
export function dependsOn(fn: Summary, earlier: Summary): boolean {
  const tests = fn.comparisons.some(
    ({ subject: { from } }) => from && earlier.writes.has(memberName(from)),
  );
  return tests && eventsOf(fn.paths, 'assert').length === 0;
}
