import { Key, refuse, type Memory } from '../value.js';
import { toBigInt, toFloat, toNumber, type Convert } from './conversions.js';
import type { Field } from './field.js';

/** A number field, which is also an element type for `array`. Writes wrap as a typed array's do. */
export interface Scalar<T, Elements> extends Field<T, true> {
  /** The typed array of such numbers. */
  readonly Array: new (buffer: SharedArrayBuffer, byteOffset: number, length: number) => Elements;
}

/** An integer array would store an infinity as 0. */
function toFinite(next: unknown, name: string): number {
  const number = toNumber(next, name);
  if (Number.isFinite(number)) return number;
  throw new TypeError(`${name} needs a finite number, not ${number}`);
}

// Each type has its own `read` and `write`, so that the engine sees one kind of array in each.
function field<T>(
  description: string,
  size: number,
  convert: Convert<T>,
  read: (memory: Memory, index: number) => T | undefined,
  write: (memory: Memory, index: number, next: T) => unknown,
): Field<T, true> {
  const takesNumbers = convert === toFinite || convert === toFloat;
  return {
    description,
    size,
    alignment: size,
    accessor(offset, name) {
      const shift = Math.clz32(size) - 28;
      const index = offset >>> (3 - shift);
      return {
        get() {
          const owner = this[Key.Owner];
          const base = owner.$opened === this ? owner.$base : refuse(this);
          return read(owner.$memory!, ((base << shift) + index) >>> 0);
        },
        set(next: T) {
          // Converting comes first, because a `valueOf` may dispose the handle.
          // Only NaN and the infinities, taken from themselves, do not give 0.
          if (!takesNumbers || typeof next !== 'number' || next - next !== 0)
            next = convert(next, name);
          const owner = this[Key.Owner];
          const base = owner.$opened === this ? owner.$base : refuse(this);
          write(owner.$memory!, ((base << shift) + index) >>> 0, next);
        },
      };
    },
  };
}

function scalar<T, Elements>(
  Array: Scalar<T, Elements>['Array'] & { readonly BYTES_PER_ELEMENT: number },
  convert: Convert<T>,
  read: (memory: Memory, index: number) => T | undefined,
  write: (memory: Memory, index: number, next: T) => unknown,
): Scalar<T, Elements> {
  return { ...field(Array.name, Array.BYTES_PER_ELEMENT, convert, read, write), Array };
}

export const i8 = /* @__PURE__ */ scalar<number, Int8Array>(
  Int8Array,
  toFinite,
  (m, i) => m.i8[i],
  (m, i, x) => (m.i8[i] = x),
);
export const u8 = /* @__PURE__ */ scalar<number, Uint8Array>(
  Uint8Array,
  toFinite,
  (m, i) => m.u8[i],
  (m, i, x) => (m.u8[i] = x),
);
export const i16 = /* @__PURE__ */ scalar<number, Int16Array>(
  Int16Array,
  toFinite,
  (m, i) => m.i16[i],
  (m, i, x) => (m.i16[i] = x),
);
export const u16 = /* @__PURE__ */ scalar<number, Uint16Array>(
  Uint16Array,
  toFinite,
  (m, i) => m.u16[i],
  (m, i, x) => (m.u16[i] = x),
);
export const i32 = /* @__PURE__ */ scalar<number, Int32Array>(
  Int32Array,
  toFinite,
  (m, i) => m.i32[i],
  (m, i, x) => (m.i32[i] = x),
);
export const u32 = /* @__PURE__ */ scalar<number, Uint32Array>(
  Uint32Array,
  toFinite,
  (m, i) => m.u32[i],
  (m, i, x) => (m.u32[i] = x),
);
export const f32 = /* @__PURE__ */ scalar<number, Float32Array>(
  Float32Array,
  toFloat,
  (m, i) => m.f32[i],
  (m, i, x) => (m.f32[i] = x),
);
export const f64 = /* @__PURE__ */ scalar<number, Float64Array>(
  Float64Array,
  toFloat,
  (m, i) => m.f64[i],
  (m, i, x) => (m.f64[i] = x),
);
export const i64 = /* @__PURE__ */ scalar<bigint, BigInt64Array>(
  BigInt64Array,
  toBigInt,
  (m, i) => m.i64[i],
  (m, i, x) => (m.i64[i] = x),
);
export const u64 = /* @__PURE__ */ scalar<bigint, BigUint64Array>(
  BigUint64Array,
  toBigInt,
  (m, i) => m.u64[i],
  (m, i, x) => (m.u64[i] = x),
);

export const bool = /* @__PURE__ */ field<boolean>(
  'bool',
  1,
  Boolean,
  (m, i) => m.u8[i] !== 0,
  (m, i, x) => (m.u8[i] = x ? 1 : 0),
);
