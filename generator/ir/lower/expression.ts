// Lowers C's expressions. Their side effects, other than calls, become statements of the frame.
import type * as c from '../../c/ast.js';
import { unsupported, Untranslatable } from '../../c/ast.js';
import { characterValue } from '../../c/literals.js';
import { constant, NOTHING, support, type Expression } from '../expression.js';
import { BOOL, CHAR, INT, pointerTo, sameType, SIZE, VOID_POINTER } from '../type.js';
import { dependsOnCalls } from '../walk.js';
import { lowerAssignment } from './assignment.js';
import { lowerConditional, lowerLogical, lowerStatements } from './branches.js';
import { functionValue, lowerCall } from './call.js';
import { enumerator, numberLiteral } from './constants.js';
import { convert, not, promoteField, truth } from './convert.js';
import { addressOf, load, tryLocation } from './location.js';
import { binary, knownSize, unary } from './operators.js';
import type { Scope } from './scope.js';
import { alignmentOfOperand, operandType, resolveType } from './types.js';
import { isGuessed } from './undeclared.js';

/** Lowers operands from left to right, so that a call or a read comes before a later operand's statements. */
export function inOrder(scope: Scope, operands: (() => Expression)[]): Expression[] {
  const { frame } = scope;
  const lowered = operands.map((operand) => frame.capture(operand));
  const last = lowered.findLastIndex(([statements]) => statements.length > 0);
  return lowered.map(([statements, value], index) => {
    frame.addAll(statements);
    return index < last && dependsOnCalls(value) ? frame.saved(value) : value;
  });
}

export function lowerAll(nodes: c.Expression[], scope: Scope): Expression[] {
  return inOrder(
    scope,
    nodes.map((node) => () => lowerExpression(node, scope)),
  );
}

export function lowerTest(node: c.Expression, scope: Scope): Expression {
  return truth(lowerExpression(node, scope), node.at);
}

/** Lowers an expression whose value is thrown away. */
export function lowerEffects(node: c.Expression, scope: Scope): void {
  scope.frame.discard(lowerExpression(node, scope, false));
}

function lowerName({ name, at }: c.ExpressionOf<'name'>, scope: Scope): Expression {
  const { definition, scope: home = scope } = scope.find(name) ?? {};
  if (definition?.kind === 'enumerator') return enumerator(definition, home);
  if (definition?.kind === 'function') return functionValue(definition, scope, at);
  if (name === 'NULL' || name === 'nullptr') return constant(0, VOID_POINTER);
  if (name === 'true' || name === 'false') return constant(name === 'true');
  if (name === '__func__') return text(scope.frame.name, scope);
  throw new Untranslatable(`${name} is not declared`, at);
}

function text(bytes: string, { program }: Scope): Expression {
  if (!program.example) return { kind: 'text', bytes, type: pointerTo(CHAR) };
  return support('kernel', 'text', VOID_POINTER);
}

function lowerUnary({ operator, operand, at }: c.ExpressionOf<'unary'>, scope: Scope): Expression {
  if (operator === '&') {
    const location = tryLocation(operand, scope);
    const value = location ? addressOf(location, at) : lowerExpression(operand, scope);
    if (location || value.kind === 'function') return value;
    throw unsupported('the address of this expression', at);
  }
  if (operator !== '!') return unary(operator, lowerExpression(operand, scope), at);
  const isDouble = operand.kind === 'unary' && operand.operator === '!';
  if (isDouble) return convert(lowerTest(operand.operand, scope), INT, at);
  if (operand.kind === 'call' && isGuessed(operand.callee, scope)) {
    throw new Untranslatable(
      `declare ${operand.callee}(): it is not known whether 0 means success`,
      at,
    );
  }
  return convert(not(lowerTest(operand, scope)), INT, at);
}

function lowerBinary(node: c.ExpressionOf<'binary'>, scope: Scope, isUsed: boolean): Expression {
  const { operator, at } = node;
  if (operator === '&&' || operator === '||') return convert(lowerLogical(node, scope), INT, at);
  if (operator === ',') {
    lowerEffects(node.left, scope);
    return lowerExpression(node.right, scope, isUsed);
  }
  const [left, right] = inOrder(
    scope,
    [node.left, node.right].map((side) => () => promoteField(lowerExpression(side, scope), at)),
  );
  const result = binary(operator, left!, right!, at);
  return result.type === BOOL ? convert(result, INT, at) : result;
}

function lowerGeneric(
  { subject, arms, at }: c.ExpressionOf<'generic'>,
  scope: Scope,
  isUsed: boolean,
): Expression {
  const { type: found, qualifiers } = operandType(subject, scope);
  const type = found.kind === 'array' ? pointerTo(found.of, qualifiers) : found;
  const matches = (syntax: c.TypeSyntax): boolean => {
    const wanted = resolveType(syntax, scope, at);
    return sameType(type, wanted.type, true) && Object.keys(wanted.qualifiers).length === 0;
  };
  const arm =
    arms.find((each) => each.type && matches(each.type)) ?? arms.find((each) => !each.type);
  if (!arm) throw new Untranslatable('no type of this _Generic matches', at);
  return lowerExpression(arm.value, scope, isUsed);
}

function lowerCast(
  { type: syntax, operand, at }: c.ExpressionOf<'cast'>,
  scope: Scope,
): Expression {
  const { type } = resolveType(syntax, scope, at);
  if (type.kind === 'void') return (lowerEffects(operand, scope), NOTHING);
  const value = convert(lowerExpression(operand, scope), type, at, true);
  // The result of a cast is no bit-field, and so is not promoted as one.
  const isField = value.kind === 'load' && value.from.kind === 'member' && value.from.member.bits;
  return isField ? { kind: 'convert', operand: value, type } : value;
}

function lowerValue(node: c.Expression, scope: Scope, isUsed: boolean): Expression {
  const { at } = node;
  const location = tryLocation(node, scope);
  if (location) return load(location, at);
  switch (node.kind) {
    case 'name':
      return lowerName(node, scope);
    case 'number':
      return numberLiteral(node);
    case 'character':
      return constant(characterValue(node.value));
    case 'string':
      return text(node.value, scope);
    case 'call':
    case 'invoke':
      return lowerCall(node, scope, isUsed);
    case 'unary':
      return lowerUnary(node, scope);
    case 'binary':
      return lowerBinary(node, scope, isUsed);
    case 'assign':
      return lowerAssignment(node, scope, isUsed);
    case 'conditional':
      return lowerConditional(node, scope, isUsed);
    case 'statements':
      return lowerStatements(node, scope, isUsed);
    case 'generic':
      return lowerGeneric(node, scope, isUsed);
    case 'cast':
      return lowerCast(node, scope);
    case 'sizeof':
      return constant(knownSize(operandType(node.operand, scope).type, at), SIZE);
    case 'alignof':
      return constant(alignmentOfOperand(node.operand, scope), SIZE);
    default:
      throw unsupported(
        node.kind === 'unsupported' ? node.what : 'a type or a list where a value belongs',
        at,
      );
  }
}

/** `isUsed` is false where the value is thrown away. */
export function lowerExpression(node: c.Expression, scope: Scope, isUsed = true): Expression {
  const value = scope.frame.nested(node.at, () => lowerValue(node, scope, isUsed));
  const { spelling } = node;
  return spelling && value.kind === 'constant' && value.type.kind === 'int'
    ? { ...value, spelling }
    : value;
}
