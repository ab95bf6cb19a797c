// The arguments that a function refuses at run time, because its document forbids them.
import type { DefinitionOf } from '../../c/ast.js';
import type { ForbiddenArgument, Prohibition } from '../../spec/prohibition.js';
import type { Spec } from '../../spec/spec.js';
import type { Callee } from '../expression.js';
import type { Program } from '../program.js';
import type { Refusal } from '../statement.js';
import { pointedFunction, sameType } from '../type.js';

/** An undocumented function's callback is bound like the same callback of a documented one. */
export function inheritedProhibitions(
  { name, signature }: Callee,
  program: Program,
  spec: Spec,
): Prohibition[] {
  const found = new Map<string, Prohibition>();
  for (const prohibition of spec.prohibitions) {
    if (prohibition.kind !== 'forbidden-argument' || !program.provides(prohibition.function))
      continue;
    const origin = program.calleeOf(
      program.definitionOf(prohibition.function) as DefinitionOf<'function'>,
    );
    const index = signature.names.indexOf(prohibition.param);
    const [own, stated] = [signature.params[index], origin.signature.params[prohibition.index]];
    if (!own || !stated || !pointedFunction(own) || !sameType(own, stated)) continue;
    found.set(`${index} ${prohibition.value}`, { ...prohibition, function: name, index });
  }
  return [...found.values()];
}

/** Those of the prohibitions whose value is one that JavaScript can pass. */
export function refusalsOf(
  prohibitions: Prohibition[],
  { signature }: Callee,
  { primitives }: Program,
): Refusal[] {
  const canPass = ({ index, value }: ForbiddenArgument): boolean => {
    const [type, named] = [signature.params[index], primitives.definitions.get(value)];
    if (type?.kind !== 'pointer') return false;
    return (
      value === 'NULL' || (!!pointedFunction(type) && named?.kind === 'function' && !named.body)
    );
  };
  return prohibitions
    .filter((prohibition) => prohibition.kind === 'forbidden-argument')
    .filter(canPass)
    .map((prohibition) => {
      const { function: name, param, value } = prohibition;
      return {
        prohibition,
        message: `${name}: ${param} must not be ${value === 'NULL' ? 'null' : value}`,
      };
    });
}
