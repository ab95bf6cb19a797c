// How heaps, handles and values look to code that treats them as plain objects. Only a slip or a
// debugging tool reaches the hooks here, so correct code pays nothing.

export const INSPECT = Symbol.for('nodejs.util.inspect.custom');

/**
 * Makes an assignment to an unknown property throw, by ending the prototype chain with a proxy.
 * `ownKeys` are those that the constructor assigns. They go on the prototype, short of the proxy.
 */
export function refuseUnknownProperties<T extends object>(
  prototype: T,
  ownKeys: readonly string[],
  explain: (receiver: T, key: string) => string,
): void {
  const set = (target: object, key: string | symbol, next: unknown, receiver: T): boolean => {
    if (typeof key === 'symbol' || key in target) return Reflect.set(target, key, next, receiver);
    throw new TypeError(explain(receiver, key));
  };
  for (const key of ownKeys) Object.defineProperty(prototype, key, { writable: true });
  Object.setPrototypeOf(prototype, new Proxy({}, { set }));
}

/**
 * Makes comparisons and their printed differences see `shown` in place of an instance's own
 * properties, which are internal. Defining own accessors takes longer than allocating an
 * object, so it waits until `Symbol.toStringTag` is read: they all do that before they list keys.
 */
export function showToComparisons<T extends object>(
  prototype: T,
  shown: Record<string, PropertyDescriptor & ThisType<T>>,
): void {
  Object.defineProperty(prototype, Symbol.toStringTag, {
    get(this: T): undefined {
      const isDone = ['constructor', ...Object.keys(shown)].some((key) => Object.hasOwn(this, key));
      if (isDone || !Object.isExtensible(this)) return;
      for (const key of Object.keys(this)) Reflect.defineProperty(this, key, { enumerable: false });
      for (const [key, descriptor] of Object.entries(shown)) {
        Reflect.defineProperty(this, key, { ...descriptor, enumerable: true, configurable: true });
      }
    },
  });
}

/**
 * The base of each internal object that leads to a whole heap. Its instances are functions, because
 * test runners copy and compare every property of an object, hidden ones too, but stop at a function.
 */
export class Opaque {
  constructor() {
    // Structured cloning refuses a function, and quotes its text.
    const instance = (): string => 'post share() or transfer() for a handle, and buffer for a heap';
    return Object.setPrototypeOf(instance, new.target.prototype);
  }

  static {
    // Node prints a function's properties.
    showToComparisons(Opaque.prototype, {});
  }

  toJSON(): never {
    throw new TypeError('a handle or heap has no JSON: use copyOf(handle.value), or a ticket');
  }
}
