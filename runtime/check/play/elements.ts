// How the elements of each typed array map to the raw bits that the store holds.
export type Scalar = number | bigint;

/** Any typed array, as far as the checker uses it. */
export interface Elements extends ArrayBufferView {
  [index: number]: Scalar;
  readonly length: number;
  readonly [Symbol.toStringTag]: string;
  subarray(start?: number, end?: number): Elements;
}

export type ElementsType = new (
  source: ArrayBufferLike | number,
  byteOffset?: number,
  length?: number,
) => Elements;

export interface Format {
  /** The real constructor. */
  readonly type: ElementsType;
  /** The integer array with elements of this size. Copies go through it, to keep a NaN's bits. */
  readonly rawType: ElementsType;
  readonly bytes: number;
  /** `Atomics` accepts it. */
  readonly integer: boolean;
  encode(value: unknown): Scalar;
  decode(bits: Scalar): Scalar;
}

const RAW = { 1: Uint8Array, 2: Uint16Array, 4: Int32Array, 8: BigInt64Array };

function formatOf(type: ElementsType & { BYTES_PER_ELEMENT: 1 | 2 | 4 | 8 }): Format {
  const typed = new type(1);
  const rawType: ElementsType = RAW[type.BYTES_PER_ELEMENT];
  const raw = new rawType(typed.buffer);
  return {
    type,
    rawType,
    bytes: type.BYTES_PER_ELEMENT,
    integer: !/Float|Clamped/.test(type.name),
    encode(value) {
      typed[0] = value as Scalar;
      return raw[0]!;
    },
    decode(bits) {
      raw[0] = bits;
      return typed[0]!;
    },
  };
}

const NAMES =
  'Int8 Uint8 Uint8Clamped Int16 Uint16 Int32 Uint32 BigInt64 BigUint64 Float16 Float32 Float64';

/** By the constructor's name. */
export const FORMATS = new Map(
  NAMES.split(' ')
    .map((name) => `${name}Array`)
    .filter((name) => name in globalThis)
    .map((name) => [name, formatOf(Reflect.get(globalThis, name))]),
);
