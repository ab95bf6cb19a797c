import type * as c from '../../c/ast.js';
import { unsupported } from '../../c/ast.js';
import type { Program } from '../program.js';
import { endsInJump, type IrFunction } from '../statement.js';
import { unusablePart } from '../type.js';
import { Frame, Scope } from './scope.js';
import { lowerBlock, lowerStatement } from './statement.js';

/** A definition with no body gives the parameters alone. */
export function lowerFunction(
  definition: c.DefinitionOf<'function'>,
  program: Program,
): IrFunction {
  const { name, body, at } = definition;
  const callee = program.calleeOf(definition);
  const { signature } = callee;
  const unusable = unusablePart(signature);
  if (unusable) throw unsupported(`the type ${unusable} in the signature of ${name}()`, at);
  const frame = new Frame(program, name, body ?? [], signature.returns);
  const scope = new Scope(frame, program.homeOf(definition));
  const params = signature.params.map((type, index) => {
    const variable = frame.variable(signature.names[index] ?? `arg${index}`, {
      type,
      qualifiers: {},
    });
    scope.declare(variable, at);
    return variable;
  });
  lowerBlock(body ?? [], scope.nested());
  if (body && signature.returns.kind !== 'void' && !endsInJump(frame.statements)) {
    lowerStatement({ kind: 'return', at }, scope);
  }
  return {
    callee,
    params,
    body: { statements: frame.statements, variables: frame.variables },
    refusals: [],
  };
}
