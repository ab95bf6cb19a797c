// C's integer arithmetic. Up to 32 bits an integer is a number, and beyond that a bigint.
import type { ExpressionOf } from '../../ir/expression.js';
import type { IntType } from '../../ir/type.js';
import { call, Level, primary, within, type Code } from './code.js';
import type { CodeFile } from './file.js';

export function integerLiteral(node: ExpressionOf<'constant'>, file: CodeFile): Code {
  const { value, isHex, spelling, type } = node;
  const suffix = (type as IntType).bits > 32 ? 'n' : '';
  const literal = (n: bigint): string =>
    (isHex && n > 9n ? `0x${n.toString(16)}` : String(n)) + suffix;
  const isNegated = spelling?.startsWith('-');
  const name = file.numberName(
    { ...node, spelling: spelling?.replace('-', '') },
    literal(isNegated ? -value : value),
  );
  const text = name ? `${isNegated ? '-' : ''}${name}` : literal(value);
  return { text, level: text.startsWith('-') ? Level.unary : Level.primary };
}

/** Brings an integer, which is a bigint if and only if `type` is one, into the range of `type`. */
export function wrap(code: Code, { bits, signed }: IntType): Code {
  if (bits > 32) return primary(call(`BigInt.as${signed ? 'Int' : 'Uint'}N`, bits, code));
  const inner = within(Level.unary, code);
  const spare = 32 - bits;
  const narrow = signed
    ? `(${inner} << ${spare}) >> ${spare}`
    : `${inner} & 0x${(2 ** bits - 1).toString(16)}`;
  return { text: spare === 0 ? `${inner} ${signed ? '|' : '>>>'} 0` : narrow, level: Level.bits };
}

export function convertInteger(code: Code, from: IntType, to: IntType): Code {
  const fits = from.signed === to.signed ? from.bits <= to.bits : to.signed && from.bits < to.bits;
  if (from.bits > 32 && to.bits <= 32) {
    return primary(call('Number', call(`BigInt.as${to.signed ? 'Int' : 'Uint'}N`, to.bits, code)));
  }
  const same = from.bits <= 32 && to.bits > 32 ? primary(call('BigInt', code)) : code;
  return fits ? same : wrap(same, to);
}

export function negation(operator: '-' | '~', operand: Code, type: IntType): Code {
  const result = { text: `${operator}${within(Level.primary, operand)}`, level: Level.unary };
  return operator === '~' && type.signed ? result : wrap(result, type);
}

/** `known` is the right operand's value, if it is a constant. */
export function arithmetic(
  operator: string,
  a: Code,
  b: Code,
  known: bigint | undefined,
  type: IntType,
  file: CodeFile,
): Code {
  const isWide = type.bits > 32;
  if (operator === '*' && !isWide) {
    const product = primary(call('Math.imul', a, b));
    return type.signed ? product : wrap(product, type);
  }
  let right = within(Level.unary, b);
  // As in WebAssembly, a shift's count is taken modulo the width.
  const isInRange = known !== undefined && known >= 0n && known < type.bits;
  if (isWide && /<<|>>/.test(operator) && !isInRange) right = `(${right} & ${type.bits - 1}n)`;
  if (!isWide && '/%'.includes(operator) && known === undefined) right = call(file.c('divisor'), b);
  const symbol = operator === '>>' && !type.signed && !isWide ? '>>>' : operator;
  const result = { text: `${within(Level.unary, a)} ${symbol} ${right}`, level: Level.bits };
  const staysInRange = isWide
    ? /^(?:[&|^%]|>>)$/.test(operator)
    : symbol === '>>>' || (type.signed && !'+-/%'.includes(operator));
  return staysInRange ? result : wrap(result, type);
}
