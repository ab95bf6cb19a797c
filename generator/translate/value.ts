// A translated expression, and C's conversions between types.
import { unsupported, type Place } from '../syntax/ast.js';
import { BOOL, describeType, INT, isViewPointer, type IntType, type Type } from './types.js';

/** How tightly a piece of TypeScript binds. */
export const Level = {
  comma: 1,
  assign: 2,
  or: 3,
  and: 4,
  bits: 5,
  compare: 6,
  sum: 7,
  product: 8,
  unary: 9,
  primary: 10,
} as const;

/**
 * A signed value is always in the range of its type and an unsigned one is never negative, so
 * JavaScript's comparisons are C's. A struct and a pointer to it are both the view.
 */
export interface Value {
  code: string;
  type: Type;
  level: number;
  constant?: number;
  /** An integer that is known to be 0 or 1. */
  isFlag?: boolean;
  nonNull?: boolean;
  /** `code` can stand on the left of an assignment. */
  assignable?: boolean;
  /** The translation of `&value`. */
  address?: Value;
  /** A pointer to one word of shared memory, on which atomic operations work. */
  isCell?: boolean;
  /** Memory of a size that is not one struct's. */
  isBuffer?: boolean;
  /** The undeclared function whose result this is taken to be: 0, or an error number. */
  guessedFor?: string;
  /** What `*value` is, when the value is the result of `&`. */
  target?: Value;
}

export function primary(code: string, type: Type, more: Partial<Value> = {}): Value {
  return { code, type, level: Level.primary, ...more };
}

export function within(level: number, value: Value): string {
  return value.level >= level ? value.code : `(${value.code})`;
}

export function literal(constant: number, type: IntType = INT): Value {
  return {
    code: String(constant),
    type,
    level: constant < 0 ? Level.unary : Level.primary,
    constant,
  };
}

/** The code of a pointer that is about to be followed. Following null throws a TypeError. */
export function followed(value: Value): string {
  return value.nonNull || value.type.kind !== 'pointer'
    ? within(Level.primary, value)
    : `${within(Level.primary, value)}!`;
}

export function wrapNumber(n: number, { bits, signed }: IntType): number {
  return signed ? (n << (32 - bits)) >> (32 - bits) : (n << (32 - bits)) >>> (32 - bits);
}

/** Brings any integer into the range of `type`. */
export function wrap(value: Value, type: IntType): Value {
  const constant = value.constant === undefined ? undefined : wrapNumber(value.constant, type);
  if (constant !== undefined && Object.is(constant, value.constant)) return { ...value, type };
  const inner = within(Level.unary, value);
  const spare = 32 - type.bits;
  const code =
    spare === 0
      ? `${inner} ${type.signed ? '|' : '>>>'} 0`
      : type.signed
        ? `(${inner} << ${spare}) >> ${spare}`
        : `${inner} & 0x${(2 ** type.bits - 1).toString(16)}`;
  return { code, type, level: Level.bits, constant };
}

export function condition(value: Value, at: Place): Value {
  if (value.type.kind === 'bool') return value;
  if (value.constant !== undefined) {
    return primary(String(value.constant !== 0), BOOL, { constant: Number(value.constant !== 0) });
  }
  if (value.type.kind !== 'int' && value.type.kind !== 'pointer') {
    throw unsupported(`a value of type ${describeType(value.type)} as a condition`, at);
  }
  const zero = value.type.kind === 'int' ? '0' : 'null';
  // TypeScript refuses to compare `c ? 2 : 3` or `x = 2` with 0.
  const isNarrow =
    zero === '0' && value.level <= Level.assign && /\?|[=,] -?\d\w*$/.test(value.code);
  const operand = isNarrow ? `((${value.code}) as number)` : within(Level.sum, value);
  return { code: `${operand} !== ${zero}`, type: BOOL, level: Level.compare };
}

function toInteger(value: Value, to: IntType): Value {
  const from = value.type;
  if (from.kind === 'int') {
    const fits =
      from.signed === to.signed ? from.bits <= to.bits : to.signed && from.bits < to.bits;
    return fits || value.isFlag ? { ...value, type: to } : wrap(value, to);
  }
  if (value.constant !== undefined) return literal(value.constant, to);
  return {
    code: `${within(Level.or, value)} ? 1 : 0`,
    type: to,
    level: Level.assign,
    isFlag: true,
  };
}

function compatible(a: Type, b: Type): boolean {
  if (a.kind === 'pointer' && b.kind === 'pointer') return compatible(a.to, b.to);
  if (a.kind === 'function' && b.kind === 'function') {
    const accepts = (own: Type, given: Type): boolean =>
      compatible(own, given) ||
      (own.kind === 'pointer' && own.to.kind === 'void' && isViewPointer(given));
    const returns = b.returns.kind === 'void' || compatible(a.returns, b.returns);
    return (
      returns &&
      a.params.length === b.params.length &&
      a.params.every((p, i) => accepts(p, b.params[i]!))
    );
  }
  return a.kind === b.kind && (a.kind !== 'struct' || a === b);
}

/** C's conversion on assignment, or with `explicit`, by a cast. */
export function convert(source: Value, to: Type, at: Place, explicit = false): Value {
  const value = { ...source, assignable: false, address: undefined };
  const from = value.type;
  if (to.kind === 'void') return { ...value, type: to };
  if (to.kind === 'bool') return condition(value, at);
  if (to.kind === 'int' && (from.kind === 'int' || from.kind === 'bool'))
    return toInteger(value, to);
  if (to.kind === 'string' && from.kind === 'string') return value;
  if (to.kind === 'string' && value.constant === 0) return primary("''", to);
  if (to.kind === 'pointer' && value.constant === 0) return primary('null', to, { constant: 0 });
  if (to.kind === 'pointer' && from.kind === 'pointer') {
    if (compatible(from, to))
      return { ...value, type: to, target: from.to.kind === 'int' ? undefined : value.target };
    if (isViewPointer(from) && isViewPointer(to)) {
      if (to.to.kind !== 'struct' || to.to.view === 'View')
        return { ...value, type: to, target: undefined };
      if (value.isBuffer) throw unsupported(`a ${to.to.name} of any size but its own`, at);
      if (explicit || from.to.kind === 'void')
        return primary(`cast(${to.to.view}, ${within(Level.assign, value)})`, to);
    }
  }
  throw unsupported(`a conversion from ${describeType(from)} to ${describeType(to)}`, at);
}

/** What a variable of this type holds before anything is stored in it. */
export function zeroOf(type: Type, at: Place): Value {
  return convert(literal(0), type, at);
}
