// Reading, writing and pointing to C's lvalues.
import type { Expression, Location } from '../../ir/expression.js';
import { sizeOf, type Member } from '../../ir/layout.js';
import { propertyName } from '../../ir/names.js';
import { pointedFunction, type ArrayType, type StructType } from '../../ir/type.js';
import { call, followed, Level, primary, within, type Code } from './code.js';
import type { Context } from './context.js';
import { printExpression } from './expression.js';
import type { CodeFile } from './file.js';

/** The value of a member of `owner`, without the help of an accessor. */
export function readMember(owner: string, { type, offset, bits }: Member, file: CodeFile): Code {
  if (bits) {
    const isSigned = type.kind === 'int' && type.signed;
    const value = call(
      file.c('loadBits'),
      owner,
      bits.first,
      bits.width,
      ...(isSigned ? ['true'] : []),
    );
    if (type.kind === 'bool') return { text: `${value} !== 0n`, level: Level.compare };
    return primary(sizeOf(type) > 4 ? value : call('Number', value));
  }
  if (type.kind !== 'pointer' || pointedFunction(type))
    return primary(call(`${file.classOf(type)}.load`, owner, offset));
  return primary(call(file.runtime('loadPointer'), owner, offset, file.classOf(type.to)));
}

export function writeMember(
  owner: string,
  { type, offset, bits }: Member,
  value: string,
  file: CodeFile,
): string {
  if (bits) {
    return call(
      file.c('storeBits'),
      owner,
      bits.first,
      bits.width,
      sizeOf(type) > 4 ? value : call('BigInt', value),
    );
  }
  const isPointer = type.kind === 'pointer' && !pointedFunction(type);
  return call(
    isPointer ? file.runtime('storePointer') : `${file.classOf(type)}.store`,
    owner,
    offset,
    value,
  );
}

/** Element `index` of the array that lies `offset` bytes into `owner`. */
export function elementAt(
  owner: string,
  offset: number,
  { of, length = 0 }: ArrayType,
  index: Code,
  file: CodeFile,
  isChecked = true,
): string {
  // An array of 0 or 1 elements is the old way to write a flexible one.
  if (isChecked && length > 1)
    return call(file.runtime('element'), owner, offset, file.classOf(of), length, index);
  const bytes = `${offset ? `${offset} + ` : ''}${within(Level.unary, index)} * ${sizeOf(of)}`;
  return call(file.c('at'), file.classOf(of), owner, index.text === '0' ? offset : bytes);
}

function accessorOf(location: Location, context: Context): string | undefined {
  if (location.kind !== 'member') return undefined;
  const { of, member } = location;
  const has = context.file.hasAccessor(of.type as StructType, member);
  return has ? `${viewOf(of, context)}.${propertyName(member.name)}` : undefined;
}

/** The view or the cell at `location`. It is never null. */
export function viewOf(location: Location, context: Context, isChecked = true): string {
  const { file } = context;
  switch (location.kind) {
    case 'variable':
      return context.nameOf(location.variable);
    case 'target':
      return followed(printExpression(location.pointer, context));
    case 'result':
      return within(Level.primary, printExpression(location.value, context));
    case 'member': {
      const accessor = location.type.kind === 'struct' && accessorOf(location, context);
      return (
        accessor ||
        call(
          file.c('at'),
          file.classOf(location.type),
          viewOf(location.of, context),
          location.member.offset,
        )
      );
    }
    case 'element': {
      const { of } = location;
      const index = (): Code => printExpression(location.index, context);
      const accessor = isChecked && accessorOf(of, context);
      if (accessor) return call(accessor, index());
      const [owner, offset] = of.kind === 'member' ? [of.of, of.member.offset] : [of, 0];
      return elementAt(
        viewOf(owner, context),
        offset,
        of.type as ArrayType,
        index(),
        file,
        isChecked,
      );
    }
  }
}

export function printLoad(location: Location, context: Context): Code {
  if (location.type.kind === 'struct') return primary(viewOf(location, context), true);
  if (location.kind === 'variable' && context.storageOf(location.variable) === 'register') {
    return primary(context.nameOf(location.variable), context.isPresent(location.variable));
  }
  if (location.kind !== 'member') return primary(`${viewOf(location, context)}.value`);
  const accessor = accessorOf(location, context);
  if (accessor) return primary(accessor, (location.of.type as StructType).isRuntime);
  return readMember(viewOf(location.of, context), location.member, context.file);
}

/** A plain `null` would narrow a variable, or a member, to null for good. */
export function printStored(value: Expression, context: Context): string {
  const { text } = printExpression(value, context);
  return text === 'null' ? `null as ${context.file.typeOf(value.type)}` : text;
}

/** An expression that stores `value`. */
export function printStore(to: Location, value: string, context: Context): string {
  const { file } = context;
  if (to.type.kind === 'struct')
    return call(file.c('copy'), viewOf(to, context), value, sizeOf(to.type));
  const isPlain = to.kind !== 'member' || file.hasAccessor(to.of.type as StructType, to.member);
  if (isPlain) return `${printLoad(to, context).text} = ${value}`;
  return writeMember(viewOf(to.of, context), to.member, value, file);
}
