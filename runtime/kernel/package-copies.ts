// A thread may load this code twice: as krefgen and as krefgen-runtime, by `import` and `require`,
// or in two versions. The copies meet here.

/** The build replaces this with a hash of the runtime. Copies that agree have the same internals. */
export const BUILD: string = 'unbuilt';

const KEY = Symbol.for('krefgen.copies');

/**
 * The one value of this name for all copies in the thread. Its shape may never change, unless the
 * name includes `BUILD`.
 */
export function sharedByCopies<T>(name: string, make: () => T): T {
  const values = (Reflect.get(globalThis, KEY) ?? new Map()) as Map<string, T>;
  Reflect.defineProperty(globalThis, KEY, { value: values });
  if (!values.has(name)) values.set(name, make());
  return values.get(name)!;
}

/** Throws if `what` was made by a copy whose internals differ from this one's. */
export function requireSameBuild(build: unknown, what: string): void {
  if (build === BUILD) return;
  throw new TypeError(
    `${what} comes from another copy of krefgen, of a different version, and the two cannot ` +
      'share it. Install one version, or pass a ticket',
  );
}
