// What a verdict rests on that the page does not say.
import { eventsOf } from '../ir/effects/path.js';
import { MOST_RUNS } from '../primitives/examples/deferred.js';
import type { StatedScene } from '../spec/example.js';
import type { Assumption } from './plan.js';
import type { Planning } from './scene-builder.js';

/** `helpers` are the undeclared functions that the program calls. */
export function assumptionsOf(
  { analysis, supplies, presumedPuts }: Planning,
  scenes: StatedScene[],
  helpers: Set<string>,
): Assumption[] {
  const { kinds, all, statements } = analysis;
  const calls = eventsOf(
    [...all, ...(statements ? [statements] : [])].flatMap(({ paths }) => paths),
    'undeclared',
  );
  const readings = [...helpers]
    .filter((name) => analysis.helpers.isAssumed(name))
    .map((name): Assumption => {
      const isGivenObject = calls.some(
        (call) =>
          call.name === name &&
          call.objects.some(({ base, path }) => !path && kinds.countOf(base.struct?.name)),
      );
      const takes = analysis.helpers.of(name) === 'takes';
      const does = takes
        ? 'pass a reference to another thread'
        : 'use its arguments and change nothing';
      return {
        about: 'helper',
        text: `${name}() is undeclared, and is taken to ${does}`,
        ...(isGivenObject && { otherwise: { key: takes ? 'borrows' : 'takes', name } }),
      };
    });
  const left = [...new Set(scenes.flatMap(({ leaves = [] }) => leaves))].map(
    (entry): Assumption => {
      const [tag, most] = entry.split(':');
      return {
        about: 'left',
        text: `code that is not shown drops ${most ? `${most} reference` : 'the references'} left to each ${tag}`,
      };
    },
  );
  const puts = [...presumedPuts].map(([struct, { name }]): Assumption => ({
    about: 'ownership',
    text: `${name}() is meant to drop a reference to a ${struct}`,
  }));
  const repeating = [...analysis.callbacks.values()]
    .filter(({ paths }) => eventsOf(paths, 'defer').some(({ runs }) => runs > 0))
    .map(({ name }): Assumption => ({
      about: 'unreached',
      text: `${name}() arms a timer or a work item, which is cut off after ${MOST_RUNS} runs`,
    }));
  return [...readings, ...puts, ...supplies.assumptions, ...left, ...repeating];
}
