// C's types, as clang has them for wasm32: `int`, `long` and pointers have 32 bits.
import type { Qualifiers } from '../c/ast.js';
import type { Layout } from './layout.js';

export interface IntType {
  kind: 'int';
  /** As C spells it. `int` and `long` differ only in this. */
  name: string;
  bits: 8 | 16 | 32 | 64 | 128;
  signed: boolean;
}

/** Each struct or union is one object, so `===` compares them. */
export interface StructType {
  kind: 'struct';
  /** As C spells it. */
  name: string;
  /** The class that stands for it. */
  view: string;
  /** The runtime supplies that class. */
  isRuntime?: true;
  /** The documents do not show its members, so it is one saturating count. */
  isBareCounter?: true;
  /** Throws `Untranslatable` if the struct is not valid. */
  layout(): Layout;
}

export interface Signature {
  kind: 'function';
  returns: Type;
  params: Type[];
  names: (string | undefined)[];
  isVariadic?: boolean;
}

export interface PointerType {
  kind: 'pointer';
  to: Type;
  /** Those of what it points to. */
  qualifiers: Qualifiers;
}

export interface ArrayType {
  kind: 'array';
  of: Type;
  length?: number;
}

export type Type =
  | { kind: 'void' }
  | { kind: 'bool' }
  | IntType
  | StructType
  | Signature
  | PointerType
  | ArrayType
  /** A type that can be pointed to, and not used. Floating point has a `size`. */
  | { kind: 'opaque'; name: string; size?: number };

/** A type as a declaration gives it. A typedef may change its alignment. */
export interface Qualified {
  type: Type;
  qualifiers: Qualifiers;
  align?: number;
  /** A macro in its typedef that nothing defines, and that may change its layout. */
  unknown?: string;
}

function pair(name: string, bits: IntType['bits']): [IntType, IntType] {
  const signed: IntType = {
    kind: 'int',
    name: name === 'char' ? 'signed char' : name,
    bits,
    signed: true,
  };
  return [signed, { kind: 'int', name: `unsigned ${name}`, bits, signed: false }];
}

/** The signed and the unsigned type of each rank, lowest first. */
export const RANKS = [
  pair('char', 8),
  pair('short', 16),
  pair('int', 32),
  pair('long', 32),
  pair('long long', 64),
  pair('__int128', 128),
] as const;

export const [INT, UNSIGNED] = RANKS[2];
export const [LONG, SIZE] = RANKS[3];
export const [LONG_LONG, UNSIGNED_LONG_LONG] = RANKS[4];
export const CHAR: IntType = { ...RANKS[0][0], name: 'char' };
export const VOID: Type = { kind: 'void' };
export const BOOL: Type = { kind: 'bool' };
export const VOID_POINTER = pointerTo(VOID);

export function pointerTo(to: Type, qualifiers: Qualifiers = {}): PointerType {
  return { kind: 'pointer', to, qualifiers };
}

export function pointedStruct(type: Type): StructType | undefined {
  return type.kind === 'pointer' && type.to.kind === 'struct' ? type.to : undefined;
}

export function pointedFunction(type: Type): Signature | undefined {
  return type.kind === 'pointer' && type.to.kind === 'function' ? type.to : undefined;
}

export function isScalar({ kind }: Type): boolean {
  return kind === 'int' || kind === 'bool' || kind === 'pointer';
}

/** Whether values of the type are views, as opposed to boxes or functions. */
export function isViewPointer(type: Type): boolean {
  return type.kind === 'pointer' && !isScalar(type.to) && type.to.kind !== 'function';
}

/** Brings any integer into the range of `type`. */
export function wrapped(
  value: bigint,
  { bits, signed }: Pick<IntType, 'signed'> & { bits: number },
): bigint {
  return signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

/** The type that C's own keywords name, in any order. */
export function basicType(name: string): Type | undefined {
  if (name === 'void') return VOID;
  if (name === '_Bool') return BOOL;
  const words = name.split(' ');
  const has = (word: string): boolean => words.includes(word);
  if (has('float') || has('double')) {
    return {
      kind: 'opaque',
      name,
      size: has('_Complex') ? undefined : has('float') ? 4 : has('long') ? 16 : 8,
    };
  }
  if (
    !words.every((word) =>
      /^(?:unsigned|(?:__)?signed(?:__)?|char|short|int|long|__int128)$/.test(word),
    )
  ) {
    return undefined;
  }
  if (name === 'char') return CHAR;
  const longs = words.filter((word) => word === 'long').length;
  const rank = has('char') ? 0 : has('short') ? 1 : has('__int128') ? 5 : 2 + Math.min(longs, 2);
  return RANKS[rank]![has('unsigned') ? 1 : 0];
}

export function sameQualifiers(a: Qualifiers, b: Qualifiers): boolean {
  return a.const === b.const && a.volatile === b.volatile && a.atomic === b.atomic;
}

/** With `exactly`, as `_Generic` compares. Without, whether the values are the same in TypeScript. */
export function sameType(a: Type, b: Type, exactly = false): boolean {
  if (a.kind === 'int' && b.kind === 'int') {
    return exactly ? a.name === b.name : a.bits === b.bits && a.signed === b.signed;
  }
  if (a.kind === 'pointer' && b.kind === 'pointer') {
    return (
      sameType(a.to, b.to, exactly) && (!exactly || sameQualifiers(a.qualifiers, b.qualifiers))
    );
  }
  if (a.kind === 'array' && b.kind === 'array') {
    return sameType(a.of, b.of, exactly) && (a.length ?? b.length) === (b.length ?? a.length);
  }
  if (a.kind === 'function' && b.kind === 'function') {
    const [own, other] = [a, b].map(({ returns, params }) => [returns, ...params]) as [
      Type[],
      Type[],
    ];
    return (
      own.length === other.length && own.every((type, at) => sameType(type, other[at]!, exactly))
    );
  }
  if (a.kind === 'struct' && b.kind === 'struct') {
    return a === b || (!exactly && !!a.isRuntime && !!b.isRuntime && a.view === b.view);
  }
  return a.kind === 'opaque' && b.kind === 'opaque' ? a.name === b.name : a.kind === b.kind;
}

export function describeType(type: Type): string {
  switch (type.kind) {
    case 'pointer':
      return `${describeType(type.to)} *`;
    case 'array':
      return `${describeType(type.of)}[]`;
    case 'function':
      return `${describeType(type.returns)} (${type.params.map(describeType).join(', ')})`;
    default:
      return 'name' in type ? type.name : type.kind;
  }
}

/** The first part of the type that no variable or parameter can have. */
export function unusablePart(type: Type): string | undefined {
  if (type.kind === 'function') {
    const parts = [...type.params, ...(type.returns.kind === 'void' ? [] : [type.returns])];
    return type.isVariadic ? 'a variadic function' : parts.map(unusablePart).find(Boolean);
  }
  if (type.kind === 'pointer') {
    const isWide = type.to.kind === 'int' && type.to.bits > 64;
    return isWide ? describeType(type) : isViewPointer(type) ? undefined : unusablePart(type.to);
  }
  if (type.kind === 'array') return unusablePart(pointerTo(type.of)) ?? unusablePart(type.of);
  return type.kind === 'void' || type.kind === 'opaque' ? describeType(type) : undefined;
}
