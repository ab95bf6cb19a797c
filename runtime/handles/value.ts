import { HeapError } from '../kernel/heap-error.js';
import { Opaque } from '../kernel/inspection.js';
import { arrayOf } from '../kernel/seam.js';
import type { Ref } from './ref.js';
import type { Session } from './session.js';

/** A heap's buffer as each kind of element. */
export class Memory extends Opaque {
  readonly i8: Int8Array;
  readonly u8: Uint8Array;
  readonly i16: Int16Array;
  readonly u16: Uint16Array;
  readonly i32: Int32Array;
  readonly u32: Uint32Array;
  readonly f32: Float32Array;
  readonly f64: Float64Array;
  readonly i64: BigInt64Array;
  readonly u64: BigUint64Array;

  constructor(readonly session: Session) {
    super();
    const { buffer, words } = session.lease.layout;
    this.i8 = arrayOf(buffer, Int8Array);
    this.u8 = arrayOf(buffer, Uint8Array);
    this.i16 = arrayOf(buffer, Int16Array);
    this.u16 = arrayOf(buffer, Uint16Array);
    this.i32 = words;
    this.u32 = arrayOf(buffer, Uint32Array);
    this.f32 = arrayOf(buffer, Float32Array);
    this.f64 = arrayOf(buffer, Float64Array);
    this.i64 = arrayOf(buffer, BigInt64Array);
    this.u64 = arrayOf(buffer, BigUint64Array);
  }
}

/** A constant enum, so that the compiled code has a literal name, which engines read fastest. */
export const enum Key {
  /** A value's only own property. `Object.keys` and spread show it, so its name is the advice. */
  Owner = 'use copyOf(value) to list or spread the fields',
}

/**
 * What `handle.value` is. Each struct has a class of its own, with an accessor for each field.
 * The state is in a plain property because that stays fast however many such classes there are.
 */
export interface Value {
  readonly [Key.Owner]: Owner;
  readonly $owner: Owner;
  readonly $memory: Memory;
  toJSON(): object;
}

/**
 * A value's state. The value is open while `$opened` names it. That is kept outside the value, so
 * that freezing one cannot keep it open, and copying the properties of another onto it closes it.
 */
export interface Owner {
  $opened: Value | undefined;
  /** Set when the value is opened, as `$base` is. */
  $memory: Memory | undefined;
  /** Where the fields start, in units of 8 bytes. */
  $base: number;
  /** The owners of the values of nested structs, by offset. */
  $nested: Map<number, Owner> | undefined;
  /** Missing for the value that a release hook is given. */
  readonly handle: Ref<unknown> | undefined;
}

export function newOwner(handle: Ref<unknown> | undefined): Owner {
  return { $opened: undefined, $memory: undefined, $base: 0, $nested: undefined, handle };
}

export function close(owner: Pick<Owner, '$opened' | '$nested'>): void {
  // The owner goes last, so that if an exception stops this, it is done again.
  owner.$nested?.forEach(close);
  owner.$opened = undefined;
}

/** Throws if the value is closed. */
export function baseOf(value: Value): number {
  const owner = value[Key.Owner];
  return owner.$opened === value ? owner.$base : refuse(value);
}

export function refuse(value: Value): never {
  const { handle, $opened } = value.$owner;
  const { name } = value.constructor;
  if ($opened) {
    throw new TypeError(
      `this ${name} value was overwritten with another, as by Object.assign(value, otherValue), ` +
        'which copies no field. Assign from copyOf(otherValue). The object is unchanged, and a ' +
        'clone() of its handle still works',
    );
  }
  throw handle
    ? handle.$ended('a value from a')
    : new HeapError('disposed', `the ${name} given to a release hook was used after the hook`);
}

/** The index of the word at this byte offset in the struct. */
export function wordAt(value: Value, offset: number): number {
  return baseOf(value) * 2 + (offset >> 2);
}
