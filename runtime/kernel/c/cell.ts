// Pointers to numbers and to pointers, as translated C uses them. Offsets are in bytes.
import { decodePointer, encodePointer } from '../pointer.js';
import type { View, ViewType } from '../view.js';

/** What a C pointer to a number or to a pointer becomes: an out-parameter, say. */
export interface Box<T> {
  value: T;
}

/** A box that is one word of shared memory. */
export class Cell<T> implements Box<T> {
  /** @internal */
  constructor(
    /** @internal */ readonly words: Int32Array,
    /** @internal */ readonly index: number,
    /** @internal */ readonly encode: (value: T) => number,
    /** @internal */ readonly decode: (word: number) => T,
  ) {}

  get value(): T {
    return this.decode(Atomics.load(this.words, this.index));
  }

  set value(next: T) {
    Atomics.store(this.words, this.index, this.encode(next));
  }
}

const toSigned = (value: number): number => value | 0;
const toUnsigned = (value: number): number => value >>> 0;

export function intCell(owner: View, offset: number, unsigned = false): Cell<number> {
  return new Cell(
    owner.words,
    owner.index + offset / 4,
    toSigned,
    unsigned ? toUnsigned : toSigned,
  );
}

export function pointerCell<T extends View>(
  owner: View,
  offset: number,
  type: ViewType<T>,
): Cell<T | null> {
  const decode = (word: number): T | null => decodePointer(type, owner.words, word);
  return new Cell(owner.words, owner.index + offset / 4, encodePointer, decode);
}

/** Stores `next`, and returns the old value. */
export function xchg<T>(cell: Cell<T>, next: T): T {
  return cell.decode(Atomics.exchange(cell.words, cell.index, cell.encode(next)));
}

/** Stores `next` if the cell holds `old`. Returns the value that it found. */
export function cmpxchg<T>(cell: Cell<T>, old: T, next: T): T {
  const { words, index, encode } = cell;
  return cell.decode(Atomics.compareExchange(words, index, encode(old), encode(next)));
}

/** Stores `next` if the cell holds `old.value`; if not, puts what it found in `old`. */
export function try_cmpxchg<T>(cell: Cell<T>, old: Box<T>, next: T): boolean {
  const expected = cell.encode(old.value);
  const found = Atomics.compareExchange(cell.words, cell.index, expected, cell.encode(next));
  if (found !== expected) old.value = cell.decode(found);
  return found === expected;
}
