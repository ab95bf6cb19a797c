// How handles and values look to code that treats them as plain objects. All of it lies on
// prototypes and is reached only by a slip or a debugging tool, so correct code pays nothing.

export const INSPECT = Symbol.for('nodejs.util.inspect.custom');

/** The end of a prototype chain, which an assignment reaches only if it names no known property. */
export function refusingAssignment<T>(explain: (receiver: T, key: string) => string): object {
  return new Proxy(
    {},
    {
      set(target, key, next, receiver) {
        if (typeof key === 'symbol' || key in target) {
          return Reflect.set(target, key, next, receiver);
        }
        throw new TypeError(explain(receiver, key));
      },
    },
  );
}

/**
 * Makes comparisons and their printed differences see `shown` in place of an instance's own
 * properties, which lead to the whole heap. Defining own accessors takes longer than allocating an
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
