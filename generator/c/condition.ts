// The condition of an `#if`, in the 64-bit arithmetic that C prescribes.
import { Untranslatable, type Expression } from './ast.js';
import { Cursor } from './cursor.js';
import { Expander, streamOf, type Expansion } from './expand.js';
import { characterValue } from './literals.js';
import { parseExpression } from './parse-expression.js';
import { placeOf, spell, tokenAt, type Token } from './tokens.js';

/** C's binary operators on integers, before the result is brought into its type's range. */
export const OPERATIONS: Record<string, (a: bigint, b: bigint) => bigint | boolean> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << (b & 63n),
  '>>': (a, b) => a >> (b & 63n),
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
};

interface Value {
  value: bigint;
  isUnsigned: boolean;
}

function valueOf(value: bigint | boolean, isUnsigned = false): Value {
  if (typeof value === 'boolean') return { value: BigInt(value), isUnsigned: false };
  return { value: isUnsigned ? BigInt.asUintN(64, value) : BigInt.asIntN(64, value), isUnsigned };
}

/** `counts` is false in an operand that C does not evaluate. */
function evaluate(node: Expression, counts: boolean): Value {
  switch (node.kind) {
    case 'number':
      return valueOf(node.value, node.suffix.includes('u') || node.value >= 2n ** 63n);
    case 'character':
      return valueOf(characterValue(node.value));
    case 'unary': {
      const { value, isUnsigned } = evaluate(node.operand, counts);
      const result = { '!': value === 0n, '-': -value, '~': ~value, '+': value }[node.operator];
      if (result === undefined) break;
      return valueOf(result, isUnsigned);
    }
    case 'conditional': {
      const holds = evaluate(node.test, counts).value !== 0n;
      const then = evaluate(node.then ?? node.test, counts && holds);
      const otherwise = evaluate(node.otherwise, counts && !holds);
      return valueOf((holds ? then : otherwise).value, then.isUnsigned || otherwise.isUnsigned);
    }
    case 'binary': {
      const { operator } = node;
      const left = evaluate(node.left, counts);
      const isSettled = operator === (left.value === 0n ? '&&' : '||');
      const right = evaluate(node.right, counts && !isSettled);
      if (operator === ',') return right;
      if (!OPERATIONS[operator]) return valueOf((isSettled ? left : right).value !== 0n);
      if ('/%'.includes(operator) && right.value === 0n) {
        if (counts) throw new Untranslatable('it divides by zero', node.at);
        return right;
      }
      const isUnsigned = left.isUnsigned || (right.isUnsigned && !/<<|>>/.test(operator));
      const [a, b] = [left, right].map(({ value }) => valueOf(value, isUnsigned).value);
      return valueOf(OPERATIONS[operator](a!, b!), isUnsigned);
    }
  }
  throw new Untranslatable('it is no integer expression', node.at);
}

/** The questions that a condition can put to the compiler, such as `defined` and `__has_include`. */
export type Query = (name: string, argument: string) => boolean;

export const isQuery = (name: string): boolean =>
  /^__has_(?:include|include_next|builtin|attribute|c_attribute|feature|extension|warning)$/.test(
    name,
  );

/** Throws `Untranslatable` if the condition is not valid. */
export function holds(tokens: Token[], at: Token, expansion: Expansion, query: Query): boolean {
  const expander = new Expander(expansion, streamOf(tokens, at));
  const operand = (): string => {
    const parts = [expander.raw()];
    if (parts[0]!.text !== '(') return parts[0]!.text;
    while (![')', ''].includes(parts.at(-1)!.text)) parts.push(expander.raw());
    return spell(parts.slice(1, -1));
  };
  const plain: Token[] = [];
  let unknown: Token | undefined;
  for (let token; (token = expander.next()).kind !== 'end';) {
    const { kind, text } = token;
    if (text === '(' && unknown) {
      throw new Untranslatable(`the macro ${unknown.text} is not defined`, placeOf(unknown));
    }
    unknown = undefined;
    let answer = false;
    if (text === 'defined' || isQuery(text)) answer = query(text, operand());
    else if (kind === 'name') unknown = token;
    plain.push(kind === 'name' ? tokenAt(token, 'number', answer ? '1' : '0') : token);
  }
  const cursor = new Cursor([...plain, tokenAt(at, 'end', '')]);
  const condition = parseExpression(cursor);
  if (!cursor.isAtEnd) throw cursor.unexpected();
  return evaluate(condition, true).value !== 0n;
}
