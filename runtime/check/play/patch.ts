import { stage, type Actor } from './actor.js';

/** A property that is replaced for the length of a check. */
export type Patch = [owner: object, key: PropertyKey, value: unknown];

/** A call that a played thread makes. `native` is the function that was there before. */
export interface Call {
  readonly actor: Actor;
  readonly self: unknown;
  readonly args: unknown[];
  native(self: unknown, ...args: unknown[]): unknown;
}

/** Lets `instead` answer for a function while a thread is played. None if the host lacks it. */
export function functionPatch(
  owner: object | undefined,
  key: PropertyKey,
  instead: (call: Call) => unknown,
): Patch[] {
  const real: unknown = owner && Reflect.get(owner, key);
  if (typeof real !== 'function') return [];
  const native: Call['native'] = (self, ...args) => Reflect.apply(real, self, args);
  const patched = new Proxy(real, {
    apply(_, self, args) {
      const { actor } = stage;
      return actor ? instead({ actor, self, args, native }) : Reflect.apply(real, self, args);
    },
  });
  return [[owner!, key, patched]];
}

/** Lets `instead` answer for a constructor while a thread is played, unless it declines. */
export function constructorPatch(
  name: string,
  instead: (args: never[], real: (args: unknown[]) => never) => unknown,
  owner: object = globalThis,
): Patch {
  const patched = new Proxy(Reflect.get(owner, name), {
    construct(type, args: never[], target): object {
      const real = (given: unknown[]): never =>
        Reflect.construct(type, given, target === patched ? type : target);
      return (stage.actor && (instead(args, real) as object | false)) || real(args);
    },
  });
  return [owner, name, patched];
}

/** Runs `body` with the patches in place, then puts all back. */
export function withPatches<T>(patches: Patch[], body: () => T): T {
  const undo: (() => unknown)[] = [];
  try {
    for (const [owner, key, value] of patches) {
      const old = Reflect.get(owner, key);
      const wasOwn = Object.hasOwn(owner, key);
      undo.push(() => (wasOwn ? Reflect.set(owner, key, old) : Reflect.deleteProperty(owner, key)));
      Object.assign(owner, { [key]: value });
    }
    return body();
  } finally {
    for (const each of undo.reverse()) each();
  }
}
