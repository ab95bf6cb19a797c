// C's types on a machine whose `int`, `long` and pointers have 32 bits.
import type { ViewType } from '../../runtime/kernel/index.js';

export interface IntType {
  kind: 'int';
  bits: 8 | 16 | 32;
  signed: boolean;
}

export interface StructType {
  kind: 'struct';
  /** As C spells it. */
  name: string;
  /** The class that stands for it. */
  view: string;
  /** Set when the runtime supplies that class. */
  runtime?: ViewType;
  /** The documents do not show its members, so it is one saturating count. */
  isBareCounter?: true;
}

export interface Signature {
  kind: 'function';
  returns: Type;
  params: Type[];
}

export type Type =
  | { kind: 'void' | 'bool' | 'string' }
  | IntType
  | StructType
  | Signature
  | { kind: 'pointer'; to: Type }
  | { kind: 'array'; of: Type; length: number }
  /** A type that can be declared and not used. */
  | { kind: 'opaque'; name: string };

export const VOID: Type = { kind: 'void' };
export const BOOL: Type = { kind: 'bool' };
export const INT: IntType = { kind: 'int', bits: 32, signed: true };
export const UNSIGNED: IntType = { kind: 'int', bits: 32, signed: false };
export const VOID_POINTER: Type = { kind: 'pointer', to: VOID };

export function pointerTo(type: Type): Type {
  return { kind: 'pointer', to: type };
}

export function pointedStruct(type: Type): StructType | undefined {
  return type.kind === 'pointer' && type.to.kind === 'struct' ? type.to : undefined;
}

/** Whether values of the type are views, as opposed to boxes or functions. */
export function isViewPointer(type: Type): boolean {
  return type.kind === 'pointer' && (type.to.kind === 'struct' || type.to.kind === 'void');
}

export function scalarNamed(name: string): Type | undefined {
  if (name === 'void') return VOID;
  if (name === 'bool' || name === '_Bool') return BOOL;
  if (/^(?:enum\b|ssize_t$|pid_t$)/.test(name)) return INT;
  if (/^(?:size_t|gfp_t|uint|ulong)$/.test(name)) return UNSIGNED;
  const [, sign, bits] = /^(?:__)?([su]|u?int)(8|16|32)(?:_t)?$/.exec(name) ?? [];
  if (sign) return { kind: 'int', bits: Number(bits) as 32, signed: !sign.startsWith('u') };
  if (!/^(?:(?:unsigned|signed|char|short|int|long) ?)+$/.test(name) || /long.*long/.test(name)) {
    return undefined;
  }
  // The kernel's plain char is unsigned.
  const signed = name === 'char' ? false : !name.includes('unsigned');
  return { kind: 'int', bits: /char/.test(name) ? 8 : /short/.test(name) ? 16 : 32, signed };
}

export function describeType(type: Type): string {
  switch (type.kind) {
    case 'int':
      return type.signed ? 'int' : 'unsigned int';
    case 'pointer':
      return `${describeType(type.to)} *`;
    case 'array':
      return `${describeType(type.of)}[]`;
    case 'function':
      return `${describeType(type.returns)} (${type.params.map(describeType).join(', ')})`;
    case 'struct':
    case 'opaque':
      return type.name;
    default:
      return type.kind === 'string' ? 'char *' : type.kind;
  }
}

/** The first part of the type that no variable or parameter can have. */
export function unusablePart(type: Type): string | undefined {
  if (type.kind === 'function') {
    const parts = [...type.params, ...(type.returns.kind === 'void' ? [] : [type.returns])];
    return parts.map(unusablePart).find(Boolean);
  }
  if (type.kind === 'pointer') return isViewPointer(type) ? undefined : unusablePart(type.to);
  return ['int', 'bool', 'string'].includes(type.kind) ? undefined : describeType(type);
}

/** The TypeScript type. `names` are those of a function pointer's parameters. */
export function typeScriptType(type: Type, nullable = true, names: string[] = []): string {
  if (type.kind !== 'pointer') {
    const simple = { void: 'void', bool: 'boolean', string: 'string' } as Record<string, string>;
    return simple[type.kind] ?? 'number';
  }
  const { to } = type;
  if (to.kind === 'function') {
    const params = to.params.map(
      (param, index) =>
        `${names[index] ?? `arg${index}`}: ${typeScriptType(param, !pointedStruct(param))}`,
    );
    const arrow = `(${params.join(', ')}) => ${typeScriptType(to.returns)}`;
    return nullable ? `(${arrow}) | null` : arrow;
  }
  const target =
    to.kind === 'struct' ? to.view : to.kind === 'void' ? 'View' : `Box<${typeScriptType(to)}>`;
  return nullable ? `${target} | null` : target;
}
