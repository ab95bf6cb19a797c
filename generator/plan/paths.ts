// Picks out the path on which a function does what it is for.
import type { Event, Path } from '../ir/effects/path.js';
import type { Traced } from './traces.js';

/** The events of a path, less those of release callbacks. */
export function outsideReleases({ events }: Path): Event[] {
  let depth = 0;
  return events.filter(({ kind }) => {
    depth += kind === 'releasing' ? 1 : kind === 'released' ? -1 : 0;
    return depth === 0 && kind !== 'released';
  });
}

/** Whether the function tells of success by a result that is true, and not by one that is 0. */
export function succeedsIfTrue({ signature, paths }: Traced): boolean {
  const results = paths.flatMap(({ result }) => (result?.kind === 'number' ? result.value : []));
  const isLikeTruth = results.includes(1) && results.every((value) => value === 0 || value === 1);
  return signature.returns.kind === 'bool' || (signature.returns.kind === 'int' && isLikeTruth);
}

export function reportsFailure(trace: Traced, { result }: Path): boolean {
  const { kind } = trace.signature.returns;
  if (kind === 'void' || result?.kind !== 'number') return false;
  return kind === 'pointer' || (succeedsIfTrue(trace) ? result.value === 0 : result.value < 0);
}

function weightOf(path: Path): number {
  const matters = (event: Event): boolean =>
    event.kind === 'defer'
      ? event.runs !== 0
      : ['count', 'publish', 'unlink', 'start', 'undeclared', 'free', 'allocate'].includes(
          event.kind,
        );
  return outsideReleases(path).filter(matters).length;
}

/** Of the paths on which nothing fails, the one that does the most. */
export function mainPath(trace: Traced): Path {
  const score = (path: Path): number =>
    weightOf(path) - 1000 * path.failures - (reportsFailure(trace, path) ? 100_000 : 0);
  const scores = trace.paths.map(score);
  return trace.paths[scores.indexOf(Math.max(...scores))] ?? { events: [], failures: 0 };
}
