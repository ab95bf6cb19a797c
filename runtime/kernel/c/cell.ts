// Pointers to numbers and to pointers, as translated C uses them. Offsets are in bytes.
import { View, type ViewType } from '../view.js';
import { elementsOf, read, write, type Bits } from './bytes.js';

/** What a C pointer to a number or to a pointer becomes: an out-parameter, say. */
export interface Box<T> {
  value: T;
}

/** How a value lies in memory. A pointer's meaning depends on the memory that holds it. */
export interface Codec<T> {
  size: number;
  encode(value: T, words: Int32Array, byte: number): Bits;
  decode(bits: Bits, words: Int32Array, byte: number): T;
}

/** A box that lies in memory, so that it has an address and atomic operations work on it. */
export class Cell<T> extends View implements Box<T> {
  /** @internal */
  declare readonly codec: Codec<T>;

  get value(): T {
    const { words, byteOffset, codec } = this;
    return codec.decode(read(words, byteOffset, codec.size), words, byteOffset);
  }

  set value(next: T) {
    const { words, byteOffset, codec } = this;
    write(words, byteOffset, codec.size, codec.encode(next, words, byteOffset));
  }
}

/** The class of the cells of one C type. */
export interface CellType<T> extends ViewType<Cell<T>> {
  at<V extends View>(this: ViewType<V>, buffer: SharedArrayBuffer, byteOffset?: number): V;
  /** The value that lies `offset` bytes into `owner`. */
  load(owner: View, offset: number): T;
  store(owner: View, offset: number, value: T): void;
}

export function cellType<T>(name: string, codec: Codec<T>): CellType<T> {
  const { size } = codec;
  class Type extends Cell<T> {
    static override readonly size = size;
    static override readonly align = size;

    static load({ words, index }: View, offset: number): T {
      const byte = index * 4 + offset;
      return codec.decode(read(words, byte, size), words, byte);
    }

    static store({ words, index }: View, offset: number, value: T): void {
      const byte = index * 4 + offset;
      write(words, byte, size, codec.encode(value, words, byte));
    }
  }
  Object.defineProperty(Type.prototype, 'codec', { value: codec });
  return Object.defineProperty(Type, 'name', { value: name });
}

/** Refuses a plain `{ value }` where C needs an address. */
export function inMemory<P extends View | Box<unknown> | null>(pointer: P): P & (View | null) {
  if (pointer === null || (typeof pointer === 'object' && 'words' in pointer))
    return pointer as never;
  throw new TypeError(
    'this pointer needs an address, which a plain { value } lacks: pass a view, such as C.Int32.at(buffer, byteOffset) or C.bytesOf(array)',
  );
}

/** The array and the index through which `Atomics` reaches a cell. */
function elementAt({ words, byteOffset, codec }: Cell<unknown>): [Int32Array, number] {
  if (byteOffset % codec.size === 0) {
    return [elementsOf(words, byteOffset, codec.size), byteOffset / codec.size];
  }
  throw new RangeError(
    `an atomic operation on ${codec.size} bytes at byte ${byteOffset} is unaligned`,
  );
}

/** Combines the cell's value with `operand` in one step, and returns the old value. */
export function fetch<T>(
  operation: 'add' | 'sub' | 'and' | 'or' | 'xor' | 'exchange',
  box: Box<T>,
  operand: T,
): T {
  const cell = inMemory(box) as Cell<T>;
  const { words, byteOffset, codec } = cell;
  const bits = codec.encode(operand, words, byteOffset) as number;
  return codec.decode(Atomics[operation](...elementAt(cell), bits), words, byteOffset);
}

/** Stores `next`, and returns the old value. */
export function xchg<T>(cell: Box<T>, next: T): T {
  return fetch('exchange', cell, next);
}

/** Whether the cell held `old` and now holds `next`, and the value that was found. */
function compareExchange<T>(box: Box<T>, old: T, next: T): [boolean, T] {
  const cell = inMemory(box) as Cell<T>;
  const { words, byteOffset, codec } = cell;
  const expected = codec.encode(old, words, byteOffset) as number;
  const wanted = codec.encode(next, words, byteOffset) as number;
  const found = Atomics.compareExchange(...elementAt(cell), expected, wanted);
  return [found === expected, codec.decode(found, words, byteOffset)];
}

/** Stores `next` if the cell holds `old`. Returns the value that it found. */
export function cmpxchg<T>(cell: Box<T>, old: T, next: T): T {
  return compareExchange(cell, old, next)[1];
}

/** Stores `next` if the cell holds `old.value`; if not, puts what it found in `old`. */
export function try_cmpxchg<T>(cell: Box<T>, old: Box<T>, next: T): boolean {
  const [isStored, found] = compareExchange(cell, old.value, next);
  if (!isStored) old.value = found;
  return isStored;
}
