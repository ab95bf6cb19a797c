// DataView, TextEncoder and TextDecoder on shared memory. The native function works on a private
// copy, which is read or written byte by byte, since the real accesses may tear.
import { bytesOf } from './arrays.js';
import { functionPatch, type Patch } from './patch.js';

const RealDataView = DataView;
const Bytes = Uint8Array;

/** A private copy of the bytes of a shared buffer or view. Anything else as it is. */
export function privateBytes(source: unknown): unknown {
  return bytesOf(source)?.copy() ?? source;
}

export function dataViewPatches(): Patch[] {
  const { prototype } = RealDataView;
  return Object.getOwnPropertyNames(prototype).flatMap((key) => {
    const [, verb, bits] = /^(get|set)\D+(\d+)$/.exec(key) ?? [];
    if (!verb) return [];
    return functionPatch(prototype, key, ({ self, args, native }) => {
      const bytes = bytesOf(self);
      if (!bytes) return native(self, ...args);
      const start = Math.trunc(Number(args[0])) || 0;
      const end = start + Number(bits) / 8;
      if (start < 0 || end > bytes.length) {
        throw new RangeError('Offset is outside the bounds of the DataView');
      }
      const part = bytes.part(start, end);
      const copy = verb === 'get' ? part.copy() : new Bytes(part.length);
      const result = native(new RealDataView(copy.buffer), 0, ...args.slice(1));
      if (verb === 'set') part.paste(copy);
      return result;
    });
  });
}

export function textPatches(): Patch[] {
  return [
    ...functionPatch(globalThis.TextDecoder?.prototype, 'decode', ({ self, args, native }) =>
      native(self, privateBytes(args[0]), args[1]),
    ),
    ...functionPatch(globalThis.TextEncoder?.prototype, 'encodeInto', ({ self, args, native }) => {
      const [text, target] = args;
      const bytes = target instanceof Bytes && bytesOf(target);
      if (!bytes) return native(self, ...args);
      const copy = new Bytes(bytes.length);
      const counts = native(self, text, copy) as { written: number };
      bytes.paste(copy.subarray(0, counts.written));
      return counts;
    }),
  ];
}
