// An example's static variables live in one struct, in shared memory.
import type { TypeSyntax } from '../c/ast.js';
import { unsupported, type DefinitionOf, type Expression, type Statement } from '../c/ast.js';
import { findAll, nameOf } from '../c/walk.js';
import { resolveType } from '../ir/lower/types.js';
import { STATICS } from '../ir/program.js';
import { namesUsed } from './fragment.js';
import type { Workbench } from './workbench.js';

const MOST_LISTS = 256;

/** The C names of the list heads within the variable `place`. */
function listsIn(place: string, type: TypeSyntax, bench: Workbench, depth = 0): string[] {
  if (depth > 4) return [];
  if (type.kind === 'array') {
    const inner = listsIn('', type.of, bench, depth + 1);
    const resolved = resolveType(type, bench.program().scope, bench.at).type;
    const length = (resolved.kind === 'array' && resolved.length) || 0;
    if (length * inner.length > MOST_LISTS)
      throw unsupported(`an array of more than ${MOST_LISTS} lists`, bench.at);
    return inner.flatMap((path) => Array.from({ length }, (_, i) => `${place}[${i}]${path}`));
  }
  const struct = bench.nameOf(type);
  if (struct === 'struct list_head') return [place];
  return bench
    .membersOf(struct)
    .flatMap(({ name, type }) => listsIn(`${place}.${name}`, type, bench, depth + 1));
}

function isZero(init: Expression): boolean {
  if (init.kind === 'initializers') return init.items.every(({ value }) => isZero(value));
  return init.kind === 'number' ? init.value === 0n : nameOf(init) === 'NULL';
}

function initialize(
  { name, type, init, at }: DefinitionOf<'variable'>,
  bench: Workbench,
): Statement[] {
  if (!init || isZero(init)) {
    return bench.statements(
      listsIn(name, type, bench)
        .map((list) => `INIT_LIST_HEAD(&${list});`)
        .join('\n'),
    );
  }
  const expression: Expression = {
    kind: 'assign',
    operator: '',
    target: { kind: 'name', name, at },
    value: init,
    at,
  };
  return [{ kind: 'expression', expression, at }];
}

/** Defines the struct of the statics that `code` uses. Returns the statements that set them up. */
export function gatherStatics(code: Statement[], bench: Workbench): Statement[] {
  const used = new Set(namesUsed(code).map(({ name }) => bench.definitions.get(name)));
  // One static's initializer may point to another. The set grows as it is walked.
  for (const definition of used) {
    const names = definition?.kind === 'variable' ? findAll([definition.init], 'name') : [];
    for (const { name } of names) used.add(bench.definitions.get(name));
  }
  const variables = [...used].filter((definition) => definition?.kind === 'variable');
  bench.definitions.delete(STATICS);
  if (variables.length === 0) return [];
  const members = variables.map(({ name, type }) => ({ name, type }));
  bench.definitions.set(STATICS, { kind: 'struct', name: STATICS, members, at: bench.at });
  return variables.flatMap((variable) => initialize(variable, bench));
}
