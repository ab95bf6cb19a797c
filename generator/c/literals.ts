// The values of C's number, character and string literals.
import type { Expression, Place } from './ast.js';

const ESCAPES: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };

const utf8 = (text: string): string => Buffer.from(text).toString('latin1');

/** The bytes between a literal's quotes, as one character each. */
export function bytesOf(literal: string): string {
  const inner = utf8(literal.replace(/^\w*["']|["']$/g, ''));
  return inner.replace(
    /\\(?:([0-7]{1,3})|x([\da-fA-F]+)|(?:u([\da-fA-F]{4})|U000([\da-fA-F]{5}))|([^]))/g,
    (_, octal?: string, hex?: string, short?: string, long?: string, char: string = '') => {
      if (short ?? long) return utf8(String.fromCodePoint(parseInt((short ?? long)!, 16)));
      if (char === '\n') return '';
      const code = octal ? parseInt(octal, 8) : hex ? parseInt(hex.slice(-2), 16) : ESCAPES[char];
      return code === undefined ? char : String.fromCharCode(code & 0xff);
    },
  );
}

/** The text that a string literal's bytes spell. */
export function textOfBytes(bytes: string): string {
  return Buffer.from(bytes, 'latin1').toString();
}

/** One `char` is signed; several make an `int`, the first being the most significant. */
export function characterValue(bytes: string): bigint {
  const value = [...bytes].reduce((sum, char) => (sum << 8n) | BigInt(char.charCodeAt(0)), 0n);
  return BigInt.asIntN(bytes.length === 1 ? 8 : 32, value);
}

export function numberOf(text: string, at: Place): Expression {
  const plain = text.toLowerCase().replaceAll("'", '');
  const [, digits, suffix = ''] =
    /^(0x[\da-f]{1,40}|0b[01]{1,80}|0[0-7]{0,40}|[1-9]\d{0,40})(u?l{0,2}|ll?u)$/.exec(plain) ?? [];
  const value = digits && BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  if (typeof value === 'bigint' && value < 2n ** 64n) {
    return { kind: 'number', value, suffix, isDecimal: /^[1-9]/.test(digits!), at };
  }
  const what = /^0x.*p|^(?!0x).*[.e]/.test(plain)
    ? `floating point (${text})`
    : `the number ${text.slice(0, 40)}, which is no 64-bit integer,`;
  return { kind: 'unsupported', what, at };
}

export function integerAt(value: number, at: Place): Expression {
  return { kind: 'number', value: BigInt(value), suffix: '', isDecimal: true, at };
}
