// Expressions that have control flow in them. One whose operands need statements becomes an `if`.
import type * as c from '../../c/ast.js';
import { attempt, unsupported, Untranslatable } from '../../c/ast.js';
import { locationOf, NOTHING, valueOf, type Expression } from '../expression.js';
import type { Statement } from '../statement.js';
import { BOOL, describeType, pointerTo, sameType, VOID, type Type } from '../type.js';
import { store } from './assignment.js';
import { commonType, convert, not, promote, promoteField, truth } from './convert.js';
import { lowerEffects, lowerExpression, lowerTest } from './expression.js';
import { load } from './location.js';
import type { Scope } from './scope.js';
import { lowerBlock } from './statement.js';

/** An operand that a constant switches off is not lowered: it may name what is not configured. */
export function lowerLogical(node: c.ExpressionOf<'binary'>, scope: Scope): Expression {
  const { operator, at } = node;
  const { frame } = scope;
  const left = lowerTest(node.left, scope);
  const settling = operator === '&&' ? 0n : 1n;
  if (left.kind === 'constant')
    return left.value === settling ? left : lowerTest(node.right, scope);
  const [statements, right] = frame.capture(() => lowerTest(node.right, scope));
  if (statements.length === 0 && right.kind === 'constant') {
    if (right.value !== settling) return left;
    frame.discard(left);
    return right;
  }
  if (statements.length === 0) return { kind: 'binary', operator, left, right, type: BOOL };
  const result = locationOf(frame.temporary(BOOL, left, 'holds'));
  const [last] = frame.capture(() => store(result, right, scope, at));
  const test = operator === '&&' ? load(result, at) : not(load(result, at));
  frame.add({ kind: 'if', test, then: [...statements, ...last], otherwise: [] });
  return load(result, at);
}

function resultType(a: Expression, b: Expression, at: c.Place): Type {
  const [x, y] = [a.type, b.type];
  if (x.kind === 'void' || y.kind === 'void') return VOID;
  if (x.kind === 'pointer' && y.kind === 'pointer') {
    if (valueOf(a) === 0n && x.to.kind === 'void') return y;
    if (valueOf(b) === 0n && y.to.kind === 'void') return x;
    return pointerTo(sameType(x, y) ? x.to : VOID, { ...x.qualifiers, ...y.qualifiers });
  }
  if (x.kind === 'pointer' || y.kind === 'pointer') return x.kind === 'pointer' ? x : y;
  if (x.kind !== 'struct') return commonType(promote(a, at).type, promote(b, at).type);
  if (x === y) return x;
  throw unsupported(`a choice between ${describeType(x)} and ${describeType(y)}`, at);
}

export function lowerConditional(
  node: c.ExpressionOf<'conditional'>,
  scope: Scope,
  isUsed: boolean,
): Expression {
  const { at } = node;
  const { frame } = scope;
  const first = lowerExpression(node.test, scope);
  const subject = node.then ? first : frame.saved(promoteField(first, at));
  const test = truth(subject, at);
  const arms = [node.then, node.otherwise].map(
    (arm) => () => (arm ? lowerExpression(arm, scope, isUsed) : subject),
  );
  if (test.kind === 'constant') {
    const [live, dead] = test.value ? arms : arms.toReversed();
    const [value, other] = [live!(), attempt(() => frame.unevaluated(dead!))];
    const type =
      other instanceof Untranslatable || !isUsed ? value.type : resultType(value, other, at);
    return type.kind === 'void' ? (frame.discard(value), NOTHING) : convert(value, type, at);
  }
  const [[thenSteps, a], [otherSteps, b]] = [frame.capture(arms[0]!), frame.capture(arms[1]!)];
  const type = isUsed ? resultType(a, b, at) : VOID;
  if (type.kind !== 'void' && thenSteps.length + otherSteps.length === 0) {
    return {
      kind: 'conditional',
      test,
      then: convert(a, type, at),
      otherwise: convert(b, type, at),
      type,
    };
  }
  const result = type.kind === 'void' ? undefined : locationOf(frame.temporary(type));
  const ending = (value: Expression): Statement[] =>
    frame.capture(() => (result ? store(result, value, scope, at) : frame.discard(value)))[0];
  frame.add({
    kind: 'if',
    test,
    then: [...thenSteps, ...ending(a)],
    otherwise: [...otherSteps, ...ending(b)],
  });
  return result ? load(result, at) : NOTHING;
}

/** GNU C's statement expression, whose value is that of its last statement. */
export function lowerStatements(
  { body }: c.ExpressionOf<'statements'>,
  outer: Scope,
  isUsed: boolean,
): Expression {
  const scope = outer.nested();
  const { frame } = scope;
  const last = body.at(-1);
  const known = frame.variables.length;
  lowerBlock(last?.kind === 'expression' ? body.slice(0, -1) : body, scope);
  if (last?.kind !== 'expression') return NOTHING;
  if (!isUsed) return (lowerEffects(last.expression, scope), NOTHING);
  const value = lowerExpression(last.expression, scope);
  if (value.type.kind === 'void') return (frame.discard(value), NOTHING);
  // Nothing after the braces can change a variable from within them.
  const isSettled =
    value.kind === 'load' &&
    value.from.kind === 'variable' &&
    frame.variables.lastIndexOf(value.from.variable) >= known;
  return isSettled || body.length === 1 ? value : frame.saved(value);
}
