// An example's static variables live in one struct, in shared memory.
import type { CType } from '../spec/c-type.js';
import { unsupported, type DefinitionOf, type Expression, type Statement } from '../syntax/ast.js';
import { nameOf } from '../syntax/walk.js';
import { Program, STATICS } from '../translate/program.js';
import { namesUsed } from './fragment.js';
import type { Workbench } from './workbench.js';

const MOST_LISTS = 256;

/** The C names of the list heads within the variable `place`. */
function listsIn(place: string, type: CType, bench: Workbench, depth = 0): string[] {
  if (depth > 4) return [];
  if (type.kind === 'array') {
    const inner = listsIn('', type.of, bench, depth + 1);
    const length = new Program({ ...bench.api.options, definitions: bench.definitions }).lengthOf(
      type.length,
    );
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
  if (init.kind === 'initializers') return init.values.every(isZero);
  return init.kind === 'number' ? init.value === 0 : nameOf(init) === 'NULL';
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
  if (init.kind === 'initializers')
    throw unsupported('an initializer list with values other than 0', at);
  const target: Expression = { kind: 'name', name, at };
  const address: Expression = { kind: 'unary', operator: '&', operand: target, at };
  const expression: Expression =
    bench.nameOf(type) === 'atomic_t'
      ? { kind: 'call', callee: 'atomic_set', args: [address, init], at }
      : { kind: 'assign', operator: '', target, value: init, at };
  return [{ kind: 'expression', expression, at }];
}

/** Defines the struct of the statics that `code` uses. Returns the statements that set them up. */
export function gatherStatics(code: Statement[], bench: Workbench): Statement[] {
  const used = new Set(namesUsed(code).map(({ name }) => bench.definitions.get(name)));
  const variables = [...used].filter((definition) => definition?.kind === 'variable');
  if (variables.length === 0) return [];
  const members = variables.map(({ name, type }) => ({ name, type }));
  bench.definitions.set(STATICS, { kind: 'struct', name: STATICS, members, at: bench.at });
  return variables.flatMap((variable) => initialize(variable, bench));
}
