// Makes a whole program of a code block.
import type { Api } from '../ir/module/api.js';
import type { Example, StatedScenario } from '../spec/example.js';
import { attempt, Untranslatable, type Statement } from '../c/ast.js';
import { findAll } from '../c/walk.js';
import { lowerFunction } from '../ir/lower/function.js';
import { resolveType } from '../ir/lower/types.js';
import { structsFor, typesIn } from '../ir/module/structs.js';
import { STATICS, type Program } from '../ir/program.js';
import type { Body, IrFunction } from '../ir/statement.js';
import type { StructType, Type } from '../ir/type.js';
import { calleesIn } from '../ir/walk.js';
import { Analysis } from './analysis.js';
import { assumptionsOf } from './assumptions.js';
import { deriveScenes, presumePuts } from './derive.js';
import { fragmentOf } from './fragment.js';
import { fillGaps } from './gaps.js';
import { codeOf, lowerScene, parseScene } from './lower-scene.js';
import { numbersIn } from './numbers.js';
import { blocksOf, type Block } from './page-context.js';
import { asStated, type Assumption } from './plan.js';
import { codeFrom } from './reach.js';
import { review, type Review } from './review.js';
import { SceneBuilder, type Planning } from './scene-builder.js';
import { gatherStatics } from './statics.js';
import { Supplies, tagOf } from './supplies.js';
import { Workbench } from './workbench.js';

export interface ExampleProgram extends Review {
  /** Those that the module has no class for. */
  structs: StructType[];
  /** The struct of the static variables, if there are any. */
  statics?: Type;
  functions: IrFunction[];
  /** For each scene, the code that sets it and starts its threads. */
  scenes: Body[];
  /** The scenario that is run, whether stated or derived. */
  scenario: StatedScenario;
  assumptions: Assumption[];
  /** It passes only if, in some schedule, a lookup finds the object. */
  seeks: boolean;
}

export const NEVER_FOUND =
  'no lookup finds the object in any schedule; state a scenario in which one can';

/** For each struct that `code` may hand off, the function with which the receiver drops it. */
function droppersFor(code: Statement[], planning: Planning): Map<string, string> {
  const { bench, analysis } = planning;
  const handsOff = findAll(code, 'call').some(
    ({ callee }) => bench.isUndefinedFunction(callee) && analysis.helpers.of(callee) === 'takes',
  );
  const supplies = new Supplies(bench, analysis);
  const droppers = (handsOff ? analysis.kinds.structs : []).flatMap(
    (struct): [string, string][] => {
      const builder = new SceneBuilder({ ...planning, supplies });
      const steps = analysis.kinds.countOf(struct) && attempt(() => builder.put(struct, 'object'));
      if (!steps || steps instanceof Untranslatable) return [];
      const [only, ...more] = [...builder.scene.setup, ...steps, ...builder.scene.end];
      const isDirect =
        only?.kind === 'call' &&
        more.length === 0 &&
        only.args.join() === 'object' &&
        bench.pageFunction(only.callee);
      return [
        [
          struct,
          isDirect
            ? only.callee
            : supplies.functionOf(`put_${tagOf(struct)}`, struct, [only!, ...more]),
        ],
      ];
    },
  );
  bench.write(supplies.definitions.join('\n'));
  return new Map(droppers);
}

/** Lowers the functions that `scenes` need, and that the module does not export. */
function lowerNeeded(scenes: Body[], bench: Workbench, program: Program): IrFunction[] {
  const exported = new Set(
    bench.api.functions.flatMap(({ code, isExported }) => (isExported ? code.callee : [])),
  );
  const functions: IrFunction[] = [];
  // The set grows as it is walked.
  const needs = new Set(calleesIn(scenes.flatMap(({ statements }) => statements)));
  for (const callee of needs) {
    if (callee.isRuntime || exported.has(callee)) continue;
    functions.push(lowerFunction(callee.definition, program));
    for (const need of calleesIn(functions.at(-1)!.body.statements)) needs.add(need);
  }
  const order = [...bench.definitions.keys()];
  return functions.sort((a, b) => order.indexOf(a.callee.name) - order.indexOf(b.callee.name));
}

function assembleBlock(block: Block, api: Api): ExampleProgram {
  const bench = new Workbench(api, block);
  const fragment = block.unit.statements.length > 0 ? fragmentOf(bench) : undefined;
  fillGaps(bench, fragment);
  const analysis = new Analysis(bench, fragment);
  const supplies = new Supplies(bench, analysis);
  const planning = {
    bench,
    analysis,
    supplies,
    numbers: numbersIn(analysis),
    presumedPuts: presumePuts(analysis),
  };
  const scenario =
    block.example.scenario ??
    asStated({ scenes: deriveScenes(planning, fragment), definitions: supplies.definitions });
  bench.write(scenario.define ?? '');
  const stated = [scenario, ...(scenario.otherScenes ?? [])];
  const parsed = stated.map((scene) => parseScene(scene, fragment?.statements ?? [], bench));

  const start = parsed.flatMap(codeOf);
  const droppers = droppersFor(codeFrom(start, bench), planning);
  const dropping = [...droppers.values()].flatMap((name) => bench.pageFunction(name)!.body!);
  const initializing = gatherStatics(codeFrom([...start, ...dropping], bench), bench);
  for (const { setup } of parsed) setup.unshift(...initializing);

  const helpers = new Set<string>();
  const program = bench.program({
    dropperOf: (struct) => droppers.get(struct),
    conductOf: (callee) => (helpers.add(callee), analysis.helpers.of(callee)),
  });
  const scenes = parsed.map((scene) => lowerScene(scene, program, bench, analysis));
  const functions = lowerNeeded(scenes, bench, program);
  const statics = bench.definitions.has(STATICS)
    ? resolveType({ kind: 'named', name: STATICS }, program.scope, bench.at).type
    : undefined;
  const types = [
    ...(statics ? [statics] : []),
    ...scenes.flatMap(typesIn),
    ...functions.flatMap(({ callee, body }) => [callee.signature, ...typesIn(body)]),
  ];
  const structs = structsFor(types, ({ name }) => bench.definitions.has(name)).filter(
    (struct) => !api.structs.includes(struct),
  );
  // What is wrong with a struct is wrong with the example.
  for (const struct of structs) struct.layout();
  return {
    structs,
    statics,
    functions,
    scenes,
    scenario,
    assumptions: assumptionsOf(planning, stated, helpers),
    seeks: findAll(start, 'call').some(({ callee }) => callee === '$found'),
    ...review(bench, scenes, functions),
  };
}

/** For each example of one page, a function that gives its program, or why it has none. */
export function assemblers(
  examples: Example[],
  api: Api,
): ((change?: Partial<Example>) => ExampleProgram | Untranslatable)[] {
  return blocksOf(examples, api).map((block) => (change) => {
    if (block instanceof Untranslatable) return block;
    const result = attempt(() =>
      assembleBlock({ ...block, example: { ...block.example, ...change } }, api),
    );
    // A fault in code that the generator wrote is reported at the block that it was written for.
    const isPlaced = !(result instanceof Untranslatable) || result.position.file;
    return isPlaced ? result : new Untranslatable(result.message, block.example);
  });
}

export function assemble(examples: Example[], api: Api): (ExampleProgram | Untranslatable)[] {
  return assemblers(examples, api).map((build) => build());
}
