// Places in shared memory: members, elements, and what pointers lead to.
import { unsupported, Untranslatable, type Place } from '../syntax/ast.js';
import { propertyName } from './names.js';
import type { TypeTable } from './type-table.js';
import { describeType, isViewPointer, pointerTo, type StructType, type Type } from './types.js';
import { followed, Level, primary, within, type Value } from './value.js';

/** The class of the views that a pointer of this type holds. */
export function pointedView(type: Type): string {
  return type.kind === 'pointer' && type.to.kind === 'struct' ? type.to.view : 'View';
}

/** Whether a struct's class has an accessor for a member of this type. */
export function isStorable(type: Type): boolean {
  return ['int', 'bool', 'struct'].includes(type.kind) || isViewPointer(type);
}

function cellAt(owner: string, offset: number, type: Type): Value | undefined {
  const code = isViewPointer(type)
    ? `pointerCell(${owner}, ${offset}, ${pointedView(type)})`
    : type.kind === 'int' && `intCell(${owner}, ${offset}${type.signed ? '' : ', true'})`;
  return code ? primary(code, pointerTo(type), { nonNull: true, isCell: true }) : undefined;
}

export function structAt(code: string, type: StructType): Value {
  return primary(code, type, { address: primary(code, pointerTo(type), { nonNull: true }) });
}

export function dereference(pointer: Value, at: Place): Value {
  if (pointer.target) return pointer.target;
  const to = pointer.type.kind === 'pointer' ? pointer.type.to : undefined;
  if (!to || to.kind === 'void' || to.kind === 'function' || pointer.constant === 0) {
    throw unsupported(`following a value of type ${describeType(pointer.type)}`, at);
  }
  if (to.kind === 'struct') return structAt(followed(pointer), to);
  return primary(`${followed(pointer)}.value`, to, { assignable: true, address: pointer });
}

export function memberOf(struct: Value, name: string, types: TypeTable, at: Place): Value {
  const member = struct.type.kind === 'struct' && types.layoutOf(struct.type).members.get(name);
  if (!member) throw new Untranslatable(`${describeType(struct.type)} has no member ${name}`, at);
  const { type, offset } = member;
  // An array has no accessor; its code is the leading arguments of `element`.
  if (type.kind === 'array') return primary(`${struct.code}, ${offset}`, type);
  if (!isStorable(type)) {
    throw unsupported(`the member ${name}, of type ${describeType(type)},`, at);
  }
  const code = `${struct.code}.${propertyName(name)}`;
  if (type.kind === 'struct') return structAt(code, type);
  return primary(code, type, { assignable: true, address: cellAt(struct.code, offset, type) });
}

export function elementOf(array: Value, index: Value, at: Place): Value {
  if (array.type.kind !== 'array') throw unsupported('indexing a pointer', at);
  const { of, length } = array.type;
  const view = of.kind === 'struct' ? of.view : 'View';
  const code = `element(${array.code}, ${view}, ${length}, ${within(Level.assign, index)})`;
  if (of.kind === 'struct') return structAt(code, of);
  const cell = cellAt(code, 0, of);
  if (!cell) throw unsupported(`an array of ${describeType(of)}`, at);
  return dereference(cell, at);
}
