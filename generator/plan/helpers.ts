// Decides what each undeclared function does with the object that it is given.
import { eventsOf, type EventOf, type Path, type Referent } from '../ir/effects/path.js';
import type { ObjectKinds } from './objects.js';
import { mainPath, outsideReleases } from './paths.js';
import { BLOCK } from './plan.js';
import type { Traced } from './traces.js';
import type { Workbench } from './workbench.js';

export type Reading = 'takes' | 'borrows' | 'unclear';

/** Breaks a tie that the counting leaves. The verdict reports the reading either way. */
const VERB_OF_GIVING =
  /queue|submit|post|push|spool|hand_?(?:off|over)|pass|give|defer|dispatch|schedule/i;

function isStated(name: string, bench: Workbench): Reading | undefined {
  const { borrows, takes } = bench.block.example;
  if (takes?.includes(name)) return 'takes';
  const pointers = bench
    .signatureOf(name)
    ?.params.flatMap(({ type }) => (type.kind === 'pointer' ? [type.to] : []));
  const takesConst = pointers?.every((type) => type.kind === 'named' && type.const);
  return takesConst || borrows?.includes(name) ? 'borrows' : undefined;
}

/** The reading under which the references on `path` add up. */
function readingOn(
  path: Path,
  helper: EventOf<'undeclared'>,
  object: Referent,
  kinds: ObjectKinds,
): Reading {
  const events = outsideReleases(path);
  const [before, after] = [
    events.slice(0, events.indexOf(helper)),
    events.slice(events.indexOf(helper) + 1),
  ];
  const steps = (part: typeof events, sign: number): number =>
    eventsOf([{ events: part }], 'count').filter(
      ({ at, step }) => at.base === object && kinds.isCount(at) && step * sign > 0,
    ).length;
  const isKept = path.result?.kind === 'address' && path.result.base === object;
  const given = eventsOf([{ events }], 'start', 'publish', 'defer').filter(
    (event) => event.at.base === object && (event.kind !== 'defer' || event.runs > 0),
  ).length;
  const later = eventsOf([{ events: after }], 'undeclared').filter(({ objects }) =>
    objects.some(({ base, path }) => base === object && !path),
  );
  const suggestsGiving = VERB_OF_GIVING.test(helper.name);
  if (!suggestsGiving && later.length > 0) return 'borrows';
  const [gets, puts] = [steps(events, 1), steps(events, -1)];
  const spare = +(object.origin === 'allocated') + gets - puts - given - +isKept;
  if (spare > 0) return 'takes';
  // Between the caller's own get and put, and in a constructor, there is no reference to give.
  if (isKept || given > 0 || (steps(before, 1) > 0 && spare === 0)) return 'borrows';
  if (suggestsGiving) return 'takes';
  if (helper.isTested || object.origin === 'loaded') {
    const isUsedAfter = after.some((event) => 'at' in event && event.at.base === object);
    return isUsedAfter || object.origin === 'loaded' ? 'borrows' : 'takes';
  }
  const isLocked = eventsOf([{ events: after }], 'unlock').some(({ at }) => at.base === object);
  return isLocked || (object.origin === 'parameter' && puts > 0) ? 'borrows' : 'takes';
}

export class HelperReadings {
  private readonly readings = new Map<string, Reading>();

  /** `traces` are the outermost functions first, since they see the most of each object's life. */
  constructor(
    traces: Traced[],
    kinds: ObjectKinds,
    private readonly bench: Workbench,
  ) {
    for (const trace of traces) {
      const first = bench.pointee(trace.definition.type.params[0]?.type);
      const isRelease = !!first && [bench.counting.counterType, 'struct rcu_head'].includes(first);
      for (const path of [mainPath(trace), ...trace.paths]) {
        const outside = outsideReleases(path);
        for (const helper of eventsOf([path], 'undeclared')) {
          const objects = helper.objects.filter(
            ({ base, path }) => !path && kinds.countOf(base.struct?.name),
          );
          if (this.readings.has(helper.name) || helper.fails) continue;
          if (objects.length !== 1) {
            // It may be a primitive that is not modelled, unless it works on the page's own data.
            const isOnData = helper.objects.every(({ base, path, type }) =>
              path
                ? type?.kind !== 'struct' && type?.kind !== 'opaque'
                : (base.struct ?? base.origin !== 'statics'),
            );
            if (isOnData && helper.hasArguments) this.readings.set(helper.name, 'borrows');
          } else if (trace.name === BLOCK) {
            // Bare statements show too little to count.
            this.readings.set(helper.name, 'takes');
          } else if (isRelease || !outside.includes(helper)) {
            // At count 0 there is no reference left to give.
            const frees = eventsOf(trace.paths, 'free').length > 0;
            this.readings.set(helper.name, frees ? 'borrows' : 'unclear');
          } else this.readings.set(helper.name, readingOn(path, helper, objects[0]!.base, kinds));
        }
      }
    }
  }

  /** With no reading, a function that is given no counted object is refused when it is lowered. */
  of(name: string): Reading {
    return isStated(name, this.bench) ?? this.readings.get(name) ?? 'takes';
  }

  isAssumed(name: string): boolean {
    return !isStated(name, this.bench);
  }
}
