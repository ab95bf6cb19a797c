import { quote } from '../../kernel/options.js';

/** What to store for a `next` that is not of the field's own type. It throws if there is nothing. */
export type Convert<T> = (next: unknown, name: string) => T;

function refuseValue(name: string, needed: string, next: unknown): never {
  const shown =
    typeof next === 'string'
      ? quote(next)
      : Object(next) === next
        ? `this ${typeof next}`
        : `the ${typeof next} ${String(next)}`;
  throw new TypeError(`${name} needs ${needed}, not ${next === undefined ? next : shown}`);
}

export function toNumber(next: unknown, name: string): number {
  const number = typeof next === 'bigint' || typeof next === 'symbol' ? NaN : Number(next);
  return Number.isNaN(number) ? refuseValue(name, 'a number', next) : number;
}

/** Only a float can hold NaN, and only when it is given as such. */
export function toFloat(next: unknown, name: string): number {
  return typeof next === 'number' ? next : toNumber(next, name);
}

export function toBigInt(next: unknown, name: string): bigint {
  try {
    return BigInt.asIntN(64, next as bigint);
  } catch {
    return refuseValue(name, 'a bigint', next);
  }
}
