// C's pointer operations on views. Offsets are in bytes.
import { decodePointer, encodePointer } from '../pointer.js';
import { View, type ViewType } from '../view.js';

/** Reads a pointer member. Stored pointers lead into the buffer that holds them. */
export function loadPointer<T extends View>(
  owner: View,
  offset: number,
  type: ViewType<T>,
): T | null {
  return decodePointer(type, owner.words, Atomics.load(owner.words, owner.index + offset / 4));
}

export function storePointer(owner: View, offset: number, pointer: View | null): void {
  Atomics.store(owner.words, owner.index + offset / 4, encodePointer(pointer));
}

/** The same address as another type. */
export function cast<T extends View>(type: ViewType<T>, pointer: View | null): T | null {
  return pointer && new type(pointer.words, pointer.index);
}

/** Element `i` of the array member of `length` elements at `offset`. */
export function element<T extends View>(
  owner: View,
  offset: number,
  type: ViewType<T>,
  length: number,
  i: number,
): T {
  if (i < 0 || i >= length) throw new RangeError(`index ${i} is outside an array of ${length}`);
  return new type(owner.words, owner.index + (offset + i * type.size) / 4);
}

const NO_MEMORY = new Int32Array(0);

/** A pointer that carries a negative error number and leads nowhere. */
export function ERR_PTR(error: number): View | null {
  return decodePointer(View, NO_MEMORY, error);
}

export function PTR_ERR(pointer: View | null): number {
  return encodePointer(pointer);
}

export function IS_ERR(pointer: View | null): boolean {
  return encodePointer(pointer) < 0;
}
