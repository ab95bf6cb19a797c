// Conversions between the TypeScript forms of C's scalar types.
import { quote } from '../../ir/names.js';
import {
  describeType,
  isViewPointer,
  pointedFunction,
  pointedStruct,
  sameType,
} from '../../ir/type.js';
import type { IntType, PointerType, Signature, Type } from '../../ir/type.js';
import { call, followed, Level, primary, within, type Code } from './code.js';
import type { Context } from './context.js';
import { convertInteger } from './integer.js';

/** Whether TypeScript takes a value of one type for one of the other, with nothing done to it. */
function isAssignable(from: Type, to: Type): boolean {
  const [given, wanted] = [from, to].map(pointedFunction);
  if (given && wanted) {
    const returns = wanted.returns.kind === 'void' || isAssignable(given.returns, wanted.returns);
    return (
      returns && given.params.every((type, index) => isAssignable(wanted.params[index]!, type))
    );
  }
  const target = pointedStruct(to);
  const isCounter =
    target?.isRuntime && target.view === 'Refcount' && pointedStruct(from)?.isBareCounter;
  return sameType(from, to) || !!isCounter || (isViewPointer(from) && isViewPointer(to) && !target);
}

/** A function that calls `code` with each argument as the class that it expects. */
function adapted(code: Code, from: Signature, to: Signature, context: Context): Code {
  const names = to.params.map((_, index) => `arg$${index}`);
  const args = names.map((name, index) => {
    const arg = convertCode(primary(name), to.params[index]!, from.params[index]!, context);
    return from.params[index]!.kind === 'pointer' ? followed(arg) : arg.text;
  });
  const result = primary(call('fn$', ...args));
  const body =
    to.returns.kind === 'void' ? result : convertCode(result, from.returns, to.returns, context);
  const params = names.map((name, index) => `${name}: ${context.file.typeOf(to.params[index]!)}`);
  const arrow = `(${params.join(', ')}) => ${body.text}`;
  const types = [from, to].map((type) => quote(describeType(type)));
  const text = call(context.file.c('castFunction'), code, ...types, `(fn$) => ${arrow}`);
  return code.isPresent ? primary(`${text}!`, true) : primary(text);
}

function convertPointer(code: Code, from: PointerType, to: PointerType, context: Context): Code {
  const { file } = context;
  if (isAssignable(from, to)) return code;
  if (from.to.kind === 'function') return adapted(code, from.to, to.to as Signature, context);
  const [a, b] = [from.to, to.to];
  const isSign = a.kind === 'int' && b.kind === 'int' && a.bits === b.bits && a.bits <= 32;
  const text = isSign
    ? call(file.c('withSign'), file.classOf(b), file.classOf(a), code)
    : call(file.runtime('cast'), file.classOf(b), code);
  return primary(text);
}

export function convertCode(code: Code, from: Type, to: Type, context: Context): Code {
  const { file, memory } = context;
  if (from.kind === 'pointer') {
    return to.kind === 'pointer'
      ? convertPointer(code, from, to, context)
      : primary(call(file.c('addressOf'), code));
  }
  if (to.kind === 'pointer') {
    return primary(
      call(file.c('pointerAt'), file.classOf(to.to), code, ...(memory ? [memory] : [])),
    );
  }
  if (to.kind !== 'int') return code;
  if (from.kind !== 'bool') return convertInteger(code, from as IntType, to);
  const suffix = to.bits > 32 ? 'n' : '';
  return { text: `${within(Level.or, code)} ? 1${suffix} : 0${suffix}`, level: Level.assign };
}
