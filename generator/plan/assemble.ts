// Makes a whole program of a code block.
import type { Api } from '../ir/module/api.js';
import type { Example } from '../spec/example.js';
import type { Prohibition } from '../spec/prohibition.js';
import { Untranslatable, type Statement } from '../c/ast.js';
import { findAll } from '../c/walk.js';
import { lowerFunction } from '../ir/lower/function.js';
import { resolveType } from '../ir/lower/types.js';
import { structsFor, typesIn } from '../ir/module/structs.js';
import { STATICS, type Program } from '../ir/program.js';
import type { Body, IrFunction } from '../ir/statement.js';
import type { StructType, Type } from '../ir/type.js';
import { calleesIn } from '../ir/walk.js';
import { codeFrom, reachOf } from './behaviour.js';
import { Cast } from './cast.js';
import { conductOf } from './conduct.js';
import { fragmentOf } from './fragment.js';
import { fillGaps } from './gaps.js';
import { blocksOf, type Block } from './page-context.js';
import { planScenes } from './plan.js';
import { offencesIn, type Offence } from './prohibited.js';
import { lowerScene } from './script.js';
import { gatherStatics } from './statics.js';
import { Workbench, type FunctionDefinition } from './workbench.js';

export interface ExampleProgram {
  /** Those that the module has no class for. */
  structs: StructType[];
  /** The struct of the static variables, if there are any. */
  statics?: Type;
  functions: IrFunction[];
  /** For each scene, the code that sets it and starts its threads. */
  scenes: Body[];
  /** It passes only if, in some schedule, a lookup finds the object. */
  seeks: boolean;
  offences: Offence[];
  /** Those that the block's calls were checked against. */
  prohibitions: Prohibition[];
  /** A function of the block that the scenario never reaches, which keeps it from passing. */
  unreached?: Untranslatable;
}

export const NEVER_FOUND =
  'no lookup finds the object in any schedule; state a scenario in which one can';

/** For each struct that `code` may hand off, the function with which the receiver drops it. */
function droppersFor(code: Statement[], bench: Workbench, cast: Cast): Map<string, string> {
  const handsOff = findAll(code, 'call').some(({ callee }) => bench.isUndefinedFunction(callee));
  const structs = findAll(code, 'declare').flatMap(({ type }) => bench.counted(type) ?? []);
  return new Map(handsOff ? structs.map((struct) => [struct, cast.putFor(struct)]) : []);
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

/** What the block's own code does that the document forbids, and what of it is never run. */
function review(
  bench: Workbench,
  reached: Set<string>,
): Pick<ExampleProgram, 'offences' | 'prohibitions' | 'unreached'> {
  const { definitions, statements } = bench.block.unit;
  const own = definitions.filter((d): d is FunctionDefinition => bench.pageFunction(d.name) === d);
  const calls = findAll([...own.flatMap(({ body }) => body!), ...statements], 'call');
  const prohibitions = bench.api.functions
    .filter(({ name }) => calls.some(({ callee }) => callee === name))
    .flatMap((fn) => fn.prohibitions);
  const idle = own.find(({ name }) => !reached.has(name));
  return {
    prohibitions,
    offences: [
      ...own.flatMap(({ body }) => offencesIn(body!, false, prohibitions)),
      ...offencesIn(statements, true, prohibitions),
    ],
    unreached:
      idle &&
      new Untranslatable(`the scenario never reaches ${idle.name}(); state one that does`, idle.at),
  };
}

function assembleBlock(block: Block, api: Api): ExampleProgram {
  const bench = new Workbench(api, block);
  const fragment = block.unit.statements.length > 0 ? fragmentOf(bench) : undefined;
  fillGaps(bench, fragment);
  const cast = new Cast(bench, reachOf(fragment?.statements ?? [], bench));
  const planned = planScenes(bench, cast, fragment);

  const start = planned.flatMap(({ statements }) => statements);
  const droppers = droppersFor(codeFrom(start, bench), bench, cast);
  const settlers = new Map(
    planned.flatMap(({ settled }) => [...settled].map((s) => [s, cast.plainPut(s)] as const)),
  );
  const dropping = [...droppers.values()].flatMap((name) => bench.pageFunction(name)!.body!);
  const initializing = gatherStatics(codeFrom([...start, ...dropping], bench), bench);
  for (const { opening } of planned) opening.unshift(...initializing);

  const program = bench.program({
    dropperOf: (struct) => droppers.get(struct),
    conductOf: (callee, caller) => conductOf(callee, caller, bench),
  });
  const scenes = planned.map((scene) => lowerScene(scene, { program, bench, settlers }));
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
    seeks: planned.some(({ seeks }) => seeks),
    ...review(bench, new Set(functions.map(({ callee }) => callee.name))),
  };
}

/** One entry an example: its program, or why it has none. The examples are those of one page. */
export function assemble(examples: Example[], api: Api): (ExampleProgram | Untranslatable)[] {
  return blocksOf(examples, api).map((block) => {
    if (block instanceof Untranslatable) return block;
    try {
      return assembleBlock(block, api);
    } catch (error) {
      if (!(error instanceof Untranslatable)) throw error;
      // A fault in code that the generator wrote is reported at the block that it was written for.
      return error.position.file ? error : new Untranslatable(error.message, block.example);
    }
  });
}
