// Makes a whole program of a code block.
import type { Api } from '../api/api.js';
import type { Example } from '../spec/example.js';
import type { Prohibition } from '../spec/prohibition.js';
import { Untranslatable, type Statement } from '../syntax/ast.js';
import { findAll } from '../syntax/walk.js';
import { constantsFor, viewClassesFor, type ViewClass } from '../translate/declarations.js';
import { textOf, translateFunction, type TranslatedFunction } from '../translate/function.js';
import { Program, STATICS } from '../translate/program.js';
import type { StructType } from '../translate/types.js';
import { codeFrom, reachOf } from './behaviour.js';
import { Cast } from './cast.js';
import { conductOf } from './conduct.js';
import { fragmentOf } from './fragment.js';
import { fillGaps } from './gaps.js';
import { addKernelTypes } from './kernel-helpers.js';
import { blocksOf, type Block } from './page-context.js';
import { planScenes } from './plan.js';
import { offencesIn, type Offence } from './prohibited.js';
import { translateScene } from './script.js';
import { gatherStatics } from './statics.js';
import { Workbench, type FunctionDefinition } from './workbench.js';

export interface ExampleProgram {
  classes: ViewClass[];
  constants: string[];
  /** The class of the static variables, if there are any. */
  statics?: string;
  functions: TranslatedFunction[];
  /** For each scene, the body of the function that sets it and starts its threads. */
  scenes: string[][];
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

function programFor(bench: Workbench, droppers: Map<string, string>): Program {
  return new Program({
    ...bench.api.options,
    definitions: bench.definitions,
    example: {
      dropperOf: (struct) => droppers.get(struct),
      conductOf: (callee, caller) => conductOf(callee, caller, bench),
    },
  });
}

/** Translates the page's functions among `needs`, which gains whatever they need in turn. */
function translateNeeded(
  needs: Set<string>,
  bench: Workbench,
  program: Program,
): TranslatedFunction[] {
  const functions = new Map<string, TranslatedFunction>();
  for (const name of needs) {
    const definition = bench.pageFunction(name);
    if (!definition) continue;
    functions.set(name, translateFunction(definition, program));
    functions.get(name)!.needs.forEach((need) => needs.add(need));
  }
  return [...bench.definitions.keys()].flatMap((name) => functions.get(name) ?? []);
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
  addKernelTypes(bench);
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

  const program = programFor(bench, droppers);
  const imported = new Set(api.classes.map(({ struct }) => program.types.named(struct.name)));
  const needs = new Set<string>();
  const scenes = planned.map((scene) => translateScene(scene, { program, bench, settlers, needs }));
  const functions = translateNeeded(needs, bench, program);
  const statics = bench.definitions.has(STATICS)
    ? (program.types.named(STATICS) as StructType).view
    : undefined;
  const text = [statics, ...scenes.flat(), ...functions.map(textOf)].join('\n');
  return {
    classes: viewClassesFor(text, program, (struct) => imported.has(struct)),
    constants: constantsFor(text, program),
    statics,
    functions,
    scenes,
    seeks: planned.some(({ seeks }) => seeks),
    ...review(bench, needs),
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
