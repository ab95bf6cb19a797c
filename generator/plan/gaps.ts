// Supplies what a block uses and never declares: members behind dots, statics, release functions.
import type { TypeSyntax } from '../c/ast.js';
import { formatCType } from '../spec/c-type.js';
import type { Expression, Statement } from '../c/ast.js';
import { addressed, findAll, nameOf, walk } from '../c/walk.js';
import { stepsText } from './plan.js';
import type { Workbench } from './workbench.js';

const named = (name: string): TypeSyntax => ({ kind: 'named', name });

/** The calls' arguments, each with the type of its parameter. */
export function typedArguments(code: Statement[], bench: Workbench): [Expression, TypeSyntax][] {
  return findAll(code, 'call').flatMap(({ callee, args }): [Expression, TypeSyntax][] => {
    if (/^list_first_/.test(callee) && args[0])
      return [[args[0], { kind: 'pointer', to: named('struct list_head') }]];
    const params = bench.signatureOf(callee)?.params ?? [];
    return args.slice(0, params.length).map((arg, index) => [arg, params[index]!.type]);
  });
}

/** The names that `code` declares, with their types. */
export function localsOf(code: Statement[]): Map<string, TypeSyntax> {
  return new Map(findAll(code, 'declare').map(({ name, type }) => [name, type]));
}

/** A member that no struct has belongs to the latest struct with dots. Its use gives its type. */
function addOmittedMembers(code: Statement[], bench: Workbench): void {
  const structs = [...bench.definitions.values()].filter(
    (definition) => definition.kind === 'struct',
  );
  const partial = structs.filter(
    ({ name, members }) => members.includes('omitted') && !bench.block.later.has(name),
  );
  const target = partial.findLast(({ name }) => bench.counterOf(name)) ?? partial.at(-1);
  if (!target) return;
  const types = new Map<string, TypeSyntax>(
    findAll(code, 'member').map(({ name }) => [name, named('int')]),
  );
  for (const [argument, type] of typedArguments(code, bench)) {
    const member = addressed(argument);
    if (member?.kind === 'member' && type.kind === 'pointer') types.set(member.name, type.to);
  }
  for (const { callee, args } of findAll(code, 'call')) {
    const [member, type] = /^kv?free_rcu$/.test(callee)
      ? [args[1], 'struct rcu_head']
      : [args[2], 'struct list_head'];
    const name = /^(?:kv?free_rcu|container_of|list_first_\w+)$/.test(callee) && nameOf(member);
    if (name && !types.has(name)) types.set(name, named(type));
  }
  const known = new Set([
    'next',
    'prev',
    ...structs.flatMap(({ name }) => bench.membersOf(name).map((m) => m.name)),
  ]);
  const added = [...types]
    .filter(([name]) => !known.has(name))
    .map(([name, type]) => ({ name, type }));
  bench.definitions.set(target.name, { ...target, members: [...target.members, ...added] });
}

/** Whether a static of this type works with no more set-up. */
const isReadyAsStatic = (struct: string): boolean =>
  /^struct (?:mutex|(?:raw_)?spinlock|rwlock|rw_semaphore|seq(?:lock|count)|completion|wait_queue_head|h?list_head|id[ra]|xarray)$/.test(
    struct,
  );

/** An undeclared lock or container whose address is passed to a primitive is a static one. */
export function addStatics(code: Statement[], locals: Set<string>, bench: Workbench): void {
  for (const [argument, type] of typedArguments(code, bench)) {
    const name = nameOf(addressed(argument));
    if (!name || locals.has(name) || bench.isDeclared(name) || type.kind !== 'pointer') continue;
    const struct = bench.definitionOf(bench.pointee(type) ?? '');
    if (struct?.kind === 'struct' && isReadyAsStatic(struct.name))
      bench.write(`static ${formatCType(type.to, name)};`);
  }
}

/** Writes a release function that does nothing but free a `struct`. */
function writeRelease(name: string, struct: string, bench: Workbench): string {
  bench.write(`static void ${name}(${bench.counting.counterType} *counter)
    {
      kfree(container_of(counter, ${struct}, ${bench.counterOf(struct)}));
    }`);
  return name;
}

/** An undeclared callback of a put frees the object that the put's counter is in. */
function addReleases(code: Statement[], locals: Map<string, TypeSyntax>, bench: Workbench): void {
  for (const call of findAll(code, 'call')) {
    if (!bench.api.program.options.definitions.has(call.callee)) continue;
    const holder = walk(call.args).flatMap((node) =>
      node.kind === 'name' ? (bench.counted(locals.get(node.name)) ?? []) : [],
    );
    const params = bench.signatureOf(call.callee)?.params ?? [];
    for (const [index, { type }] of params.entries()) {
      const name = nameOf(call.args[index]);
      const isCallback = type.kind === 'pointer' && type.to.kind === 'function';
      if (!name || !isCallback || !holder[0] || locals.has(name) || bench.pageFunction(name))
        continue;
      if (!bench.isDeclared(name) || bench.definitions.get(name)?.kind === 'function')
        writeRelease(name, holder[0], bench);
    }
  }
}

/** An undeclared thread function uses the object that it is given, and drops it. */
function addThreadFunctions(
  code: Statement[],
  locals: Map<string, TypeSyntax>,
  bench: Workbench,
): void {
  for (const { callee, args } of findAll(code, 'call')) {
    const [name, struct] = [nameOf(args[0]), bench.counted(locals.get(nameOf(args[1]) ?? ''))];
    if (
      callee !== 'kthread_run' ||
      !name ||
      !struct ||
      locals.has(name) ||
      !bench.isUndefinedFunction(name)
    )
      continue;
    const release = writeRelease(bench.fresh(`${name}_release`), struct, bench);
    bench.write(`static void ${name}(${struct} *object)
      {
        $use(object);
        ${stepsText([bench.counting.put(`&object->${bench.counterOf(struct)}`, release)])}
      }`);
  }
}

/** Fills the gaps of every function so far, and of the block's bare statements. */
export function fillGaps(
  bench: Workbench,
  fragment?: { statements: Statement[]; free: Map<string, TypeSyntax> },
): void {
  const fill = (code: Statement[], outer: Iterable<readonly [string, TypeSyntax]>): void => {
    const locals = new Map([...outer, ...localsOf(code)]);
    addThreadFunctions(code, locals, bench);
    addStatics(code, new Set(locals.keys()), bench);
    addOmittedMembers(code, bench);
    addReleases(code, locals, bench);
  };
  for (const name of bench.block.visible.keys()) {
    const definition = bench.pageFunction(name);
    if (definition)
      fill(
        definition.body!,
        definition.type.params.map(({ name = '', type }) => [name, type]),
      );
  }
  if (fragment) fill(fragment.statements, fragment.free);
}
