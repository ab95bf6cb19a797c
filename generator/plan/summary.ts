// What one function does to the one kind of object that it is about.
import {
  eventsOf,
  spell,
  type Address,
  type Event,
  type EventOf,
  type Path,
  type Referent,
} from '../ir/effects/path.js';
import { describeType, pointedStruct } from '../ir/type.js';
import type { HelperReadings } from './helpers.js';
import { isSlot, memberName, type Container, type ObjectKinds } from './objects.js';
import { mainPath, outsideReleases, reportsFailure } from './paths.js';
import type { Traced } from './traces.js';

/** How an object passes between a function and its caller. */
export interface Passage {
  /** The parameter. With none, it is the result. */
  index?: number;
  /** The pointer that carries it, as in `$1->private_data`. */
  slot?: string;
}

export interface Summary extends Traced {
  struct?: string;
  takes?: Passage;
  gives?: Passage & { origin: 'new' | 'found' | 'taken' };
  /** The references to the object that it adds when all goes well, less those that it gives up. */
  balance: number;
  /** When it fails, the caller still has the reference that it would have given up. */
  keepsOnFailure: boolean;
  finds?: Container;
  /** It follows the pointer that it finds with no test. */
  needsFirst: boolean;
  publishes?: Container;
  /** It takes the object out whether or not others have references. */
  unlinks: boolean;
  /** It takes the object out when the last reference goes. */
  unlinksLast: boolean;
  /** It puts or frees an object that it finds. */
  dropsFound: boolean;
  /** It passes the object to another thread or a callback. */
  handsOff: boolean;
  initializes: boolean;
  defers: boolean;
  cancels: boolean;
  locks: Set<string>;
  /** It takes a lock or changes something atomically, so it expects other threads. */
  isSynchronized: boolean;
  reads: Set<string>;
  writes: Set<string>;
}

export interface Knowledge {
  kinds: ObjectKinds;
  helpers: HelperReadings;
  /** Whether the callback of this work item or timer drops a reference. */
  callbackPuts(member: string): boolean;
}

export function balanceOf(path: Path, object: Referent, known: Knowledge): number {
  const { kinds, helpers } = known;
  const events = outsideReleases(path);
  const worth = (event: Event): number => {
    if (event.kind === 'undeclared') {
      const isGiven = event.objects.some(({ base, path }) => base === object && !path);
      return -(isGiven && !event.fails && helpers.of(event.name) === 'takes');
    }
    if (!('at' in event) || event.at.base !== object) return 0;
    if (event.kind === 'count') return kinds.isCount(event.at) ? event.step : 0;
    if (event.kind === 'defer') return known.callbackPuts(memberName(event.at)) ? -event.runs : 0;
    return event.kind === 'start' ? -1 : 0;
  };
  const isFreed = eventsOf([{ events }], 'free').some(({ at }) => at.base === object);
  const isLowered = events.some((event) => event.kind === 'count' && worth(event) < 0);
  return events.reduce((sum, event) => sum + worth(event), isFreed && !isLowered ? -1 : 0);
}

export function summarize(trace: Traced, known: Knowledge): Summary {
  const { kinds } = known;
  const { paths, referents, signature } = trace;
  const main = mainPath(trace);
  const outside = paths.map((path) => ({ events: outsideReleases(path) }));
  const isObject = (referent: Referent): boolean => kinds.has(referent.struct?.name);
  const touched = new Set(
    outside.flatMap(({ events }) => events.flatMap((e) => ('at' in e ? e.at.base : []))),
  );

  const publications = eventsOf(outside, 'publish').filter(({ at }) => isObject(at.base));
  const published = publications.find(
    ({ into, isPointer }) => !isPointer || kinds.isPointerContainer(into),
  );
  const slotted = publications.find(({ into, isPointer }) => isPointer && isSlot(into));
  const results = paths.flatMap(({ result }) =>
    result?.kind === 'address' && !result.path && isObject(result.base) ? result.base : [],
  );
  const returned =
    results.find((each) => kinds.containerOf(each)) ?? results[0] ?? slotted?.at.base;
  const params = referents.filter(
    (each) => isObject(each) && (each.origin === 'parameter' || (!!each.from && isSlot(each.from))),
  );
  const allFound = referents.filter((each) => isObject(each) && kinds.containerOf(each));
  const isUnlinked = (each: Referent): boolean =>
    eventsOf(outside, 'unlink').some(({ at }) => at.base === each && at.type?.kind === 'struct');
  const subject =
    returned ??
    published?.at.base ??
    params.find((each) => isUnlinked(each) || balanceOf(main, each, known) !== 0) ??
    allFound.find(
      (each) => touched.has(each) && !params.some(({ struct }) => struct === each.struct),
    ) ??
    params[0] ??
    allFound[0];
  const struct = subject?.struct?.name;
  const isNew = subject?.origin === 'allocated';
  const found = allFound.filter((each) => each.struct?.name === struct);
  const taken =
    isNew || (returned && found.includes(returned))
      ? undefined
      : params.find((each) => each.struct?.name === struct);
  const object = taken ?? subject;
  const passage = (slot: Address | undefined, index?: number): Passage =>
    slot ? { index: slot.base.index, slot: spell(slot) } : { index };

  const concerns = ({ base, type }: Address): boolean =>
    type?.kind === 'pointer'
      ? !!struct && pointedStruct(type)?.name === struct && base !== object
      : base.struct?.name === struct ||
        !isObject(base) ||
        (!!type?.kind.match(/struct/) && !/list_head|hlist_node/.test(describeType(type)));
  const isLowering = (event: Event): boolean =>
    event.kind === 'count' &&
    event.step < 0 &&
    kinds.isCount(event.at) &&
    event.at.base.struct?.name === struct;
  const isUnlinking = (event: Event): boolean => event.kind === 'unlink' && concerns(event.at);
  const mayOnlyLower = paths.some(
    ({ events }) => events.some(isLowering) && !events.some(isUnlinking),
  );
  // Storing the NULL of a failed allocation takes nothing out.
  const unlinkings = paths
    .filter(({ failures }) => failures === 0)
    .flatMap((path) => {
      const at = path.events.findIndex(isUnlinking);
      return at < 0 ? [] : [mayOnlyLower && path.events.slice(0, at).some(isLowering)];
    });
  const on = <Kind extends Event['kind']>(...wanted: Kind[]): EventOf<Kind>[] =>
    eventsOf(outside, ...wanted).filter(
      (event: Event) => 'at' in event && event.at.base === object,
    );
  const deferrals = eventsOf(outside, 'defer');
  const defers = deferrals.some(({ runs }) => runs > 0);
  const isGiven = eventsOf(outside, 'undeclared').some(
    ({ name, objects }) =>
      known.helpers.of(name) === 'takes' && objects.some(({ base }) => base === object),
  );
  const handsOff = isGiven || on('start').length > 0 || on('defer').some(({ runs }) => runs > 0);
  const balances = (some: Path[]): number[] =>
    object ? some.map((path) => balanceOf(path, object, known)) : [];
  const isReusable = defers && eventsOf(outside, 'set-callback').length === 0;
  // A caller that is not told whether the work was queued cannot have given a reference to it.
  const cannotTell = isReusable && signature.returns.kind === 'void' && balances(paths).includes(0);
  // One that takes a reference for a while, and drops it again, is meant to do so on every path.
  const isBracketed = paths.some(
    (path) =>
      !reportsFailure(trace, path) &&
      path.failures === 0 &&
      !published &&
      !isNew &&
      eventsOf([path], 'count').some(
        ({ at, step }) => at.base === object && step > 0 && kinds.isCount(at),
      ) &&
      balances([path])[0] === 0,
  );
  const members = (
    ...wanted: ('read' | 'write' | 'count' | 'exchange' | 'publish' | 'unlink')[]
  ): Set<string> =>
    new Set(
      eventsOf(outside, ...wanted)
        .map((event) => (event.kind === 'publish' ? event.into : event.at))
        .filter(
          (at) =>
            at.base.origin !== 'local' && at.base.origin !== 'allocated' && !kinds.isCount(at),
        )
        .map(memberName),
    );
  const locks = new Set(eventsOf(outside, 'lock').map(({ at }) => memberName(at)));
  const link = published?.at.path.slice(1);
  return {
    ...trace,
    struct,
    takes: taken && passage(taken.origin === 'loaded' ? taken.from : undefined, taken.index),
    gives:
      returned && (isNew || taken === returned || found.includes(returned))
        ? {
            ...passage(results.length > 0 ? undefined : slotted?.into),
            origin: isNew ? 'new' : taken ? 'taken' : 'found',
          }
        : undefined,
    balance: cannotTell || isBracketed ? 0 : (balances([main])[0] ?? 0),
    keepsOnFailure:
      (handsOff || !!published) &&
      balances(paths.filter((path) => reportsFailure(trace, path))).includes(0),
    finds: found[0] && kinds.containerOf(found[0]),
    needsFirst: found.some(
      (each) => kinds.containerOf(each)?.type === 'pointer' && trace.trusted.has(each),
    ),
    publishes:
      published && published.at.base.struct?.name === struct
        ? {
            place: spell(published.into),
            type: published.isPointer
              ? 'pointer'
              : describeType((link ? published.at : published.into).type ?? signature),
            link,
          }
        : undefined,
    unlinks: unlinkings.includes(false),
    unlinksLast: unlinkings.includes(true),
    dropsFound: found.some((each) => paths.some((path) => balanceOf(path, each, known) < 0)),
    handsOff,
    initializes:
      on('count').length === 0 &&
      !handsOff &&
      (on('initialize', 'write').some(({ at }) => kinds.isCount(at)) ||
        eventsOf(outside, 'initialize', 'set-callback').some(
          ({ at }) =>
            at.base === object || (!object && ['statics', 'parameter'].includes(at.base.origin)),
        )),
    defers,
    cancels: !defers && deferrals.length > 0,
    locks,
    isSynchronized:
      locks.size > 0 ||
      eventsOf(outside, 'exchange', 'count').some(
        (event) => event.kind === 'exchange' || (event.isAtomic && !kinds.isCount(event.at)),
      ),
    reads: members('read'),
    writes: members('write', 'count', 'exchange', 'publish', 'unlink'),
  };
}
