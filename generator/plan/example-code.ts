// How the C of an example is read differently from that of a module.
import type { Unit } from '../c/ast.js';
import type { Macros } from '../c/macro.js';
import { findAll, nameOf } from '../c/walk.js';
import type { Api } from '../ir/module/api.js';

/** The module's macros, with those of the examples' primitives in place of a header's. */
export function exampleMacros({ macros: ofModule, program }: Api): Macros {
  const { primitives } = program;
  const { macros: added, definitions } = primitives.forExamples;
  const macros = new Map(ofModule);
  for (const name of definitions.keys()) macros.delete(name);
  for (const [name, macro] of added) {
    if (primitives.macros.get(name) !== macro && !program.provides(name)) macros.set(name, macro);
  }
  return macros;
}

/** A slab cache does not say what it holds; the variable that receives the object does. */
export function sizeCacheAllocations({ definitions, statements }: Unit): void {
  const code = [
    ...statements,
    ...definitions.flatMap((each) => (each.kind === 'function' && each.body) || []),
  ];
  const receivers = [
    ...findAll(code, 'assign').map(({ target, value }) => [target, value] as const),
    ...findAll(code, 'declare').map(
      ({ name, init, at }) => [{ kind: 'name', name, at }, init] as const,
    ),
  ];
  for (const [target, value] of receivers) {
    if (value?.kind !== 'call' || !/^kmem_cache_z?alloc$/.test(value.callee) || !nameOf(target))
      continue;
    value.callee = 'kzalloc_obj';
    value.args[0] = { kind: 'unary', operator: '*', operand: target, at: value.at };
  }
}
