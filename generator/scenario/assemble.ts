// Makes a whole program of a code block.
import type { Api } from '../api/api.js';
import type { Example } from '../model/example.js';
import type { Prohibition } from '../model/prohibition.js';
import { unsupported, Untranslatable, type DefinitionOf, type Statement } from '../syntax/ast.js';
import { findAll, walk } from '../syntax/walk.js';
import { constantsFor, viewClassesFor, type ViewClass } from '../translate/declarations.js';
import { frameFor, translateFunction, type TranslatedFunction } from '../translate/function.js';
import { indent, quote, safeName } from '../translate/names.js';
import { Program, STATICS } from '../translate/program.js';
import { Scope } from '../translate/scope.js';
import { translateBlock } from '../translate/statement.js';
import type { StructType } from '../translate/types.js';
import { reachOf } from './behaviour.js';
import { Cast } from './cast.js';
import { fragmentOf, namesUsed, type Fragment } from './fragment.js';
import { addOmittedMembers, addReleases, addStatics, localsOf } from './gaps.js';
import { blocksOf, type Block } from './page-context.js';
import { planScenario, type Plan } from './plan.js';
import { offencesIn, type Offence } from './prohibited.js';
import { Workbench, type FunctionDefinition } from './workbench.js';

export interface ExampleProgram {
  classes: ViewClass[];
  constants: string[];
  /** The class of the static variables, if there are any. */
  statics?: string;
  functions: TranslatedFunction[];
  /** The body of the function that sets the scene and starts the threads. */
  opening: string[];
  offences: Offence[];
  /** Those that the block's calls were checked against. */
  prohibitions: Prohibition[];
  /** A function of the block that the scenario never reaches, which keeps it from passing. */
  unreached?: Untranslatable;
}

function fillGaps(bench: Workbench): Fragment | undefined {
  const { unit, visible } = bench.block;
  const fragment = unit.statements.length > 0 ? fragmentOf(bench) : undefined;
  const functions = [...visible.keys()].flatMap((name) => bench.pageFunction(name) ?? []);
  const bodies = functions.map(({ body, type }) => ({
    code: body!,
    outer: type.params.map(({ name = '', type }) => [name, type] as const),
  }));
  for (const { code, outer } of [
    ...bodies,
    ...(fragment ? [{ code: fragment.statements, outer: [...fragment.free] }] : []),
  ]) {
    const locals = new Map([...outer, ...localsOf(code)]);
    addStatics(code, new Set(locals.keys()), bench);
    addOmittedMembers(code, bench);
    addReleases(code, locals, bench);
  }
  return fragment;
}

/** Defines the struct of the statics that `code` uses. Returns the statements that initialize them. */
function gatherStatics(code: Statement[], bench: Workbench): Statement[] {
  const variables = [
    ...new Set(namesUsed(code).map(({ name }) => bench.definitions.get(name))),
  ].filter((definition): definition is DefinitionOf<'variable'> => definition?.kind === 'variable');
  const members = variables.map(({ name, type }) => ({ name, type }));
  if (members.length > 0)
    bench.definitions.set(STATICS, { kind: 'struct', name: STATICS, members, at: bench.at });
  const listsIn = (
    place: string,
    type: DefinitionOf<'variable'>['type'],
    depth: number,
  ): string[] => {
    if (type.kind === 'array') {
      const length = Math.min(
        64,
        new Program({ ...bench.api.options, definitions: bench.definitions }).lengthOf(type.length),
      );
      return Array.from({ length }, (_, i) => listsIn(`${place}[${i}]`, type.of, depth)).flat();
    }
    if (bench.nameOf(type) === 'struct list_head') return [`INIT_LIST_HEAD(&${place});`];
    return bench
      .membersOf(depth < 4 ? bench.nameOf(type) : undefined)
      .flatMap((m) => listsIn(`${place}.${m.name}`, m.type, depth + 1));
  };
  return variables.flatMap(({ name, type, init, at }): Statement[] => {
    const lists = bench.statements(listsIn(name, type, 0).join('\n'));
    const isZero = (node: (typeof init & object) | Statement): boolean =>
      node.kind === 'initializers' ||
      (node.kind === 'number' && node.value === 0) ||
      (node.kind === 'name' && node.name === 'NULL');
    if (walk([init]).every(isZero)) return lists;
    if (init!.kind === 'initializers')
      throw unsupported('an initializer list with values other than 0', at);
    const target = { kind: 'name' as const, name, at };
    const isAtomic = bench.nameOf(type) === 'atomic_t';
    const expression = isAtomic
      ? {
          kind: 'call' as const,
          callee: 'atomic_set',
          args: [{ kind: 'unary' as const, operator: '&', operand: target, at }, init!],
          at,
        }
      : { kind: 'assign' as const, operator: '', target, value: init!, at };
    return [{ kind: 'expression', expression, at }];
  });
}

function translatePlan(
  plan: Plan,
  program: Program,
  needs: Set<string>,
  closing: string[],
): string[] {
  const scopeFor = (body: Statement[], outer?: Scope): Scope =>
    new Scope({ ...frameFor(program, '', body), needs }, outer);
  const scope = scopeFor(plan.setUp);
  const setUp = translateBlock(plan.setUp, scope);
  const threads = plan.threads.flatMap(({ name, body }) => [
    `kernel.spawn(${quote(name)}, () => {`,
    ...indent(translateBlock(body, scopeFor(body, scope))),
    '});',
  ]);
  return [...closing, ...setUp, ...threads];
}

function assembleBlock(block: Block, api: Api): ExampleProgram {
  const bench = new Workbench(api, block);
  const fragment = fillGaps(bench);
  const cast = new Cast(bench, reachOf(fragment?.statements ?? [], bench));
  const plan = planScenario(bench, cast, fragment);
  const planned = [...plan.setUp, ...plan.threads.flatMap(({ body }) => body)];
  const codeFrom = (start: Statement[]): Statement[] => [
    ...start,
    ...[...reachOf(start, bench)].flatMap((name) => bench.pageFunction(name)!.body!),
  ];

  // Whoever is handed an object drops it in the page's way, so that way is part of the program.
  const code = codeFrom(planned);
  const handsOff = findAll(code, 'call').some(
    ({ callee }) =>
      !bench.isDeclared(callee) ||
      (bench.definitions.has(callee) &&
        !bench.pageFunction(callee) &&
        !api.options.definitions.has(callee)),
  );
  const present = new Set(
    findAll(code, 'declare').flatMap(({ type }) => bench.counted(type) ?? []),
  );
  const droppers = new Map(
    handsOff ? [...present].map((struct) => [struct, cast.putFor(struct)]) : [],
  );
  const dropping = [...droppers.values()].flatMap((name) => bench.pageFunction(name)!.body!);
  const settlers = [...plan.settled].map((struct) => [struct, cast.plainPut(struct)] as const);
  plan.setUp.unshift(...gatherStatics(codeFrom([...planned, ...dropping]), bench));

  const releases = new Set(
    [...bench.definitions.keys()].filter((name) => {
      const first = bench.pointee(bench.pageFunction(name)?.type.params[0]?.type);
      return (
        first !== undefined && (first === bench.counting.counterType || first === 'struct rcu_head')
      );
    }),
  );
  const program = new Program({
    ...api.options,
    definitions: bench.definitions,
    example: {
      dropperOf: (struct) => droppers.get(struct),
      // At count 0 there is no reference left to hand off.
      borrows: (callee, caller) =>
        releases.has(caller) || !!block.example.borrows?.includes(callee),
    },
  });
  const imported = new Set(api.classes.map(({ struct }) => program.types.named(struct.name)));
  const needs = new Set(settlers.map(([, put]) => put));
  const closing = settlers.map(([struct, put]) => {
    const { view } = program.types.named(struct) as StructType;
    return `kernel.settle(${view}, ${quote(bench.counterOf(struct)!)}, ${bench.counting.counterOffset}, ${safeName(put)});`;
  });
  const opening = translatePlan(plan, program, needs, closing);
  const functions = new Map<string, TranslatedFunction>();
  for (const name of needs) {
    const definition = bench.pageFunction(name);
    if (!definition) continue;
    functions.set(name, translateFunction(definition, program));
    functions.get(name)!.needs.forEach((need) => needs.add(need));
  }

  const own = block.unit.definitions.filter(
    (d): d is FunctionDefinition => d.kind === 'function' && bench.pageFunction(d.name) === d,
  );
  const called = findAll([...own.flatMap(({ body }) => body!), ...block.unit.statements], 'call');
  const prohibitions = api.functions
    .filter(({ name }) => called.some(({ callee }) => callee === name))
    .flatMap((fn) => fn.prohibitions);
  const idle = own.find(({ name }) => !functions.has(name));
  const statics = bench.definitions.has(STATICS)
    ? (program.types.named(STATICS) as StructType).view
    : undefined;
  const ordered = [...bench.definitions.keys()].flatMap((name) => functions.get(name) ?? []);
  const text = [
    statics,
    ...opening,
    ...ordered.flatMap((fn) => [...fn.params.map((p) => p.type), fn.returns, ...fn.body]),
  ];
  return {
    classes: viewClassesFor(text.join('\n'), program, (struct) => imported.has(struct)),
    constants: constantsFor(needs, program),
    statics,
    functions: ordered,
    opening,
    prohibitions,
    offences: [
      ...own.flatMap(({ body }) => offencesIn(body!, false, prohibitions)),
      ...offencesIn(block.unit.statements, true, prohibitions),
    ],
    unreached:
      idle &&
      new Untranslatable(`the scenario never reaches ${idle.name}(); state one that does`, idle.at),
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
