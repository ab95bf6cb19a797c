// C's conversions. Constants are folded, and a conversion that changes nothing leaves no node.
import { unsupported, type Place } from '../../c/ast.js';
import { constant, NOTHING, valueOf, type Expression } from '../expression.js';
import { sizeOf } from '../layout.js';
import {
  BOOL,
  describeType,
  INT,
  isScalar,
  pointedFunction,
  pointedStruct,
  RANKS,
  sameType,
  UNSIGNED,
} from '../type.js';
import type { IntType, PointerType, Signature, Type } from '../type.js';

/** The truth value that `value` is an integer for, if it is one. */
function flagIn(value: Expression): Expression | undefined {
  if (value.type.kind === 'bool') return value;
  return value.kind === 'convert' && value.type.kind === 'int' ? flagIn(value.operand) : undefined;
}

export function truth(value: Expression, at: Place): Expression {
  if (!isScalar(value.type)) {
    throw unsupported(`a value of type ${describeType(value.type)} as a condition`, at);
  }
  if (value.kind === 'constant') return constant(value.value, BOOL);
  if (value.kind === 'function' || value.kind === 'text') return constant(true, BOOL);
  const right = constant(0, value.type);
  return flagIn(value) ?? { kind: 'binary', operator: '!=', left: value, right, type: BOOL };
}

const OPPOSITES: Record<string, string> = {
  '==': '!=',
  '!=': '==',
  '<': '>=',
  '>=': '<',
  '>': '<=',
  '<=': '>',
};

export function not(test: Expression): Expression {
  if (test.kind === 'constant') return constant(test.value === 0n, BOOL);
  if (test.kind === 'unary') return test.operand;
  const operator = test.kind === 'binary' && OPPOSITES[test.operator];
  return operator
    ? { ...test, operator }
    : { kind: 'unary', operator: '!', operand: test, type: BOOL };
}

/** Whether C converts between the two without a cast. Compilers let the sign of a target pass. */
function isImplicit({ to: from }: PointerType, { to }: PointerType): boolean {
  if (from.kind === 'int' && to.kind === 'int') return from.bits === to.bits;
  // A header may spell out a struct that the runtime has a class for.
  if (from.kind === 'struct' && to.kind === 'struct')
    return from.name === to.name && sizeOf(from) === sizeOf(to);
  const isUnknown = (type: Type): boolean => type.kind === 'void' || type.kind === 'opaque';
  return isUnknown(from) || isUnknown(to);
}

/** Whether a function can be called as another type: they differ only in what their pointers lead to. */
function canStandFor(given: Signature, wanted: Signature): boolean {
  const agree = (a: Type, b: Type): boolean =>
    sameType(a, b) || [a, b].every((type) => type.kind === 'pointer' && !pointedFunction(type));
  const { params } = wanted;
  const returns = wanted.returns.kind === 'void' || agree(given.returns, wanted.returns);
  return (
    returns &&
    given.params.length === params.length &&
    given.params.every((type, at) => agree(type, params[at]!))
  );
}

function canConvert(value: Expression, to: Type, isCast: boolean): boolean {
  const from = value.type;
  if (!isScalar(from) || !isScalar(to)) return false;
  if (valueOf(value) === 0n) return true;
  const [given, wanted] = [from, to].map(pointedFunction);
  if (given || wanted) return !!given && !!wanted && canStandFor(given, wanted);
  if (from.kind !== 'pointer' || to.kind !== 'pointer') {
    return isCast || (from.kind !== 'pointer' && to.kind !== 'pointer');
  }
  return isCast || isImplicit(from, to);
}

/** C's conversion on assignment, or with `isCast`, by a cast. */
export function convert(value: Expression, to: Type, at: Place, isCast = false): Expression {
  const from = value.type;
  if (to.kind === 'bool') return truth(value, at);
  if (sameType(from, to)) return value === NOTHING || from === to ? value : { ...value, type: to };
  if (!canConvert(value, to, isCast)) {
    throw unsupported(`a conversion from ${describeType(from)} to ${describeType(to)}`, at);
  }
  // An example's buffers have no size here, so nothing may be kept in one.
  const isBuffer = value.kind === 'support' && value.name === 'kmalloc' && !pointedStruct(from);
  if (isBuffer && to.kind === 'pointer' && sizeOf(to.to) > 1 && to.to.kind !== 'opaque') {
    throw unsupported(`a ${describeType(to.to)} of any size but its own`, at);
  }
  if (value.kind === 'constant') {
    const result = constant(value.value, to);
    return result.value === value.value && from.kind === to.kind ? { ...value, type: to } : result;
  }
  // Going by way of another pointer type, or from a truth value by way of an integer, changes nothing.
  const isDetour =
    value.kind === 'convert' &&
    [value.operand.type, from, to].every(
      (type) => type.kind === 'pointer' && type.to.kind !== 'function',
    );
  if (isDetour) return convert(value.operand, to, at, true);
  const flag = to.kind === 'int' && flagIn(value);
  if (flag) return { kind: 'convert', operand: flag, type: to };
  // Only 32 bits convert to and from a pointer.
  const isMixed = (from.kind === 'pointer') !== (to.kind === 'pointer');
  const integer = from.kind === 'pointer' ? to : from;
  if (isMixed && !sameType(integer, UNSIGNED) && !(integer === from && sameType(from, INT))) {
    return convert(convert(value, UNSIGNED, at, true), to, at, true);
  }
  return { kind: 'convert', operand: value, type: to };
}

/** What is narrower than an `int` becomes one. */
export function promote(value: Expression, at: Place): Expression & { type: IntType } {
  const { type } = value;
  if (type.kind !== 'int' && type.kind !== 'bool') {
    throw unsupported(`arithmetic on a value of type ${describeType(type)}`, at);
  }
  const field =
    value.kind === 'load' && value.from.kind === 'member' ? value.from.member.bits : undefined;
  const bits = type.kind === 'bool' ? 1 : (field?.width ?? type.bits);
  const to =
    bits < 32 ? INT : field && bits === 32 ? RANKS[2][(type as IntType).signed ? 0 : 1] : type;
  return convert(value, to, at) as never;
}

/** Promotes a bit-field, which a variable that held its value would no longer be. */
export function promoteField(value: Expression, at: Place): Expression {
  const isField = value.kind === 'load' && value.from.kind === 'member' && value.from.member.bits;
  return isField ? promote(value, at) : value;
}

/** The type in which C does arithmetic on two promoted types. */
export function commonType(a: IntType, b: IntType): IntType {
  const rankOf = ({ name }: IntType): number =>
    RANKS.findIndex((pair) => pair.some((type) => type.name === name));
  const [low, high] = rankOf(a) < rankOf(b) ? [a, b] : [b, a];
  return high.signed && !low.signed && low.bits === high.bits ? RANKS[rankOf(high)]![1] : high;
}
