// Assignments become statements, ahead of the expression that uses their value.
import type * as c from '../../c/ast.js';
import { unsupported } from '../../c/ast.js';
import { constant, NOTHING, type Expression, type Location } from '../expression.js';
import { describeType, INT, isScalar, wrapped } from '../type.js';
import { dependsOnCalls, hasEffects } from '../walk.js';
import { updateAtomically } from './atomics.js';
import { convert, promoteField } from './convert.js';
import { lowerExpression } from './expression.js';
import { initialize } from './initializer.js';
import { load, stable, tryLocation } from './location.js';
import { binary } from './operators.js';
import type { Scope } from './scope.js';

export function store(to: Location, value: Expression, { frame }: Scope, at: c.Place): void {
  const { type, qualifiers } = to;
  // Threads share the set-up's variables, which JavaScript cannot share mutably.
  const isForeign =
    to.kind === 'variable' && !to.variable.initializer && !frame.variables.includes(to.variable);
  const isWide = type.kind === 'int' && type.bits > 64 && to.kind !== 'variable';
  if (
    (!isScalar(type) && type.kind !== 'struct') ||
    isWide ||
    (isForeign && frame.program.example)
  ) {
    throw unsupported(`assigning to this ${describeType(type)}`, at);
  }
  frame.add({
    kind: 'store',
    to,
    value: convert(value, type, at),
    isMarked: qualifiers.volatile ?? qualifiers.atomic,
  });
}

/** What a bit-field holds once `value` is stored in it. */
function asStored(value: Expression, to: Location, at: c.Place): Expression {
  const { type } = to;
  const width = to.kind === 'member' ? to.member.bits?.width : undefined;
  if (width === undefined || type.kind !== 'int') return value;
  const mask = constant(wrapped(-1n, { bits: width, signed: false }), type);
  const sign = constant(type.signed ? 1n << BigInt(width - 1) : 0n, type);
  const masked = binary('&', value, mask, at);
  const field = convert(
    type.signed ? binary('-', binary('^', masked, sign, at), sign, at) : masked,
    type,
    at,
  );
  return width < 32 ? convert(field, INT, at) : field;
}

/** `isUsed` is false where the value is thrown away. */
export function lowerAssignment(
  node: c.ExpressionOf<'assign'>,
  scope: Scope,
  isUsed: boolean,
): Expression {
  const { operator, postfix, at } = node;
  const { frame } = scope;
  const locate = (): Location => {
    const location = tryLocation(node.target, scope);
    if (!location || location.kind === 'result')
      throw unsupported('assigning to this expression', at);
    return location;
  };
  // Only a scenario's own code assigns a list, to give a static its first value.
  if (node.value.kind === 'initializers') return (initialize(locate(), node.value, scope), NOTHING);

  let operand = lowerExpression(node.value, scope);
  if (operator) operand = promoteField(operand, at);
  const [before, found] = frame.capture(locate);
  const isPlain = found.kind === 'variable' && !found.variable.isAliased;
  // A call on the right may change the target or move it, and clang looks at it only afterwards.
  const mayChange = before.length > 0 || (operator && !isPlain) || dependsOnCalls(found);
  if (hasEffects(operand) && mayChange)
    operand = frame.saved(operator ? operand : convert(operand, found.type, at));
  frame.addAll(before);
  const target =
    operator || (isUsed && found.type.kind === 'struct') ? stable(found, frame) : found;
  if (operator && target.qualifiers.atomic) {
    return updateAtomically(target, operator, operand, postfix ? 'old' : 'new', scope, at);
  }
  const old = operator ? load(target, at) : undefined;
  const kept = old && isUsed && postfix ? frame.saved(old) : old;
  const isField = target.kind === 'member' && target.member.bits;
  const start = kept !== old && isField ? asStored(kept!, target, at) : kept;
  const value = convert(start ? binary(operator, start, operand, at) : operand, target.type, at);
  const isReread = isPlain || target.type.kind === 'struct';
  const stored = isUsed && !postfix && !isReread ? frame.saved(value) : value;
  store(target, stored, scope, at);
  if (!isUsed) return NOTHING;
  return postfix ? kept! : isReread ? load(target, at) : asStored(stored, target, at);
}
