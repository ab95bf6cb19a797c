import type { Struct } from '../struct.js';
import type { Value } from '../value.js';

/** @internal */
export interface Accessor {
  get(this: Value): unknown;
  set?(this: Value, next: never): void;
}

/** The type of a struct's field, which reads as a `T`. */
export interface Field<T = unknown, Writable extends boolean = boolean> {
  /** For type inference only. */
  readonly types?: { readonly value: T; readonly writable: Writable };
  /** @internal Two fields with the same description are laid out the same. */
  readonly description: string;
  /** @internal In bytes; without the elements, if their number is chosen at allocation. */
  readonly size: number;
  /** @internal */
  readonly alignment: number;
  /** @internal Set if the number of elements is chosen at allocation. */
  readonly elementSize?: number;
  /** @internal The word offsets, within the field, of counted references. */
  readonly references?: readonly number[];
  /** @internal The word offsets, within the field, of locks. Recovery marks those of the dead. */
  readonly locks?: readonly number[];
  /** @internal The types that its references refer to, but for the struct itself. */
  readonly targets?: readonly (() => Struct)[];
  /** @internal */
  accessor(offset: number, name: string, struct: Struct): Accessor;
}
