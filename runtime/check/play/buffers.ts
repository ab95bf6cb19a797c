// A buffer that a scenario makes is a proxy. Native code cannot take it for a buffer, so no view of
// it can be made behind the checker's back.
import { CheckError } from '../result.js';
import { playing } from './actor.js';
import { bytesOf } from './arrays.js';
import { unfollowable } from './native-errors.js';
import { constructorPatch, functionPatch, type Patch } from './patch.js';

const RealBuffer = SharedArrayBuffer;

interface Growth {
  readonly maxByteLength?: number;
}

function standInFor(real: SharedArrayBuffer): SharedArrayBuffer {
  let lastKey: string | symbol | undefined;
  return new Proxy(real, {
    get(_, key) {
      // These two reads are how a typed array's real constructor finds an empty list in any object.
      if (lastKey === Symbol.iterator && key === 'length') {
        playing('a shared buffer').refuse(unfollowable('a constructor that was looked up earlier'));
      }
      lastKey = key;
      return key === 'constructor' ? SharedArrayBuffer : Reflect.get(real, key);
    },
  });
}

/** A buffer of the running thread: the same one each time that the thread is replayed. */
export function scenarioBuffer(bytes: number, growth?: Growth): SharedArrayBuffer {
  const actor = playing('sharedBuffer');
  const key = `${actor.id}:${actor.buffers++}:${bytes}:${growth?.maxByteLength}`;
  return actor.world.memory.buffer(key, () => {
    const real = new RealBuffer(bytes, growth);
    return { real, standIn: standInFor(real) };
  });
}

/** The buffer that native code needs in order to make a view of `buffer`. */
export function realBuffer(buffer: SharedArrayBuffer): SharedArrayBuffer {
  return playing('a shared buffer').world.memory.regionOf(buffer).real;
}

/** WebAssembly code reaches its memory with no step that the checker could see. */
function wasmPatches(): Patch[] {
  const wasm: object | undefined = Reflect.get(globalThis, 'WebAssembly');
  const refuseShared = ([limits]: { shared?: boolean }[]): unknown =>
    limits?.shared && playing('WebAssembly.Memory').refuse(unfollowable('WebAssembly'));
  return wasm ? [constructorPatch('Memory', refuseShared, wasm)] : [];
}

export function bufferPatches(): Patch[] {
  return [
    ...wasmPatches(),
    constructorPatch('SharedArrayBuffer', ([bytes, growth]) => scenarioBuffer(bytes ?? 0, growth)),
    ...functionPatch(RealBuffer.prototype, 'slice', ({ self, args }) => {
      const part = bytesOf(self)!.part(...(args as number[]));
      const slice = scenarioBuffer(part.length);
      bytesOf(slice)!.paste(part.copy());
      return slice;
    }),
    ...functionPatch(RealBuffer.prototype, 'grow', ({ actor }) =>
      actor.refuse(new CheckError('the checker cannot follow a buffer that grows')),
    ),
  ];
}
