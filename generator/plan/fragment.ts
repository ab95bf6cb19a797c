// Makes a function body of bare statements.
import type { TypeSyntax } from '../c/ast.js';
import { formatCType } from '../spec/c-type.js';
import type { Expression, Statement, Unit } from '../c/ast.js';
import { addressed, findAll, nameOf, walk } from '../c/walk.js';
import { addStatics, localsOf, typedArguments } from './gaps.js';
import type { FunctionDefinition, Workbench } from './workbench.js';

export interface Fragment {
  statements: Statement[];
  /** The variables that it uses without declaring them. */
  free: Map<string, TypeSyntax>;
  /** Those of them that it reads first, so they must hold an object already. */
  given: string[];
  /** `whole`: it runs into the end of the function that it came from. `open`: code may follow. */
  ending: 'whole' | 'return' | 'open';
}

const pointerTo = (name: string): TypeSyntax => ({ kind: 'pointer', to: { kind: 'named', name } });

function bodiesOf(units: Unit[]): Statement[][] {
  return units.flatMap(({ definitions, statements }) => [
    ...definitions.flatMap((d) => (d.kind === 'function' && d.body ? [d.body] : [])),
    statements,
  ]);
}

/** A missing label leads into the latest function that has it; failing that, to the end. */
function withEnding(statements: Statement[], bench: Workbench): [Statement[], boolean] {
  const present = new Set(findAll(statements, 'label').map(({ label }) => label));
  const missing = new Map(
    findAll(statements, 'goto')
      .filter(({ label }) => !present.has(label))
      .map((g) => [g.label, g.at]),
  );
  if (missing.size === 0) return [statements, false];
  const isMissing = (s: Statement): boolean => s.kind === 'label' && missing.has(s.label);
  const donor = bodiesOf(bench.block.earlier).findLast(
    (body) => body.filter(isMissing).length === missing.size,
  );
  if (donor) return [[...statements, ...donor.slice(donor.findIndex(isMissing))], true];
  return [
    [
      ...statements,
      ...[...missing].map(([label, at]): Statement => ({ kind: 'label', label, at })),
    ],
    false,
  ];
}

/** The names that `code` uses as values, in order. Members and types that macros take are not. */
export function namesUsed(code: Statement[]): Extract<Expression, { kind: 'name' }>[] {
  const notValues = new Set(
    findAll(code, 'call').flatMap(({ callee, args }) => {
      if (/^(?:container_of|list_first_\w+|offsetof)$/.test(callee)) return walk(args.slice(1));
      return /^kv?free_rcu$/.test(callee) ? walk(args.slice(1)) : [];
    }),
  );
  return findAll(code, 'name').filter((name) => !notValues.has(name));
}

/** The type that a variable of this name last had on the page. */
function earlierType(name: string, bench: Workbench): TypeSyntax | undefined {
  const { earlier, unit } = bench.block;
  const params = [...earlier, unit].flatMap(({ definitions }) =>
    definitions.flatMap((d) => (d.kind === 'function' ? d.type.params : [])),
  );
  const locals = bodiesOf([...earlier, unit]).flatMap((body) => findAll(body, 'declare'));
  return [...params, ...locals].findLast((variable) => variable.name === name)?.type;
}

function inferType(name: string, code: Statement[], bench: Workbench): TypeSyntax {
  const members = findAll(code, 'member').filter(({ object }) => nameOf(object) === name);
  const args = typedArguments(code, bench);
  const counter = members.find((member) =>
    args.some(
      ([arg, type]) =>
        addressed(arg) === member && bench.pointee(type) === bench.counting.counterType,
    ),
  )?.name;
  const fits = (struct: string | undefined): boolean =>
    !counter || bench.counterOf(struct) === counter;
  const before = earlierType(name, bench);
  if (before && fits(bench.pointee(before))) return before;

  const source = findAll(code, 'assign').find(({ target }) => nameOf(target) === name)?.value;
  const callee = source?.kind === 'call' ? source.callee : '';
  if (callee === 'kthread_run') return pointerTo('struct task_struct');
  const stated =
    bench.signatureOf(callee)?.returns ?? args.find(([arg]) => nameOf(arg) === name)?.[1];
  if (stated && bench.pointee(stated) !== 'void') return stated;

  // That an unknown function is given it says nothing, unless the page has used it as an object.
  const isPassedOn = findAll(bodiesOf(bench.block.earlier).flat(), 'member').some(
    ({ object }) => nameOf(object) === name,
  );
  if (members.length === 0 && !isPassedOn && !stated) return { kind: 'named', name: 'int' };
  const known = bench.countedStructs().find(fits);
  if (known) return pointerTo(known);
  const struct = `struct ${bench.definitions.has(`struct ${name}`) ? `${name}_` : name}`;
  bench.write(`${struct} { ...; ${bench.counting.counterType ?? 'int'} ${counter ?? 'count'}; };`);
  return pointerTo(struct);
}

export function fragmentOf(bench: Workbench): Fragment {
  const [statements, isWhole] = withEnding(bench.block.unit.statements, bench);
  const locals = localsOf(statements);
  addStatics(statements, new Set(locals.keys()), bench);
  const callbacks = typedArguments(statements, bench).filter(([, type]) =>
    /\(\*\)/.test(formatCType(type)),
  );
  const threadBodies = findAll(statements, 'call').filter(({ callee }) => callee === 'kthread_run');
  const functions = new Set([
    ...callbacks.map(([arg]) => arg),
    ...threadBodies.map(({ args }) => args[0]),
  ]);
  const used = namesUsed(statements).filter((node) => !functions.has(node));
  const names = new Set(
    used.map(({ name }) => name).filter((name) => !locals.has(name) && !bench.isDeclared(name)),
  );
  const free = new Map([...names].map((name) => [name, inferType(name, statements, bench)]));
  const nodes = walk(statements);
  const isAssignedFirst = (name: string): boolean =>
    nodes.find(
      (n) =>
        (n.kind === 'name' && n.name === name) ||
        (n.kind === 'assign' && nameOf(n.target) === name),
    )?.kind === 'assign';
  const given = [...free]
    .filter(
      ([name, type]) => bench.isOwnStruct(bench.pointee(type) ?? '') && !isAssignedFirst(name),
    )
    .map(([name]) => name);
  const last = statements.at(-1);
  const holds = (node: Expression | undefined): boolean =>
    (free.get(nameOf(node) ?? '') ?? locals.get(nameOf(node) ?? ''))?.kind === 'pointer';
  const forgets =
    last?.kind === 'expression' &&
    last.expression.kind === 'assign' &&
    holds(last.expression.target) &&
    nameOf(last.expression.value) === 'NULL';
  const returns = forgets || (last?.kind === 'return' && !holds(last.value));
  return { statements, free, given, ending: isWhole ? 'whole' : returns ? 'return' : 'open' };
}

/** The statements as the body of a function with this result, so that they can be traced. */
export function asFunction(
  { statements, free, given }: Fragment,
  returns: TypeSyntax,
  bench: Workbench,
): FunctionDefinition {
  const { at } = bench;
  const variables = [...free].map(([name, type]) => ({ name, type }));
  const locals = variables
    .filter(({ name }) => !given.includes(name))
    .map((each): Statement => ({ kind: 'declare', ...each, at }));
  const params = variables.filter(({ name }) => given.includes(name));
  return {
    kind: 'function',
    name: '$block',
    type: { kind: 'function', returns, params },
    isStatic: true,
    body: [...locals, ...statements],
    at,
  };
}
