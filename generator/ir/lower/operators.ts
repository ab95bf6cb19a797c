// C's operators on values that are lowered already. Signed overflow wraps, as under `-fwrapv`.
import { unsupported, Untranslatable, type Place } from '../../c/ast.js';
import { OPERATIONS } from '../../c/condition.js';
import { constant, support, valueOf, type Expression } from '../expression.js';
import { sizeOf } from '../layout.js';
import { BOOL, describeType, INT, LONG, type PointerType, type Type } from '../type.js';
import { commonType, convert, promote } from './convert.js';

const isComparison = (operator: string): boolean => /^(?:[<>]=?|[=!]=)$/.test(operator);

/** The size of a type that must have one. */
export function knownSize(type: Type, at: Place): number {
  const isUnknown =
    type.kind === 'opaque' ? !type.size : type.kind === 'array' && type.length === undefined;
  if (isUnknown) throw unsupported(`the size of ${describeType(type)}`, at);
  return type.kind === 'array' ? type.length! * knownSize(type.of, at) : sizeOf(type);
}

export function unary(operator: string, operand: Expression, at: Place): Expression {
  const value = promote(operand, at);
  if (operator !== '-' && operator !== '~') return { ...value };
  const isNamed = value.kind === 'constant' && value.spelling;
  if (value.kind !== 'constant')
    return { kind: 'unary', operator, operand: value, type: value.type };
  const result = constant(operator === '-' ? -value.value : ~value.value, value.type);
  // `-ENOMEM` keeps its name.
  const keepsName = isNamed && operator === '-' && value.value > 0n && result.value < 0n;
  return keepsName
    ? { ...result, spelling: `-${value.spelling}` }
    : { ...result, isHex: value.isHex };
}

function arithmetic(operator: string, left: Expression, right: Expression, at: Place): Expression {
  const [x, y] = [promote(left, at), promote(right, at)];
  const isShift = operator === '<<' || operator === '>>';
  const common = isShift ? x.type : commonType(x.type, y.type);
  const [a, b] = [
    convert(x, common, at),
    convert(y, isShift && common.bits === 32 ? INT : common, at),
  ];
  const type = isComparison(operator) ? BOOL : common;
  const [m, n] = [valueOf(a), valueOf(b)];
  if (n === 0n && '/%'.includes(operator)) throw new Untranslatable('this divides by zero', at);
  if (m === undefined || n === undefined || (isShift && common.bits > 64)) {
    return { kind: 'binary', operator, left: a, right: b, type };
  }
  const result = constant(
    OPERATIONS[operator]!(m, isShift ? n & BigInt(common.bits - 1) : n),
    type,
  );
  return { ...result, isHex: /[&|^]|<</.test(operator) && result.value > 9n };
}

/** The pointer that lies `bytes` after `pointer`, as a `type`. */
export function offsetBy(
  pointer: Expression,
  bytes: Expression,
  type: PointerType,
  at: Place,
): Expression {
  const [base, extra] = [valueOf(pointer), valueOf(bytes)];
  if (base !== undefined && extra !== undefined) return constant(base + extra, type);
  if (extra === 0n) return convert(pointer, type, at, true);
  const isCast = pointer.kind === 'convert' && pointer.operand.type.kind === 'pointer';
  return { kind: 'offset', pointer: isCast ? pointer.operand : pointer, bytes, type };
}

function pointerArithmetic(
  operator: string,
  left: Expression,
  right: Expression,
  at: Place,
): Expression {
  const type = left.type as PointerType;
  if (type.to.kind === 'function') throw unsupported('arithmetic on a function pointer', at);
  const step = constant(knownSize(type.to, at), LONG);
  if (right.type.kind === 'pointer' && operator === '-') {
    const [a, b] = [valueOf(left), valueOf(right)];
    const bytes =
      a === undefined || b === undefined
        ? support('C', 'distance', LONG, [left, right])
        : constant(a - b, LONG);
    return step.value === 1n ? bytes : arithmetic('/', bytes, step, at);
  }
  const count = convert(promote(right, at), LONG, at);
  const bytes = step.value === 1n ? count : arithmetic('*', count, step, at);
  return offsetBy(left, operator === '-' ? unary('-', bytes, at) : bytes, type, at);
}

function comparePointers(
  operator: string,
  left: Expression,
  right: Expression,
  at: Place,
): Expression {
  const isPointer = ({ type }: Expression): boolean => type.kind === 'pointer';
  const [a, b] = [left, right].map((side, index) => {
    const other = index === 0 ? right : left;
    return isPointer(side) && valueOf(side) !== 0n
      ? side
      : convert(side, isPointer(other) ? other.type : side.type, at, true);
  }) as [Expression, Expression];
  const [m, n] = [valueOf(a), valueOf(b)];
  if (m !== undefined && n !== undefined) return constant(OPERATIONS[operator]!(m, n), BOOL);
  const functions = [a, b].filter(
    ({ type }) => type.kind === 'pointer' && type.to.kind === 'function',
  );
  if (functions.length === 1 || (functions.length === 2 && /[<>]/.test(operator))) {
    throw unsupported('this comparison of a function pointer', at);
  }
  if (/[<>]/.test(operator))
    return arithmetic(operator, support('C', 'distance', LONG, [a, b]), constant(0), at);
  return {
    kind: 'binary',
    operator,
    left: m === undefined ? a : b,
    right: m === undefined ? b : a,
    type: BOOL,
  };
}

/** A comparison gives a `BOOL`, which the caller makes C's `int` where it needs one. */
export function binary(
  operator: string,
  left: Expression,
  right: Expression,
  at: Place,
): Expression {
  const [isLeft, isRight] = [left.type.kind === 'pointer', right.type.kind === 'pointer'];
  if (isComparison(operator) && (isLeft || isRight))
    return comparePointers(operator, left, right, at);
  if (isLeft && (operator === '-' || (operator === '+' && !isRight)))
    return pointerArithmetic(operator, left, right, at);
  if (isRight && !isLeft && operator === '+') return pointerArithmetic(operator, right, left, at);
  return arithmetic(operator, left, right, at);
}
