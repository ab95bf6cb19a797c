// The methods of typed arrays, carried out on a stand-in.
import { observed, windowOf } from './arrays.js';
import type { Elements } from './elements.js';
import type { Window } from './window.js';

export type Method = (...args: never[]) => unknown;

/** Array's versions of these read each element when the typed array's would, and no others. */
const LAZY = new Set<string | symbol>([
  ...'at every some find findIndex findLast findLastIndex forEach reduce reduceRight'.split(' '),
  ...'includes indexOf lastIndexOf keys values entries'.split(' '),
  Symbol.iterator,
]);

/** The methods that need not read the whole array, or that show it to a callback. */
function partialMethods(window: Window, self: Elements): Record<string | symbol, Method> {
  const collecting =
    (method: Method) =>
    (...args: never[]) =>
      new window.format.type(Reflect.apply(method, self, args));
  return {
    subarray: (start?: number, end?: number) => observed(window.part(start, end)),
    slice: (start?: number, end?: number) => window.part(start, end).copy(),
    map: collecting(Array.prototype.map),
    filter: collecting(Array.prototype.filter),
    set: (values: ArrayLike<unknown>, offset?: number) =>
      window.paste(windowOf(values)?.copy() ?? values, offset),
    fill(value: unknown, start?: number, end?: number) {
      const part = window.part(start, end);
      for (let element = 0; element < part.length; element++) part.store(element, value);
      return self;
    },
    copyWithin(target: number, start?: number, end?: number) {
      const into = window.part(target);
      into.paste(window.part(start, end).part(0, into.length).copy());
      return self;
    },
  };
}

export function methodOf(
  window: Window,
  self: Elements,
  key: string | symbol,
  real: Method,
): Method {
  if (LAZY.has(key)) return Reflect.get(Array.prototype, key);
  const partial = partialMethods(window, self);
  if (Object.hasOwn(partial, key)) return partial[key]!;
  return (...args) => {
    const copy = window.copy();
    const result = Reflect.apply(real, copy, args);
    if (result !== copy) return result;
    // `sort` and `reverse` work in place.
    window.paste(copy);
    return self;
  };
}
