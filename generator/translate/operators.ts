// C's operators, with its 32-bit signed and unsigned arithmetic. Signed overflow wraps.
import { unsupported, type Place } from '../syntax/ast.js';
import { BOOL, describeType, INT, isViewPointer, UNSIGNED, type IntType } from './types.js';
import { condition, convert, Level, primary, within, wrap, type Value } from './value.js';

const FOLD: Record<string, (a: number, b: number, signed: boolean) => number | boolean> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': Math.imul,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b, signed) => (signed ? a >> b : a >>> b),
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
};

export function commonType(...values: Value[]): IntType {
  const isUnsigned = ({ type }: Value): boolean =>
    type.kind === 'int' && type.bits === 32 && !type.signed;
  return values.some(isUnsigned) ? UNSIGNED : INT;
}

export function negate(value: Value, at: Place): Value {
  const test = condition(value, at);
  if (test.constant !== undefined)
    return primary(String(!test.constant), BOOL, { constant: Number(!test.constant) });
  if (value.type.kind !== 'bool')
    return { ...test, code: test.code.replace(/!==(?= \w+$)/, '===') };
  return { code: `!${within(Level.unary, test)}`, type: BOOL, level: Level.unary };
}

export function unary(operator: string, operand: Value, at: Place): Value {
  const type = commonType(operand);
  const value = convert(operand, type, at);
  if (operator === '+') return value;
  const { constant: n } = value;
  const constant = n === undefined ? undefined : operator === '-' ? -n : ~n;
  const result = {
    code: `${operator}${within(Level.primary, value)}`,
    type,
    level: Level.unary,
    constant,
  };
  return operator === '~' && type.signed ? result : wrap(result, type);
}

function comparePointers(operator: string, left: Value, right: Value, at: Place): Value {
  if (operator !== '==' && operator !== '!=') {
    throw unsupported(`the operator ${operator} on a ${describeType(left.type)}`, at);
  }
  const other = right.constant === 0 ? left : left.constant === 0 ? right : undefined;
  if (other) return operator === '==' ? negate(other, at) : condition(other, at);
  if (!isViewPointer(left.type) || !isViewPointer(right.type)) {
    const code = `${within(Level.sum, left)} ${operator}= ${within(Level.sum, convert(right, left.type, at))}`;
    return { code, type: BOOL, level: Level.compare };
  }
  const equal = primary(
    `same(${within(Level.assign, left)}, ${within(Level.assign, right)})`,
    BOOL,
  );
  return operator === '==' ? equal : negate(equal, at);
}

/** Compares two integers of one type, in a way that TypeScript's parser and checker accept. */
function compare(operator: string, a: Value, b: Value): Value {
  const isEquality = /^[=!]/.test(operator);
  // It refuses to compare `c ? 1 : 0` with 7, or a function's `0 | 1` with 2.
  const side = (own: Value, { constant = 0 }: Value): string => {
    const isNarrow = own.level <= Level.assign || (own.code.endsWith(')') && constant >>> 1 !== 0);
    return isEquality && isNarrow
      ? `(${within(Level.sum, own)} as number)`
      : within(Level.sum, own);
  };
  const [x, y] = [side(a, b), side(b, a)];
  // It takes `x < (y > (z` for the start of a generic call. C fixes no order for the two sides.
  const isAmbiguous = operator === '<' && y.includes('>');
  const code = isAmbiguous ? `${y} > ${x}` : `${x} ${operator}${isEquality ? '=' : ''} ${y}`;
  return { code, type: BOOL, level: Level.compare };
}

function logical(operator: string, left: Value, right: Value, at: Place): Value {
  const level = operator === '&&' ? Level.and : Level.or;
  // `a || b && c` is written with its parentheses.
  const side = (value: Value): string => {
    const test = condition(value, at);
    return test.level === level ? test.code : within(Level.bits, test);
  };
  return { code: `${side(left)} ${operator} ${side(right)}`, type: BOOL, level };
}

export function binary(operator: string, left: Value, right: Value, at: Place): Value {
  if (operator === '&&' || operator === '||') return logical(operator, left, right, at);
  if (operator === ',') {
    // TypeScript rejects a left side that plainly has no effect.
    const first = /^[\w$.!]+\(|^[\w$.!]+ = /.test(left.code)
      ? left.code
      : `void ${within(Level.unary, left)}`;
    return { code: `${first}, ${right.code}`, type: right.type, level: Level.comma };
  }
  if (left.type.kind === 'pointer') return comparePointers(operator, left, right, at);
  if (right.type.kind === 'pointer') return comparePointers(operator, right, left, at);

  if (/^[=!]=$/.test(operator) && left.constant !== undefined && right.constant === undefined) {
    return binary(operator, right, left, at);
  }
  const isShift = operator === '<<' || operator === '>>';
  const type = isShift ? commonType(left) : commonType(left, right);
  const [a, b] = [convert(left, type, at), convert(right, isShift ? INT : type, at)];
  const folded =
    a.constant === undefined || b.constant === undefined
      ? undefined
      : FOLD[operator]!(a.constant, b.constant, type.signed);
  const constant = folded === undefined ? undefined : Number(folded);
  if (/^(?:[<>]=?|[=!]=)$/.test(operator)) {
    if (folded !== undefined) return primary(String(folded), BOOL, { constant });
    return compare(operator, a, b);
  }
  if (operator === '*') {
    const product = primary(
      `Math.imul(${within(Level.assign, a)}, ${within(Level.assign, b)})`,
      type,
      { constant },
    );
    return type.signed ? product : wrap(product, type);
  }
  const symbol = operator === '>>' && !type.signed ? '>>>' : operator;
  const code = `${within(Level.unary, a)} ${symbol} ${within(Level.unary, b)}`;
  const result = { code, type, level: Level.bits, constant };
  const staysInRange = symbol === '>>>' || (type.signed && !'+-/%'.includes(operator));
  return staysInRange ? result : wrap(result, type);
}
