import { valueOf, type Expression, type ExpressionOf } from '../../ir/expression.js';
import { quote } from '../../ir/names.js';
import { isViewPointer, pointedFunction, pointedStruct, sameType } from '../../ir/type.js';
import type { IntType, PointerType } from '../../ir/type.js';
import { printAtomic } from './atomic.js';
import { call, followed, Level, primary, within, type Code } from './code.js';
import type { Context } from './context.js';
import { convertCode } from './conversion.js';
import { printClosure } from './function.js';
import { arithmetic, integerLiteral, negation } from './integer.js';
import { accessOf, printLoad, viewOf } from './location.js';

function printConstant(node: ExpressionOf<'constant'>, { file }: Context): Code {
  const { type, value } = node;
  if (type.kind === 'int') return integerLiteral(node, file);
  if (type.kind !== 'pointer')
    return primary(type.kind === 'bool' ? String(value !== 0n) : 'undefined');
  return primary(
    value === 0n
      ? 'null'
      : call(file.c('pointerAt'), file.classOf(type.to), `0x${value.toString(16)}`),
  );
}

function comparePointers(
  { operator, left, right }: ExpressionOf<'binary'>,
  context: Context,
): Code {
  const { file } = context;
  const [a, b] = [printExpression(left, context), printExpression(right, context)];
  // TypeScript would take a member that was null to be null still, after a call that changes it.
  const isVariable =
    left.kind !== 'load' ||
    (left.from.kind === 'variable' &&
      context.storageOf(left.from.variable) === 'register' &&
      !context.retested.has(left.from.variable));
  const isFunction = pointedFunction(left.type);
  if (isFunction || (valueOf(right) === 0n && isVariable)) {
    const isLoose = isFunction && (!isVariable || !sameType(left.type, right.type));
    const operand = isLoose ? `(${within(Level.sum, a)} as unknown)` : within(Level.sum, a);
    return { text: `${operand} ${operator}= ${within(Level.sum, b)}`, level: Level.compare };
  }
  const areViews = isViewPointer(left.type) && isViewPointer(right.type);
  const equal = call(areViews ? file.runtime('same') : file.c('equal'), a, b);
  return operator === '==' ? primary(equal) : { text: `!${equal}`, level: Level.unary };
}

/** Whether TypeScript may know which few numbers this is, and so refuse to compare it with another. */
export function hasLiteralType(node: Expression, other?: bigint): boolean {
  if (node.kind === 'convert')
    return node.operand.type.kind === 'bool' || hasLiteralType(node.operand, other);
  const mayBeFlag = node.kind === 'call' && other !== 0n && other !== 1n;
  return (
    node.kind === 'conditional' || mayBeFlag || (node.kind === 'constant' && other === undefined)
  );
}

function compareIntegers(
  { operator, left, right }: ExpressionOf<'binary'>,
  context: Context,
): Code {
  const [a, b] = [printExpression(left, context), printExpression(right, context)];
  if (operator === '==' || operator === '!=') {
    const type = context.file.typeOf(left.type);
    const side = (node: Expression, own: Code, other: Expression, { text }: Code): string =>
      node.kind === 'constant' && own.text.match(/^-?\d/)
        ? own.text
        : context.comparable(
            own,
            text,
            type,
            node.kind !== 'constant' && hasLiteralType(node, valueOf(other)),
          );
    return {
      text: `${side(left, a, right, b)} ${operator}= ${side(right, b, left, a)}`,
      level: Level.compare,
    };
  }
  const [x, y] = [within(Level.sum, a), within(Level.sum, b)];
  // TypeScript takes `x < (y > (z` for the start of a generic call.
  const isAmbiguous = operator === '<' && y.includes('>');
  return isAmbiguous
    ? { text: `!(${x} >= ${y})`, level: Level.unary }
    : { text: `${x} ${operator} ${y}`, level: Level.compare };
}

function printBinary(node: ExpressionOf<'binary'>, context: Context): Code {
  const { operator, left, right, type } = node;
  if (left.type.kind === 'pointer') return comparePointers(node, context);
  if (left.type.kind === 'int' && type.kind === 'bool') return compareIntegers(node, context);
  const [a, b] = [printExpression(left, context), printExpression(right, context)];
  if (type.kind === 'int') return arithmetic(operator, a, b, valueOf(right), type, context.file);
  const level = operator === '&&' ? Level.and : Level.or;
  // `a || b && c` is written with its parentheses.
  const side = (code: Code): string =>
    code.level === level ? code.text : within(Level.bits, code);
  return { text: `${side(a)} ${operator} ${side(b)}`, level };
}

function printArgument(arg: Expression, isNullable: boolean, context: Context): string {
  const code = printExpression(arg, context);
  // TypeScript takes `a < b, c > (d)` for a generic call.
  if (code.text.includes(' < ') && arg.kind !== 'closure') return within(Level.primary, code);
  return arg.type.kind === 'pointer' && !isNullable && !code.isPresent ? followed(code) : code.text;
}

function printCall({ target, args }: ExpressionOf<'call'>, context: Context): Code {
  const callee = target.kind === 'function' ? target.callee : undefined;
  const name = followed(printExpression(target, context));
  const list = args.map((arg, index) =>
    printArgument(
      arg,
      callee?.nullable[index] ?? !(pointedStruct(arg.type) || pointedFunction(arg.type)),
      context,
    ),
  );
  const passesMemory = callee && context.memory && context.file.api.takingMemory.has(callee);
  return primary(call(name, ...list, ...(passesMemory ? [context.memory!] : [])));
}

function printSupport({ owner, name, args }: ExpressionOf<'support'>, context: Context): Code {
  const { file } = context;
  const qualified =
    owner === 'C'
      ? name === 'copy' || name === 'fill' || name === 'compare'
        ? accessOf(name, file)
        : file.c(name as never)
      : owner === 'runtime'
        ? file.runtime(name)
        : `kernel.${name}`;
  if (!args) return primary(name === 'statics' ? name : qualified, true);
  return primary(
    call(qualified, ...args.map((arg) => printArgument(arg, true, context))),
    name === 'allocate',
  );
}

function printContainer(
  { pointer, struct, path }: ExpressionOf<'container'>,
  context: Context,
): Code {
  const { file } = context;
  const member = printExpression(pointer, context);
  const rest = [file.classOf(struct), quote(path.join('.'))];
  const isView = isViewPointer(pointer.type) && (member.isPresent || file.isExample);
  return primary(
    isView
      ? call(file.runtime('container_of'), followed(member), ...rest)
      : call(file.c('containerOf'), member, ...rest),
    true,
  );
}

export function printExpression(node: Expression, context: Context): Code {
  const { file } = context;
  const print = (inner: Expression): Code => printExpression(inner, context);
  switch (node.kind) {
    case 'constant':
      return printConstant(node, context);
    case 'text':
      return primary(call(file.c('literal'), quote(node.bytes)), true);
    case 'load':
      return printLoad(node.from, context, node.isMarked);
    case 'address':
      // C may point just past an array's end. An example that does so is not told from one that overruns it.
      return primary(viewOf(node.of, context, file.isExample), true);
    case 'function':
      return primary(file.nameOf(node.callee), true);
    case 'unary':
      if (node.operator !== '!')
        return negation(node.operator, print(node.operand), node.type as IntType);
      return { text: `!${within(Level.unary, print(node.operand))}`, level: Level.unary };
    case 'binary':
      return printBinary(node, context);
    case 'conditional': {
      const [test, then, otherwise] = [node.test, node.then, node.otherwise].map(print) as [
        Code,
        Code,
        Code,
      ];
      const text = `${within(Level.or, test)} ? ${within(Level.or, then)} : ${otherwise.text}`;
      return { text, level: Level.assign };
    }
    case 'convert':
      return convertCode(print(node.operand), node.operand.type, node.type, context);
    case 'offset':
      return primary(
        call(
          file.c('offset'),
          file.classOf((node.type as PointerType).to),
          print(node.pointer),
          print(node.bytes),
        ),
        true,
      );
    case 'container':
      return printContainer(node, context);
    case 'call':
      return printCall(node, context);
    case 'atomic':
      return printAtomic(node, context);
    case 'support':
      return printSupport(node, context);
    case 'label':
      return primary(quote(node.text));
    case 'class':
      return primary(file.classOf(node.of));
    case 'closure':
      return { text: printClosure(node.body, context), level: Level.assign };
    case 'present':
      return node.type.kind === 'pointer'
        ? primary(followed(print(node.operand)), true)
        : print(node.operand);
  }
}
