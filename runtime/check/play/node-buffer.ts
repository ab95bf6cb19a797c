// Node's Buffer on shared memory. Each method runs on a private copy of just the bytes that it uses.
import { bytesOf, isShared, isStandIn, observed, windowOf } from './arrays.js';
import { realBuffer } from './buffers.js';
import { privateBytes } from './byte-functions.js';
import { functionPatch, type Call, type Patch } from './patch.js';
import type { Window } from './window.js';

type Played = (call: Call, own: Window) => unknown;

/** A Buffer as long as `source`, with its bytes from `start` to `end` and zeros for the rest. */
function sparseCopy(source: unknown, start?: unknown, end?: unknown): unknown {
  const bytes = bytesOf(source);
  if (!bytes) return source;
  const copy = Buffer.alloc(bytes.length);
  const [from, to] = [start ?? 0, end ?? bytes.length].map((at) => Math.max(Number(at) || 0, 0));
  const part = bytes.part(from, to);
  if (part.length > 0) copy.set(part.copy() as unknown as Uint8Array, from);
  return copy;
}

/** For a method whose arguments from number `first` on give the range that it reads. */
function reading(first = Infinity): Played {
  return ({ self, args, native }) =>
    native(sparseCopy(self, args[first], args[first + 1]), ...args.map(privateBytes));
}

/** The bytes that a method writes are those that come out alike from all zeros and all ones. */
const writing: Played = ({ self, args, native }, own) => {
  const given = args.map(privateBytes);
  const [zeros, ones] = [Buffer.alloc(own.length), Buffer.alloc(own.length, 0xff)];
  const result = native(zeros, ...given);
  native(ones, ...given);
  zeros.forEach((byte, at) => byte === ones[at] && own.store(at, byte));
  return result === zeros ? self : result;
};

const swapping: Played = ({ self, native }, own) => {
  own.paste(native(sparseCopy(self)) as Buffer);
  return self;
};

/** A search for one byte stops at it. */
function searching(key: 'indexOf' | 'lastIndexOf' | 'includes'): Played {
  return (call, own) => {
    const [byte, from] = call.args;
    if (typeof byte !== 'number' || typeof (from ?? 0) !== 'number') return reading()(call, own);
    const args = from === undefined ? [byte & 0xff] : [byte & 0xff, from];
    return Reflect.apply(Array.prototype[key], observed(own), args);
  };
}

/** For `readInt32LE`, `writeDoubleBE` and the like. */
function numeric(key: string): Played {
  const writes = key.startsWith('write');
  const bits = Number(/\d+/.exec(key.replace('Float', '32').replace('Double', '64'))?.[0]);
  return ({ args, native }, own) => {
    const value = args.slice(0, Number(writes));
    const [offset = 0, length] = args.slice(value.length) as [number?, number?];
    const end = offset + (bits / 8 || length!);
    const fits = Number.isInteger(offset) && offset >= 0 && end <= own.length;
    if (!fits) return native(Buffer.alloc(own.length), ...args);
    const part = own.part(offset, end);
    const copy = writes ? Buffer.alloc(part.length) : Buffer.from(part.copy().buffer);
    const result = native(copy, ...value, 0, length);
    if (writes) part.paste(copy);
    return writes ? end : result;
  };
}

function playedMethod(key: string): Played {
  if (key === 'toString' || key === 'toLocaleString') return reading(1);
  if (key.endsWith('Slice')) return reading(0);
  if (key === 'write' || key === 'fill' || key.endsWith('Write')) return writing;
  if (key.startsWith('swap')) return swapping;
  if (key === 'indexOf' || key === 'lastIndexOf' || key === 'includes') return searching(key);
  if (key === 'slice' || key === 'subarray') {
    return ({ args }, own) => observed(own.part(...(args as number[])));
  }
  if (/^(read|write)[A-Z]/.test(key)) return numeric(key);
  return reading();
}

function copy({ self, args, native }: Call): unknown {
  const [target, targetStart, start, end] = args;
  const into = bytesOf(target);
  if (!into && !bytesOf(self)) return native(self, ...args);
  const blank = (like: unknown): Buffer => Buffer.alloc((like as Buffer).byteLength);
  const count = native(blank(self), blank(target), targetStart, start, end) as number;
  const [from, to] = [start, targetStart].map((at) => Math.floor(Number(at)) || 0) as [
    number,
    number,
  ];
  const source = sparseCopy(self, from, from + count) as Buffer;
  if (!into) return native(source, ...args);
  if (count > 0) into.paste(source.subarray(from, from + count), to);
  return count;
}

function compare({ self, args: [other, ...range], native }: Call): unknown {
  const own = sparseCopy(self, range[2], range[3]);
  return native(own, sparseCopy(other, range[0], range[1]), ...range);
}

function methodPatches(prototype: Buffer): Patch[] {
  const methods = Reflect.ownKeys(prototype).filter((key) => {
    const { value, writable } = Object.getOwnPropertyDescriptor(prototype, key)!;
    return writable && typeof value === 'function' && key !== 'constructor';
  });
  return methods.flatMap((key) => {
    if (key === 'copy' || key === 'compare') {
      return functionPatch(prototype, key, key === 'copy' ? copy : compare);
    }
    return functionPatch(prototype, key, (call) => {
      const own = windowOf(call.self);
      if (own) return playedMethod(String(key))(call, own);
      return call.native(call.self, ...call.args.map(privateBytes));
    });
  });
}

export function nodeBufferPatches(): Patch[] {
  if (typeof Buffer !== 'function') return [];
  return [
    ...methodPatches(Buffer.prototype),
    ...functionPatch(Buffer, 'from', ({ self, args: [from, ...rest], native }) => {
      if (!isShared(from)) return native(self, windowOf(from)?.copy() ?? from, ...rest);
      return observed(windowOf(native(self, realBuffer(from), ...rest))!);
    }),
    ...functionPatch(Buffer, 'concat', ({ self, args: [list, ...rest], native }) =>
      native(self, Array.isArray(list) ? list.map(privateBytes) : list, ...rest),
    ),
    ...functionPatch(Buffer, 'compare', ({ self, args, native }) =>
      native(self, ...args.map(privateBytes)),
    ),
    ...functionPatch(Buffer, 'copyBytesFrom', ({ self, args, native }) => {
      const [view, start, length] = args as [unknown, number?, number?];
      const window = windowOf(view);
      if (!window) return native(self, ...args);
      // The real function checks the arguments.
      native(self, new window.format.type(window.length), start, length);
      return native(self, window.part(start).part(0, length).copy());
    }),
    ...functionPatch(Buffer, 'byteLength', ({ self, args, native }) =>
      isStandIn(args[0]) || isShared(args[0]) ? args[0].byteLength : native(self, ...args),
    ),
  ];
}
