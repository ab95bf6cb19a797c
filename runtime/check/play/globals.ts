// Everything that `check` replaces while it runs. docs/checker.md has the same list.
import type { Layout } from '../../kernel/alloc/layout.js';
import { Arena } from '../../kernel/arena.js';
import { seam, type Observer } from '../../kernel/seam.js';
import { View, type ViewType } from '../../kernel/view.js';
import type { Placed } from '../model/objects.js';
import { playing } from './actor.js';
import { isShared, isStandIn, observed, observedDataView, windowOf } from './arrays.js';
import { playedAtomics } from './atomics.js';
import { bufferPatches, realBuffer } from './buffers.js';
import { dataViewPatches, textPatches } from './byte-functions.js';
import { deferredPatches, watchingForAsyncWork } from './deferred.js';
import { FORMATS } from './elements.js';
import { nodeBufferPatches } from './node-buffer.js';
import { otherCopyPatches } from './other-copies.js';
import { constructorPatch, functionPatch, withPatches, type Patch } from './patch.js';

/** Records that an object of the view's type lies at its address. */
export function place(view: View): Placed {
  const { objects } = playing('nameOf').world;
  return objects.place(windowOf(view.words)!.region, view.index, view.constructor as ViewType);
}

function runtimePatches(observer: Observer): Patch[] {
  return [
    [seam, 'observer', observer],
    ...otherCopyPatches(),
    ...functionPatch(View, 'at', ({ self, args, native }) => {
      const view = native(self, ...args) as View;
      place(view);
      return view;
    }),
    ...functionPatch(Arena, 'over', ({ actor, self, args, native }) => {
      const { words, base, geometry } = args[0] as Layout;
      if (actor.world.settings.races) windowOf(words)!.perform('arena', base, geometry.words);
      return native(self, ...args);
    }),
  ];
}

function viewPatches(): Patch[] {
  return [
    ...['DataView', ...FORMATS.keys()].map((name) =>
      constructorPatch(name, (args, real) => {
        const [from] = args as unknown[];
        if (!isShared(from)) return false;
        const view = real([realBuffer(from), ...args.slice(1)]);
        return name === 'DataView' ? observedDataView(view) : observed(windowOf(view)!);
      }),
    ),
    ...functionPatch(
      ArrayBuffer,
      'isView',
      ({ self, args: [view], native }) => isStandIn(view) || native(self, view),
    ),
  ];
}

/** Runs `body` with every road to shared memory leading through the checker, then puts all back. */
export function withPatchedGlobals<T>(observer: Observer, body: () => T): T {
  const patches = [
    ...runtimePatches(observer),
    ...playedAtomics().map(([name, played]): Patch => [Atomics, name, played]),
    ...bufferPatches(),
    ...viewPatches(),
    ...dataViewPatches(),
    ...textPatches(),
    ...nodeBufferPatches(),
    ...deferredPatches(),
  ];
  return watchingForAsyncWork(() => withPatches(patches, body));
}
