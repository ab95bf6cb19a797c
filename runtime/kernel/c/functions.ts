// Function pointers in memory. A function cannot be shared, so memory holds a number for it, and
// each thread has a table from numbers to its own functions.
import { current } from '../thread.js';
import { cellType, type CellType } from './cell.js';

type Callable = (...args: never[]) => unknown;

/** Smaller numbers are indices into a WebAssembly module's table. */
const NAMED = 0x80000000;
const UNNAMED = 0xc0000000;
const UNNAMED_PER_THREAD = 1 << 20;

const functions = /* @__PURE__ */ new Map<number, Callable>();
const numbers = /* @__PURE__ */ new WeakMap<Callable, number>();
const names = /* @__PURE__ */ new Map<number, string>();
let unnamed = 0;

function bind(number: number, fn: Callable): number {
  functions.set(number, fn);
  numbers.set(fn, number);
  return number;
}

/** FNV-1a, which every thread computes alike. */
function numberForName(name: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < name.length; at++) hash = Math.imul(hash ^ name.charCodeAt(at), 0x01000193);
  const number = NAMED + (hash >>> 2);
  const other = names.get(number) ?? name;
  if (other !== name) throw new Error(`"${name}" and "${other}" get one number; rename one`);
  names.set(number, name);
  return number;
}

/**
 * Says that `fn` is this thread's function for `key`: a name that every thread uses for it, or the
 * index of the same function in a WebAssembly module's table. Returns `fn`.
 */
export function registerFunction<F extends Callable>(key: string | number, fn: F): F {
  if (typeof fn !== 'function') throw new TypeError('registerFunction needs a key and a function');
  if (typeof key !== 'string' && !(Number.isInteger(key) && key > 0 && key < NAMED)) {
    throw new RangeError(`registerFunction needs a name or a table index above 0, not ${key}`);
  }
  bind(typeof key === 'string' ? numberForName(key) : key, fn);
  return fn;
}

function numberOf(fn: Callable): number {
  const known = numbers.get(fn);
  if (known !== undefined) return known;
  if (typeof fn !== 'function') throw new TypeError('a function pointer takes a function or null');
  if (unnamed === UNNAMED_PER_THREAD) {
    throw new RangeError('too many different functions were stored; store one function again');
  }
  return bind(UNNAMED + (current.thread.id % 1024) * UNNAMED_PER_THREAD + unnamed++, fn);
}

/** A number that this thread has no function for can still be copied and compared. */
function functionOf(number: number): Callable {
  if (!functions.has(number)) {
    const cause =
      number >= UNNAMED
        ? 'another thread stored it without a name; give it one in every thread'
        : number >= NAMED
          ? 'this thread has no function of its name; give it one'
          : `it is entry ${number} of a WebAssembly table; give that number a function`;
    const missing = (): never => {
      throw new TypeError(`a stored function cannot be called: ${cause} with registerFunction`);
    };
    bind(number, missing);
  }
  return functions.get(number)!;
}

/** For a function and for each cast of it: all of them, by their C types. */
const casts = /* @__PURE__ */ new WeakMap<Callable, Map<string, Callable>>();

/** C's cast of a function. Each is made once, so that casts compare equal and take one number. */
export function castFunction<F extends Callable, G extends Callable>(
  fn: F | null,
  from: string,
  to: string,
  adapt: (fn: F) => G,
): G | null {
  if (fn === null) return null;
  const all = casts.get(fn) ?? new Map<string, Callable>([[from, fn]]);
  if (!all.has(to)) {
    all.set(to, adapt(fn));
    casts.set(fn, all).set(all.get(to)!, all);
  }
  return all.get(to) as G;
}

let type: CellType<Callable | null> | undefined;

/** The class of the cells that hold a pointer to a function. */
export function functionPointer<F extends Callable>(): CellType<F | null> {
  type ??= cellType<Callable | null>('FunctionPointer', {
    size: 4,
    encode: (fn) => (fn === null ? 0 : numberOf(fn) | 0),
    decode: (bits: number) => (bits === 0 ? null : functionOf(bits >>> 0)),
  });
  return type as CellType<F | null>;
}
