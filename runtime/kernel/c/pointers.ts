// C's pointer operations on views. Offsets are in bytes.
import { container_of, decodePointer, encodePointer, local } from '../pointer.js';
import { NO_MEMORY, offsetof, same } from '../pointer.js';
import { View, type ViewType } from '../view.js';
import { read, write } from './bytes.js';
import { cellType, inMemory, type Box, type Cell, type CellType } from './cell.js';
import { isOtherMemory } from './same-memory.js';

/** Any pointer to data. */
export type Pointer = View | Box<unknown> | null;

const MOST_ERRNO = 4095;

function encodeAt(pointer: View | null, words: Int32Array, byte: number): number {
  const targets = local.targets?.get(words);
  if (!pointer || pointer.words === local.words) return encodePointer(pointer);
  if (targets) targets[byte >> 2] = pointer.words;
  else if (pointer.words.length > 0 && isOtherMemory(words, pointer.words, byte >> 2)) {
    throw new TypeError(
      'a stored pointer must lead into the buffer that holds it, and this one leads to other memory',
    );
  }
  return encodePointer(pointer);
}

/** The memory that a pointer stored at this byte leads into. */
export function targetAt(words: Int32Array, byte: number): Int32Array {
  const targets = local.targets?.get(words);
  return targets ? (targets[byte >> 2] ?? NO_MEMORY) : words;
}

/** Reads a pointer member. Stored pointers lead into the buffer that holds them. */
export function loadPointer<T extends View>(
  { words, index }: View,
  offset: number,
  type: ViewType<T>,
): T | null {
  const byte = index * 4 + offset;
  return decodePointer(type, targetAt(words, byte), read(words, byte, 4) as number);
}

export function storePointer({ words, index }: View, offset: number, pointer: Pointer): void {
  const byte = index * 4 + offset;
  write(words, byte, 4, encodeAt(inMemory(pointer), words, byte));
}

const pointerTypes = /* @__PURE__ */ new WeakMap<ViewType, CellType<never>>();

/** The class of the cells that hold a pointer to a `type`. */
export function pointerTo<T>(type: CellType<T>): CellType<Box<T> | null>;
export function pointerTo<T extends View>(type: ViewType<T>): CellType<T | null>;
export function pointerTo(type: ViewType): CellType<never> {
  if (!pointerTypes.has(type)) {
    const made = cellType<never>(`${type.name}Pointer`, {
      size: 4,
      encode: (pointer, words, byte) => encodeAt(inMemory(pointer), words, byte),
      decode: (bits: number, words, byte) =>
        decodePointer(type, targetAt(words, byte), bits) as never,
    });
    pointerTypes.set(type, made);
  }
  return pointerTypes.get(type)!;
}

export function pointerCell<T extends View>(
  owner: View,
  offset: number,
  type: ViewType<T>,
): Cell<T | null> {
  return at(pointerTo(type), owner, offset);
}

/** The class of the arrays of `length` elements. Only its size tells it from a `View`. */
export function arrayOf({ size, align = 4 }: ViewType, length: number): ViewType {
  return class extends View {
    static override readonly size = size * length;
    static override readonly align = align;
  };
}

/** The `type` that lies `offset` bytes into `owner`. */
export function at<T extends View>(type: ViewType<T>, owner: View, offset: number): T {
  return new type(owner.words, owner.index + offset / 4);
}

/** The same address as another type. */
export function cast<T extends View>(type: ViewType<T>, pointer: Pointer): T | null {
  return pointer && at(type, inMemory(pointer), 0);
}

/** A pointer to an integer as one to an integer of the other sign. It may be a plain box. */
export function withSign(
  to: CellType<number>,
  from: CellType<number>,
  box: Box<number> | null,
): Box<number> | null {
  if (box === null || 'words' in box) return cast(to, box);
  const wrap = (type: CellType<number>, n: number): number => {
    const { codec } = new type(NO_MEMORY, 0);
    return codec.decode(codec.encode(n, NO_MEMORY, 0), NO_MEMORY, 0);
  };
  return {
    get value() {
      return wrap(to, box.value);
    },
    set value(next) {
      box.value = wrap(from, next);
    },
  };
}

/** Pointer arithmetic: the `type` that lies `bytes` after `pointer`. */
export function offset<T extends View>(type: ViewType<T>, pointer: Pointer, bytes: number): T {
  const from = inMemory(pointer);
  if (from !== null && from.words !== NO_MEMORY) return at(type, from, bytes);
  // Code computes with NULL and with bare numbers too, and may then come back to NULL.
  return decodePointer(type, NO_MEMORY, (encodePointer(from) + bytes) | 0)!;
}

/** How many bytes `a` lies after `b`. */
export function distance(a: Pointer, b: Pointer): number {
  const [x, y] = [inMemory(a), inMemory(b)];
  return x && y && x.words === y.words ? x.byteOffset - y.byteOffset : addressOf(x) - addressOf(y);
}

/** `==` on pointers that may be plain boxes. */
export function equal(a: Pointer, b: Pointer): boolean {
  return a === b || (!!a && !!b && 'words' in a && 'words' in b && same(a, b));
}

/** As `container_of`, which C also applies to NULL. */
export function containerOf<T extends View>(member: Pointer, type: ViewType<T>, name: string): T {
  return member === null
    ? offset(type, null, -offsetof(type, name))
    : container_of(inMemory(member), type, name);
}

/** Element `i` of the array member of `length` elements at `offset`. */
export function element<T extends View>(
  owner: View,
  offset: number,
  type: ViewType<T>,
  length: number,
  i: number,
): T {
  if (!(i >= 0 && i < length && Number.isInteger(i))) {
    throw new RangeError(`index ${i} is outside an array of ${length}`);
  }
  return at(type, owner, offset + i * type.size);
}

/** A pointer as an integer. */
export function addressOf(pointer: Pointer): number {
  return encodePointer(inMemory(pointer)) >>> 0;
}

/** The memory that integers become pointers into: that of the first of these that leads into any. */
export function memoryOf(...pointers: (Pointer | undefined)[]): View {
  for (const pointer of pointers) {
    const words = pointer && 'words' in pointer && targetAt(pointer.words, pointer.byteOffset);
    if (words && words !== NO_MEMORY) return new View(words, 0);
  }
  return new View(NO_MEMORY, 0);
}

/** An integer as a pointer. Without `memory` it can be stored and compared, and not followed. */
export function pointerAt<T extends View>(
  type: ViewType<T>,
  address: number,
  memory?: View,
): T | null {
  return decodePointer(type, memory?.words ?? NO_MEMORY, address);
}

/** A pointer that carries a negative error number and leads nowhere. */
export function ERR_PTR(error: number): View | null {
  return pointerAt(View, error);
}

export function PTR_ERR(pointer: View | null): number {
  return encodePointer(pointer);
}

export function IS_ERR(pointer: View | null): boolean {
  const error = encodePointer(pointer);
  return error < 0 && error >= -MOST_ERRNO;
}
