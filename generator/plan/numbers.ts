// Finds the numbers that steer a block's code, so that a scenario can try each branch.
import { eventsOf, type Comparison, type Unknown, type Value } from '../ir/effects/path.js';
import type { Analysis } from './analysis.js';
import { memberName } from './objects.js';

export const MOST_VALUES = 6;

/** The values to try. Each list starts with 0. */
export interface Numbers {
  /** For the one number of a scene: every integer parameter, and the members compared with one. */
  values: number[];
  /** Those members, by `memberName`. */
  keys: Set<string>;
  /** For each other member that is tested, and that the page never assigns. */
  members: Map<string, number[]>;
}

export const isParameter = (value: Value): boolean =>
  value.kind === 'unknown' && /^\$\d+$/.test(value.id);

/** The values on either side of a test. */
export function casesOf({ subject, operator, other }: Comparison): number[] {
  if (other.kind !== 'number') return [];
  const edge = other.value - subject.offset;
  if (/[<>]/.test(operator)) return [edge, edge + (/^(?:<|>=)$/.test(operator) ? -1 : 1)];
  return edge === 0 ? [1] : [edge];
}

export function numbersIn({ entries, all, callbacks }: Analysis): Numbers {
  const comparisons = [...entries, ...callbacks.values()]
    .flatMap((each) => each.comparisons)
    .filter(({ boundsLoop }) => !boundsLoop);
  const paths = all.flatMap((each) => each.paths);
  const assigned = new Set(
    eventsOf(paths, 'write', 'count', 'exchange').map(({ at }) => memberName(at)),
  );
  const memberOf = ({ from }: Unknown): string => (from?.base.struct ? memberName(from) : '');
  const keys = new Set(
    comparisons.flatMap(({ subject, other }) => (isParameter(other) && memberOf(subject)) || []),
  );
  const valuesFor = (matches: (subject: Unknown) => boolean, more: number[] = []): number[] =>
    [
      ...new Set([
        0,
        ...more,
        ...comparisons.filter(({ subject }) => matches(subject)).flatMap(casesOf),
      ]),
    ].slice(0, MOST_VALUES);
  const free = comparisons
    .map(({ subject }) => memberOf(subject))
    .filter((name) => name && !keys.has(name) && !assigned.has(name));
  // A table that chooses the key starts from one of the constants that it is given.
  const firstKeys = eventsOf(paths, 'publish').flatMap(({ firstKey }) => firstKey ?? []);
  return {
    values: valuesFor((subject) => isParameter(subject) || keys.has(memberOf(subject)), firstKeys),
    keys,
    members: new Map(
      free.map((name) => [name, valuesFor((subject) => memberOf(subject) === name)]),
    ),
  };
}
