// Derives a plan from what a block's functions do. docs/examples.md publishes the same steps.
import { Untranslatable } from '../c/ast.js';
import { findAll } from '../c/walk.js';
import { eventsOf } from '../ir/effects/path.js';
import { formatCType } from '../spec/c-type.js';
import type { Analysis } from './analysis.js';
import type { Fragment } from './fragment.js';
import { newObject } from './new-object.js';
import { Ownership } from './ownership.js';
import { assign, BLOCK, call, type Scene, type Step } from './plan.js';
import { SceneBuilder, type Planning } from './scene-builder.js';
import { pairsOf, scenesOf, type SceneWriter } from './scenes.js';
import type { Summary } from './summary.js';
import { tagOf } from './supplies.js';
import { contend, creates, looksUp, operates, puts, removes, waitsOnlyForLocks } from './uses.js';

/**
 * A block whose put forgets to put would look like a block with no put. So a function that takes an
 * object and does nothing to its count is held to be the put, where the block needs one.
 */
export function presumePuts(analysis: Analysis): Map<string, Summary> {
  const { entries, affected, replaced, kinds } = analysis;
  const isIdle = (fn: Summary): boolean =>
    fn.balance === 0 &&
    !!kinds.countOf(fn.struct) &&
    !analysis.isCallback(fn.definition) &&
    (removes(fn) ||
      (operates(fn) &&
        !fn.initializes &&
        eventsOf(fn.paths, 'count', 'defer', 'start', 'undeclared').length === 0));
  const taker = entries.findLast(isIdle);
  if (
    !taker ||
    affected.some(
      (fn) => fn.struct === taker.struct && !analysis.isCallback(fn.definition) && puts(fn),
    )
  )
    return new Map();
  const wasPut = replaced.some((fn) => fn.name === taker.name && puts(fn));
  const isReleaseUnused = entries.some(({ definition }) => analysis.isRelease(definition));
  const hasNoRelease = !analysis.all.some(({ definition }) => analysis.isRelease(definition));
  const isOnlyOne =
    hasNoRelease &&
    taker.writes.size === 0 &&
    taker.signature.returns.kind === 'void' &&
    entries.some((fn) => creates(fn) || looksUp(fn));
  return new Map(wasPut || isReleaseUnused || isOnlyOne ? [[taker.struct!, taker]] : []);
}

function fragmentScenes(fragment: Fragment, planning: Planning): SceneWriter[] {
  const { bench, analysis, supplies } = planning;
  const { free, given, ending } = fragment;
  const summary = analysis.statements;
  const declared = [
    ...free.values(),
    ...findAll(fragment.statements, 'declare').map(({ type }) => type),
  ];
  const structs = [
    ...new Set(
      declared.map((type) => bench.pointee(type)).filter((name) => analysis.kinds.has(name)),
    ),
  ];
  const isGiven = (struct: string): boolean =>
    given.some((name) => bench.pointee(free.get(name)) === struct);
  const paths = summary?.paths ?? [];
  const handsOff = eventsOf(paths, 'start', 'undeclared').some(
    (event) => event.kind === 'start' || analysis.helpers.of(event.name) === 'takes',
  );
  // Code that hands off or returns may keep the reference that it came with, and no more.
  const keepsOne = ending === 'return' || (handsOff && eventsOf(paths, 'publish').length === 0);
  const leaves = structs
    .filter((struct) => ending === 'open' || (ending === 'return' && isGiven(struct)))
    .map((struct) => `${tagOf(struct)}${keepsOne ? ':1' : ''}`);
  const declare = (builder: SceneBuilder): Step[] =>
    [...free].flatMap(([name, type]): Step[] => {
      if (!given.includes(name)) return [{ kind: 'declare', declaration: formatCType(type, name) }];
      if (!analysis.kinds.has(bench.pointee(type)))
        return [assign(name, builder.context(bench.pointee(type)!), formatCType(type))];
      supplies.assume(
        'ownership',
        `${name} starts as a new ${bench.pointee(type)} that the statements own`,
      );
      return newObject(builder, bench.pointee(type)!, name, false);
    });
  const seeks = summary?.finds && given.length === 0 && eventsOf(paths, 'allocate').length === 0;
  const [staged] = seeks
    ? scenesOf(new Ownership(summary.struct!, planning, summary), undefined, false)
    : [];
  return [
    (builder) => {
      const { scene } = builder;
      scene.leaves = leaves;
      if (!staged) return builder.thread('caller', () => [...declare(builder), call(BLOCK)]);
      staged(builder);
      scene.threads.at(-1)!.steps.unshift(...declare(builder));
    },
  ];
}

/** The structs whose lives a block of definitions has a part in. */
function structsInPlay({ bench, analysis }: Planning): string[] {
  const { entries, kinds } = analysis;
  const latest = bench.countedStructs().slice(0, 1);
  if (entries.length > 0) {
    const structs = entries.flatMap(({ struct, definition }) =>
      analysis.isRelease(definition)
        ? (struct ?? latest)
        : analysis.isCallback(definition)
          ? []
          : (struct ?? []),
    );
    return [...new Set(structs)];
  }
  const { definitions } = bench.block.unit;
  const declared = definitions
    .map(({ name }) => name)
    .filter((name) => kinds.countOf(name)?.style === 'documented');
  if (declared.length > 0) return declared;
  // Statics and constants need some object's life to be tried in; prototypes show nothing to try.
  return definitions.some(
    ({ kind }) => kind === 'variable' || kind === 'enum' || kind === 'typedef',
  )
    ? latest
    : [];
}

/** The scenes of the functions that are about no object. */
function plainScenes(functions: Summary[]): SceneWriter[] {
  const together =
    (some: Summary[]): SceneWriter =>
    (builder) =>
      some.forEach((fn, index) =>
        builder.thread(
          some.indexOf(fn) < index ? `${fn.name} again` : fn.name,
          () => builder.invoke(fn).steps,
        ),
      );
  // An assertion may say how often its function is called.
  const isRepeatable = (fn: Summary): boolean =>
    eventsOf(fn.paths, 'assert').length === 0 &&
    waitsOnlyForLocks(fn, functions) &&
    (contend(fn, fn) ||
      fn.defers ||
      [...fn.writes].some((member) => fn.reads.has(member) && functions.length === 1));
  const waits = functions.some(({ paths }) => eventsOf(paths, 'wait').length > 0);
  const groups =
    functions.length <= 3 || waits ? [functions] : pairsOf(functions).filter(([a, b]) => a !== b);
  return [...groups, ...functions.filter(isRepeatable).map((fn) => [fn, fn])]
    .filter((group) => group.length > 0)
    .map(together);
}

/** A function about no object also runs in an object's scene, if it contends with a function there. */
function besideObjects(
  plain: Summary[],
  scene: SceneWriter | undefined,
  { entries }: Analysis,
): SceneWriter[] {
  // A marked store, as in rcu_assign_pointer, shows that other threads are expected.
  const marks = ({ definition }: Summary): boolean =>
    findAll(definition.body ?? [], 'call').some(({ callee }) => callee === '__atomic_store_n');
  const contending = plain.filter((fn) =>
    entries.some(
      (other) =>
        other.struct && contend({ ...fn, isSynchronized: fn.isSynchronized || marks(fn) }, other),
    ),
  );
  return (scene ? contending : []).map((fn) => (builder) => {
    scene!(builder);
    builder.thread(fn.name, () => builder.invoke(fn).steps);
  });
}

export function deriveScenes(planning: Planning, fragment: Fragment | undefined): Scene[] {
  const { analysis, bench, supplies } = planning;
  if (analysis.obstacle) throw analysis.obstacle;
  const plain = analysis.entries.filter((fn) => !fn.struct && !analysis.isCallback(fn.definition));
  const preparing = plain.filter(
    (fn) =>
      fn.initializes && !fn.defers && eventsOf(fn.paths, 'wait', 'lock', 'allocate').length === 0,
  );
  const hasLocks =
    analysis.affected.some(({ locks }) => locks.size > 0) ||
    bench.block.unit.definitions.some(
      (each) => each.kind === 'variable' && /mutex|lock/.test(bench.nameOf(each.type) ?? ''),
    );
  const writers = fragment
    ? fragmentScenes(fragment, planning)
    : structsInPlay(planning).flatMap((struct) => {
        const life = new Ownership(struct, planning);
        const { container, isGivenAway, containerCounts, isCounted } = life;
        if (container && isCounted) {
          const holds = containerCounts
            ? 'has a reference of its own to'
            : isGivenAway
              ? "takes over the maker's reference to"
              : 'has no reference to';
          supplies.assume('ownership', `the container ${holds} each ${struct} in it`);
        }
        return scenesOf(
          life,
          new SceneBuilder(planning).putterOf(struct, life.isListed).put,
          hasLocks,
        );
      });
  const others = fragment ? [] : plain.filter((fn) => !preparing.includes(fn));
  writers.push(...besideObjects(others, writers[0], analysis), ...plainScenes(others));
  if (writers.length === 0 && preparing.length > 0)
    return plainScenes(preparing).map((write) => {
      const builder = new SceneBuilder(planning);
      write(builder);
      return builder.scene;
    });
  if (writers.length === 0)
    throw new Untranslatable(
      'there is nothing here to run; mark the block `ignore`, or state a scenario',
      bench.at,
    );
  return writers.map((write) => {
    const builder = new SceneBuilder(planning);
    const prepared = fragment ? [] : preparing.flatMap((fn) => builder.invoke(fn).steps);
    builder.scene.setup.push(...prepared);
    write(builder);
    return builder.scene;
  });
}
