import type { Layout } from '../../kernel/alloc/layout.js';
import { Arena } from '../../kernel/arena.js';
import { seam, type Observer } from '../../kernel/seam.js';
import { View, type ViewType } from '../../kernel/view.js';
import type { Placed } from '../model/objects.js';
import { playing, stage } from './actor.js';
import { isShared, observed, observedDataView, windowOf } from './arrays.js';
import { playedAtomics } from './atomics.js';
import { FORMATS } from './elements.js';

type Patch = [owner: object, key: string, value: unknown];

/** A buffer of the running thread: the same one each time that the thread is replayed. */
export function scenarioBuffer(bytes: number): SharedArrayBuffer {
  const actor = playing('sharedBuffer');
  return actor.world.memory.buffer(`${actor.id}:${actor.buffers++}`, bytes);
}

/** Records that an object of the view's type lies at its address. */
export function place(view: View): Placed {
  const { objects } = playing('nameOf').world;
  return objects.place(windowOf(view.words)!.region, view.index, view.constructor as ViewType);
}

/** Lets `instead` answer for the global constructor while a thread is played. */
function constructorPatch(
  name: string,
  instead: (args: never[], real: () => never) => unknown,
): Patch {
  const patched = new Proxy(Reflect.get(globalThis, name), {
    construct(type, args: never[], target): object {
      const real = (): never => Reflect.construct(type, args, target === patched ? type : target);
      return (stage.actor && (instead(args, real) as object | false)) || real();
    },
  });
  return [globalThis, name, patched];
}

function patches(observer: Observer): Patch[] {
  const { at } = View;
  function placeAt(this: ViewType, buffer: SharedArrayBuffer, byteOffset?: number): View {
    const view = at.call(this, buffer, byteOffset);
    if (stage.actor) place(view);
    return view;
  }
  const { over } = Arena;
  function arenaOver(layout: Layout): Arena {
    const { words, base, geometry } = layout;
    if (stage.actor?.world.settings.races) windowOf(words)!.perform('arena', base, geometry.words);
    return over(layout);
  }
  return [
    [seam, 'observer', observer],
    [View, 'at', placeAt],
    [Arena, 'over', arenaOver],
    ...playedAtomics().map(([name, played]): Patch => [Atomics, name, played]),
    constructorPatch('SharedArrayBuffer', ([bytes]) => scenarioBuffer(bytes ?? 0)),
    constructorPatch('DataView', ([from], real) => isShared(from) && observedDataView(real())),
    ...[...FORMATS.keys()].map((name) =>
      constructorPatch(name, ([from], real) => isShared(from) && observed(windowOf(real())!)),
    ),
  ];
}

/** Runs `body` with every road to shared memory leading through the checker, then puts all back. */
export function withPatchedGlobals<T>(observer: Observer, body: () => T): T {
  const undo: Patch[] = [];
  try {
    for (const [owner, key, value] of patches(observer)) {
      undo.push([owner, key, Reflect.get(owner, key)]);
      Object.assign(owner, { [key]: value });
    }
    return body();
  } finally {
    for (const [owner, key, value] of undo) Reflect.set(owner, key, value);
  }
}
