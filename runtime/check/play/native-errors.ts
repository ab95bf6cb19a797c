// Native code does not take the checker's stand-ins for buffers and views. What it throws then says
// nothing about the program.
import { CheckError } from '../result.js';
import { isStandIn } from './arrays.js';

export function unfollowable(by: string): CheckError {
  return new CheckError(
    `the checker cannot follow shared memory into ${by}. Make views inside the scenario, with the ` +
      'global constructors, and give other native functions a private copy, such as Array.from(view)',
  );
}

/** How V8, SpiderMonkey, JavaScriptCore and Node word it. */
const REJECTIONS = [
  /(is not an?|should be an?|invalid array type for)[\w -]* (typed array|operation)/i,
  /(Array|ArrayBuffer|DataView|Buffer)\b.* called on incompatible|called on incompatible Proxy/,
  /(must be|expected|not an?|not of type|not instance of)\b.*\b(TypedArray|ArrayBuffer(View)?|Buffer|buffer source|a buffer$)/,
  /(could|can) not be cloned|Can only call .* on instances of/,
];

/** True if a stand-in lies in one value where a real view lies in the other. */
function pairsWithRealView(a: unknown, b: unknown, depth = 8): boolean {
  if (isStandIn(a) || isStandIn(b)) {
    return isStandIn(a) !== isStandIn(b) && [a, b].every(ArrayBuffer.isView);
  }
  if (depth === 0 || typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  return Object.entries(Object.getOwnPropertyDescriptors(a)).some(([key, { value }]) =>
    pairsWithRealView(value, Object.getOwnPropertyDescriptor(b, key)?.value, depth - 1),
  );
}

/** The error to end the check with, if `error` comes of a stand-in and not of the program. */
export function standInError(error: unknown): CheckError | undefined {
  const { name, message, code, operator, actual, expected } = Object(error);
  const isRejection =
    /^(Type|DataClone|TypeMismatch)Error$/.test(name) &&
    !/Received (?!an instance of)/.test(message) &&
    REJECTIONS.some((pattern) => pattern.test(message));
  if (isRejection) return unfollowable(`a native function, which said "${message}"`);
  const isComparison = code === 'ERR_ASSERTION' && /deep/i.test(operator);
  return isComparison && pairsWithRealView(actual, expected)
    ? unfollowable(`assert.${operator}`)
    : undefined;
}
