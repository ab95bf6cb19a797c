// Stand-ins for typed arrays and DataViews over shared buffers, so that plain accesses are seen.
import { playing } from './actor.js';
import { FORMATS, type Elements } from './elements.js';
import { Window } from './window.js';

const windows = new WeakMap<object, Window>();

export function isShared(buffer: unknown): buffer is SharedArrayBuffer {
  return Object.prototype.toString.call(buffer) === '[object SharedArrayBuffer]';
}

/** The window behind a stand-in, or onto a real typed array over shared memory. */
export function windowOf(array: unknown): Window | undefined {
  const known = windows.get(array as object);
  if (known || !ArrayBuffer.isView(array) || !isShared(array.buffer)) return known;
  if (!('length' in array)) return undefined;
  const region = playing('a shared array').world.memory.regionOf(array.buffer);
  return new Window(region, array as Elements);
}

type Method = (...args: never[]) => unknown;

/** The methods that need not read the whole array. */
function partialMethods(window: Window, self: Elements): Record<string | symbol, Method> {
  return {
    subarray: (start?: number, end?: number) => observed(window.part(start, end)),
    slice: (start?: number, end?: number) => window.part(start, end).copy(),
    at: (element: number) => window.load(element < 0 ? element + window.length : element),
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

function methodOf(window: Window, self: Elements, key: string | symbol, real: Method): Method {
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

const elementOf = (key: string | symbol): number =>
  typeof key === 'string' && key.charCodeAt(0) <= 57 ? Number(key) : NaN;

export function observed(window: Window): Elements {
  const self: Elements = new Proxy(window.array, {
    get(array, key) {
      const element = elementOf(key);
      if (!Number.isNaN(element)) return window.load(element);
      const value = Reflect.get(array, key);
      if (typeof value !== 'function' || key === 'constructor') return value;
      return methodOf(window, self, key, value);
    },
    set(array, key, value) {
      const element = elementOf(key);
      if (Number.isNaN(element)) return Reflect.set(array, key, value);
      window.store(element, value);
      return true;
    },
  });
  windows.set(self, window);
  return self;
}

const RealDataView = DataView;

/** Goes byte by byte, since the accesses of a DataView may tear. */
export function observedDataView(view: DataView): DataView {
  const Bytes = FORMATS.get('Uint8Array')!.type;
  const bytes = windowOf(new Bytes(view.buffer, view.byteOffset, view.byteLength))!;
  return new Proxy(view, {
    get(_, key) {
      const value = Reflect.get(view, key);
      const [, verb, bits] = /^(get|set)\D+(\d+)$/.exec(String(key)) ?? [];
      if (!verb) return value;
      return (offset: number, ...rest: unknown[]) => {
        // The real getter checks the bounds.
        Reflect.apply(Reflect.get(view, String(key).replace('set', 'get')), view, [offset]);
        const part = bytes.part(offset, offset + Number(bits) / 8);
        const copy = verb === 'get' ? part.copy() : new Bytes(part.length);
        const result = Reflect.apply(value, new RealDataView(copy.buffer), [0, ...rest]);
        if (verb === 'set') part.paste(copy);
        return result;
      };
    },
  });
}
