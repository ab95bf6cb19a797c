// Stand-ins for typed arrays and DataViews over shared buffers, so that plain accesses are seen.
import { playing } from './actor.js';
import { methodOf, type Method } from './array-methods.js';
import { FORMATS, type Elements } from './elements.js';
import { Window } from './window.js';

const { isView } = ArrayBuffer;
const RealDataView = DataView;
const BUILT_IN = Object.getPrototypeOf(Int32Array.prototype);
/** The getters that need the real view. Any other, as of a subclass, must see the stand-in. */
const GEOMETRY = new Set<string | symbol>([
  'length',
  'byteLength',
  'byteOffset',
  Symbol.toStringTag,
]);

const windows = new WeakMap<object, Window>();
const standIns = new WeakSet<object>();

export function isShared(buffer: unknown): buffer is SharedArrayBuffer {
  return Object.prototype.toString.call(buffer) === '[object SharedArrayBuffer]';
}

export function isStandIn(view: unknown): view is ArrayBufferView {
  return standIns.has(view as object);
}

/** The window behind a stand-in, or onto a real typed array over shared memory. */
export function windowOf(array: unknown): Window | undefined {
  const known = windows.get(array as object);
  if (known || !isView(array) || !isShared(array.buffer)) return known;
  if (!('length' in array)) return undefined;
  const region = playing('a shared array').world.memory.regionOf(array.buffer);
  return new Window(region, array as Elements);
}

/** The bytes of a shared buffer, or of any view of one. */
export function bytesOf(source: unknown): Window | undefined {
  const view = isStandIn(source) || isView(source) ? source : undefined;
  const buffer = view?.buffer ?? source;
  if (!isShared(buffer)) return undefined;
  const region = playing('a shared buffer').world.memory.regionOf(buffer);
  const { type } = FORMATS.get('Uint8Array')!;
  return new Window(region, new type(region.real, view?.byteOffset, view?.byteLength));
}

/** A property of a view other than an element. It never gives the real buffer away. */
function propertyOf(view: object, self: object, key: string | symbol, window: Window): unknown {
  if (key === 'buffer') return window.region.buffer;
  const value = Reflect.get(view, key, GEOMETRY.has(key) ? view : self);
  // `new view.constructor(view.buffer)` must reach the checker's constructor too.
  const isBuiltIn =
    key === 'constructor' && (FORMATS.get(value.name)?.type === value || value === RealDataView);
  return isBuiltIn ? Reflect.get(globalThis, value.name) : value;
}

const elementOf = (key: string | symbol): number =>
  typeof key === 'string' && key.charCodeAt(0) <= 57 ? Number(key) : NaN;

export function observed(window: Window): Elements {
  const self: Elements = new Proxy(window.array, {
    get(array, key) {
      const element = elementOf(key);
      if (!Number.isNaN(element)) return window.load(element);
      const value = propertyOf(array, self, key, window);
      const isBuiltIn = typeof value === 'function' && value === BUILT_IN[key];
      return isBuiltIn ? methodOf(window, self, key, value as Method) : value;
    },
    set(array, key, value) {
      const element = elementOf(key);
      if (Number.isNaN(element)) return Reflect.set(array, key, value, self);
      window.store(element, value);
      return true;
    },
    getOwnPropertyDescriptor(array, key) {
      const real = Reflect.getOwnPropertyDescriptor(array, key);
      if (!real || Number.isNaN(elementOf(key))) return real;
      return { get: () => window.load(elementOf(key)), enumerable: true, configurable: true };
    },
  });
  windows.set(self, window);
  standIns.add(self);
  return self;
}

/** Its methods are those of `dataViewPatches`. The proxy keeps native code from taking it. */
export function observedDataView(view: DataView): DataView {
  const bytes = bytesOf(view)!;
  const self: DataView = new Proxy(view, { get: (_, key) => propertyOf(view, self, key, bytes) });
  standIns.add(self);
  return self;
}
