// Reads and writes integers of any width at any byte. An aligned access is one atomic step.
import { arrayOf, seam, type ArrayType } from '../seam.js';

/** The bits of a value: a bigint if it has 64, and otherwise a number. */
export type Bits = number | bigint;

interface Arrays {
  1: Uint8Array;
  2: Uint16Array;
  8: BigUint64Array;
  /** The checker handed out these words for a pointer that leads to no object. */
  isStray: boolean;
}

/** Set by plain.ts for the length of one call. */
export const access = { isPlain: false };

const arrays = /* @__PURE__ */ new WeakMap<Int32Array, Arrays>();

function arraysFor(words: Int32Array): Arrays {
  const buffer = words.buffer as SharedArrayBuffer;
  const isShared = buffer[Symbol.toStringTag] === 'SharedArrayBuffer';
  const over = <T>(type: { BYTES_PER_ELEMENT: number }): T =>
    isShared
      ? arrayOf(buffer, type as ArrayType<T>)
      : Reflect.construct(type as ArrayType<T>, [
          buffer,
          0,
          buffer.byteLength / type.BYTES_PER_ELEMENT,
        ]);
  const isStray = isShared && !!seam.observer && words !== arrayOf(buffer, Int32Array);
  const made: Arrays = {
    1: over(Uint8Array),
    2: over(Uint16Array),
    8: over(BigUint64Array),
    isStray,
  };
  arrays.set(words, made);
  return made;
}

/** The array whose elements have `size` bytes, for an access at `byte`. */
export function elementsOf(words: Int32Array, byte: number, size: number): Int32Array {
  if (size === 4) return words;
  const found = arrays.get(words) ?? arraysFor(words);
  // Only an access through the words themselves lets the checker see the stray pointer.
  if (found.isStray) void words[Math.floor(byte / 4)];
  // The callers pass values of the array's own kind, which the types cannot say.
  return found[size as 1 | 2 | 8] as unknown as Int32Array;
}

/** Reads `width` bits that start `bit` bits after `byte`, least significant first. */
export function readBits(words: Int32Array, byte: number, bit: number, width: number): bigint {
  const bytes = elementsOf(words, byte, 1);
  let value = 0n;
  for (let at = Math.ceil((bit + width) / 8) - 1; at >= bit >> 3; at--) {
    value =
      (value << 8n) | BigInt(access.isPlain ? bytes[byte + at]! : Atomics.load(bytes, byte + at));
  }
  return BigInt.asUintN(width, value >> BigInt(bit & 7));
}

/** Unless the access is plain, the other bits of each byte keep what any thread stores in them meanwhile. */
export function writeBits(
  words: Int32Array,
  byte: number,
  bit: number,
  width: number,
  value: bigint,
): void {
  const bytes = elementsOf(words, byte, 1);
  let mask = BigInt.asUintN(width, -1n) << BigInt(bit & 7);
  let rest = (value << BigInt(bit & 7)) & mask;
  for (let at = byte + (bit >> 3); mask > 0n; at++, mask >>= 8n, rest >>= 8n) {
    const [kept, set] = [Number(~mask & 0xffn), Number(rest & 0xffn)];
    if (access.isPlain) {
      bytes[at] = kept === 0 ? set : (bytes[at]! & kept) | set;
      continue;
    }
    let old = Atomics.load(bytes, at);
    for (let found; (found = Atomics.compareExchange(bytes, at, old, (old & kept) | set)) !== old;)
      old = found;
  }
}

/** An index out of range is left to `Atomics`, which throws. */
function isPlainAt(elements: Int32Array, index: number): boolean {
  return access.isPlain && index >= 0 && index < elements.length;
}

export function read(words: Int32Array, byte: number, size: number): Bits {
  if (byte % size === 0) {
    const elements = elementsOf(words, byte, size);
    return isPlainAt(elements, byte / size)
      ? elements[byte / size]!
      : Atomics.load(elements, byte / size);
  }
  const value = readBits(words, byte, 0, size * 8);
  return size === 8 ? value : Number(value);
}

export function write(words: Int32Array, byte: number, size: number, value: Bits): void {
  if (byte % size === 0) {
    const elements = elementsOf(words, byte, size);
    if (isPlainAt(elements, byte / size)) elements[byte / size] = value as number;
    else Atomics.store(elements, byte / size, value as number);
  } else
    writeBits(words, byte, 0, size * 8, size === 8 ? (value as bigint) : BigInt(Number(value) | 0));
}
