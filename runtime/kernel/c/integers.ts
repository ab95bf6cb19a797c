// C's integer types in memory. Each encodes to what its typed array gives back, so bits compare.
import type { View } from '../view.js';
import { readBits, writeBits } from './bytes.js';
import { cellType, type Cell, type CellType } from './cell.js';

function narrow(name: string, size: number, signed: boolean): CellType<number> {
  const spare = 32 - size * 8;
  return cellType<number>(name, {
    size,
    encode: (value) => (value << spare) >>> spare,
    decode: (bits) => (signed ? (Number(bits) << spare) >> spare : Number(bits)),
  });
}

function word(name: string, decode: (bits: number) => number): CellType<number> {
  return cellType<number>(name, { size: 4, encode: (value) => value | 0, decode });
}

function wide(name: string, decode: (bits: bigint) => bigint): CellType<bigint> {
  return cellType<bigint>(name, { size: 8, encode: (value) => BigInt.asUintN(64, value), decode });
}

export const Int8: CellType<number> = /* @__PURE__ */ narrow('Int8', 1, true);
export const Uint8: CellType<number> = /* @__PURE__ */ narrow('Uint8', 1, false);
export const Int16: CellType<number> = /* @__PURE__ */ narrow('Int16', 2, true);
export const Uint16: CellType<number> = /* @__PURE__ */ narrow('Uint16', 2, false);
export const Int32: CellType<number> = /* @__PURE__ */ word('Int32', (bits) => bits | 0);
export const Uint32: CellType<number> = /* @__PURE__ */ word('Uint32', (bits) => bits >>> 0);
export const Int64: CellType<bigint> = /* @__PURE__ */ wide('Int64', (bits) =>
  BigInt.asIntN(64, bits),
);
export const Uint64: CellType<bigint> = /* @__PURE__ */ wide('Uint64', (bits) => bits);
export const Bool: CellType<boolean> = /* @__PURE__ */ cellType<boolean>('Bool', {
  size: 1,
  encode: (value) => (value ? 1 : 0),
  decode: (bits) => bits !== 0,
});

/** A pointer to the first byte of an array, which need not be shared. Nothing is copied. */
export function bytesOf({ buffer, byteOffset }: ArrayBufferView): Cell<number> {
  return new Uint8(new Int32Array(buffer, 0, buffer.byteLength >>> 2), byteOffset / 4);
}

export function intCell(owner: View, offset: number, unsigned = false): Cell<number> {
  return new (unsigned ? Uint32 : Int32)(owner.words, owner.index + offset / 4);
}

/** The bit-field of `width` bits that starts `bit` bits into `owner`. */
export function loadBits(owner: View, bit: number, width: number, signed = false): bigint {
  const bits = readBits(owner.words, owner.byteOffset, bit, width);
  return signed ? BigInt.asIntN(width, bits) : bits;
}

export function storeBits(owner: View, bit: number, width: number, value: bigint): void {
  writeBits(owner.words, owner.byteOffset, bit, width, value);
}

/** A divisor. JavaScript would divide by zero quietly, where WebAssembly traps. */
export function divisor(value: number): number {
  if (value === 0) throw new RangeError('Division by zero');
  return value;
}

/** The zero bits above the highest one, in a value of `width` bits. */
export function leadingZeros(value: bigint, width: number): number {
  return value === 0n ? width : width - value.toString(2).length;
}

export function countOnes(value: bigint): number {
  return value.toString(2).replaceAll('0', '').length;
}
