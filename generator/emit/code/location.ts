// Reading, writing and pointing to C's lvalues.
import type { Expression, Location } from '../../ir/expression.js';
import { sizeOf, type Member } from '../../ir/layout.js';
import { propertyName } from '../../ir/names.js';
import { pointedFunction, type ArrayType, type StructType } from '../../ir/type.js';
import { call, followed, Level, primary, within, type Code } from './code.js';
import type { Context } from './context.js';
import { printExpression } from './expression.js';
import type { CodeFile } from './file.js';

/** In an example an unmarked access is plain, so that a data race shows. A module's never is. */
export function accessOf(
  name: 'copy' | 'fill' | 'compare' | 'loadBits' | 'storeBits',
  file: CodeFile,
  isPlain = file.isExample,
): string {
  return isPlain ? `${file.c('plain')}.${name}` : file.c(name);
}

function cellOf(owner: string, { type, offset }: Member, file: CodeFile): string {
  return call(file.c('at'), file.classOf(type), owner, offset);
}

/** The value of a member of `owner`, without the help of an accessor. */
export function readMember(
  owner: string,
  member: Member,
  file: CodeFile,
  isPlain = file.isExample,
): Code {
  const { type, offset, bits } = member;
  if (bits) {
    const isSigned = type.kind === 'int' && type.signed;
    const value = call(
      accessOf('loadBits', file, isPlain),
      owner,
      bits.first,
      bits.width,
      ...(isSigned ? ['true'] : []),
    );
    if (type.kind === 'bool') return { text: `${value} !== 0n`, level: Level.compare };
    return primary(sizeOf(type) > 4 ? value : call('Number', value));
  }
  if (isPlain) return primary(call(`${file.c('plain')}.get`, cellOf(owner, member, file)));
  if (type.kind !== 'pointer' || pointedFunction(type))
    return primary(call(`${file.classOf(type)}.load`, owner, offset));
  return primary(call(file.runtime('loadPointer'), owner, offset, file.classOf(type.to)));
}

export function writeMember(
  owner: string,
  member: Member,
  value: string,
  file: CodeFile,
  isPlain = file.isExample,
): string {
  const { type, offset, bits } = member;
  if (bits) {
    return call(
      accessOf('storeBits', file, isPlain),
      owner,
      bits.first,
      bits.width,
      sizeOf(type) > 4 ? value : call('BigInt', value),
    );
  }
  if (isPlain) return call(`${file.c('plain')}.set`, cellOf(owner, member, file), value);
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
        viewOf(owner, context, isChecked || of.kind !== 'element'),
        offset,
        of.type as ArrayType,
        index(),
        file,
        isChecked,
      );
    }
  }
}

/** Whether the access is plain, and the reference that makes it, if an assignment can use one. */
function referenceTo(
  location: Location,
  context: Context,
  isMarked: boolean,
): { isPlain: boolean; reference?: string } {
  const { file } = context;
  const isPlain = file.isExample && !isMarked;
  if (location.kind === 'member') {
    const struct = location.of.type as StructType;
    // The accessors of an example's classes are plain, and those of the module's are atomic.
    const fits =
      struct.isRuntime || isPlain === (file.isExample && !file.api.structs.includes(struct));
    return { isPlain, reference: fits ? accessorOf(location, context) : undefined };
  }
  const storage = location.kind === 'variable' ? context.storageOf(location.variable) : 'memory';
  if (isPlain && storage === 'memory') return { isPlain };
  return {
    isPlain,
    reference: `${viewOf(location, context)}${storage === 'register' ? '' : '.value'}`,
  };
}

export function printLoad(location: Location, context: Context, isMarked = false): Code {
  const { file } = context;
  if (location.type.kind === 'struct') return primary(viewOf(location, context), true);
  if (location.kind === 'variable' && context.storageOf(location.variable) === 'register') {
    return primary(context.nameOf(location.variable), context.isPresent(location.variable));
  }
  const { isPlain, reference } = referenceTo(location, context, isMarked);
  if (location.kind !== 'member')
    return primary(reference ?? call(`${file.c('plain')}.get`, viewOf(location, context)));
  if (reference) return primary(reference, (location.of.type as StructType).isRuntime);
  return readMember(viewOf(location.of, context), location.member, file, isPlain);
}

/** A plain `null` would narrow a variable, or a member, to null for good. */
export function printStored(value: Expression, context: Context): string {
  const { text } = printExpression(value, context);
  return text === 'null' ? `null as ${context.file.typeOf(value.type)}` : text;
}

/** An expression that stores `value`. */
export function printStore(
  to: Location,
  value: string,
  context: Context,
  isMarked = false,
): string {
  const { file } = context;
  if (to.type.kind === 'struct')
    return call(accessOf('copy', file), viewOf(to, context), value, sizeOf(to.type));
  const { isPlain, reference } = referenceTo(to, context, isMarked);
  if (reference) return `${reference} = ${value}`;
  if (to.kind !== 'member') return call(`${file.c('plain')}.set`, viewOf(to, context), value);
  return writeMember(viewOf(to.of, context), to.member, value, file, isPlain);
}
