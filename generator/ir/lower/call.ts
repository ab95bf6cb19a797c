import type * as c from '../../c/ast.js';
import { unsupported, Untranslatable } from '../../c/ast.js';
import { present, support, type Expression } from '../expression.js';
import { pointedFunction, pointerTo, unusablePart, type Type } from '../type.js';
import { lowerBuiltin } from './builtins.js';
import { convert } from './convert.js';
import { inOrder, lowerExpression } from './expression.js';
import type { Scope } from './scope.js';
import { callUndeclared } from './undeclared.js';

export type Call = c.ExpressionOf<'call'>;

export function expectArguments(
  { callee, args, at }: Pick<Call, 'callee' | 'args' | 'at'>,
  count: number,
  orMore = false,
): void {
  if (args.length === count || (orMore && args.length > count)) return;
  throw new Untranslatable(`${callee}() takes ${count} arguments, and is given ${args.length}`, at);
}

export function lowerArgument(node: c.Expression, to: Type, scope: Scope): Expression {
  return convert(lowerExpression(node, scope), to, node.at);
}

export function functionValue(
  definition: c.DefinitionOf<'function'>,
  scope: Scope,
  at: c.Place,
): Expression {
  const { program, frame } = scope;
  const callee = program.calleeOf(definition);
  const { name, signature } = callee;
  const unusable = frame.isEvaluated && unusablePart(signature);
  if (frame.isEvaluated && !program.canCall(callee)) {
    throw new Untranslatable(`${name}() has no definition here or in the runtime`, at);
  }
  if (unusable) throw unsupported(`the type ${unusable} in the signature of ${name}()`, at);
  return { kind: 'function', callee, type: pointerTo(signature) };
}

/** Whether `name`, called here, is a function that nothing defines. */
export function isUndefined(name: string, scope: Scope): boolean {
  const { definition, variable } = scope.find(name) ?? {};
  if (variable || definition?.kind === 'variable' || scope.program.builtinOf(name)) return false;
  return (
    definition?.kind !== 'function' || !scope.program.canCall(scope.program.calleeOf(definition))
  );
}

export function lowerCall(
  node: c.ExpressionOf<'call' | 'invoke'>,
  scope: Scope,
  isUsed: boolean,
): Expression {
  const { args, at } = node;
  const { program, frame } = scope;
  if (node.kind === 'call') {
    const builtin = !scope.local(node.callee) && program.builtinOf(node.callee);
    if (builtin) return lowerBuiltin(builtin, node, scope, isUsed);
    const isTyped = !frame.isEvaluated && scope.find(node.callee);
    if (!isTyped && isUndefined(node.callee, scope)) return callUndeclared(node, scope, isUsed);
  }
  const named: c.Expression =
    node.kind === 'call' ? { kind: 'name', name: node.callee, at } : node.target;
  const target = lowerExpression(named, scope);
  const signature = pointedFunction(target.type);
  const callee = node.kind === 'call' ? node.callee : 'this function';
  if (!signature || (signature.isVariadic && frame.isEvaluated)) {
    throw new Untranslatable(`${callee} is not a function with a fixed list of parameters`, at);
  }
  expectArguments({ callee, args, at }, signature.params.length, signature.isVariadic);
  const operands = signature.params.map(
    (type, index) => () => lowerArgument(args[index]!, type, scope),
  );
  const [first, ...values] = inOrder(scope, [() => target, ...operands]);
  const isBound = target.kind === 'function' && target.callee.isRuntime;
  if (isBound && program.example && program.primitives.simulated.has(callee)) {
    return support('kernel', callee, signature.returns, values.map(present));
  }
  return { kind: 'call', target: first!, args: values, type: signature.returns };
}
