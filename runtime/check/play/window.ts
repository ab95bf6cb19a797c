import type { Region } from '../model/memory.js';
import { Op, type OpKind, type Ordering, type Stray, type Value } from '../model/op.js';
import { playing } from './actor.js';
import { FORMATS, type Elements, type Format, type Scalar } from './elements.js';

/** The part of a buffer that one typed array shows. Turns its accesses into ops. */
export class Window {
  readonly format: Format;
  readonly length: number;
  private readonly start: number;

  constructor(
    readonly region: Region,
    readonly array: Elements,
    /** Set if the array was reached through a pointer that leads to no object. */
    readonly stray?: Stray,
  ) {
    this.format = FORMATS.get(array[Symbol.toStringTag])!;
    this.length = array.length;
    this.start = array.byteOffset;
  }

  /** The word that holds an element. */
  wordOf(element: number): number {
    return Math.floor((this.start + element * this.format.bytes) / 4);
  }

  cellOf(element: number): number {
    return this.region.cellOf(this.wordOf(element));
  }

  /** True if the element exists. Reaching it through a stray pointer is a violation. */
  admits(element: number): boolean {
    const { stray } = this;
    if (stray) {
      const index = this.wordOf(element);
      const inObject = index >= stray.index && index < stray.index + stray.type.size / 4;
      // The member itself is real: list iteration reads the head's links this way.
      const offset = index - stray.member.index;
      if (inObject && (offset < 0 || offset >= stray.memberLength)) this.strayAt(index);
    }
    return Number.isInteger(element) && element >= 0 && element < this.length;
  }

  strayAt(index: number): never {
    return playing('a shared array').fail({ kind: 'invalid-pointer', stray: this.stray, index });
  }

  /** The operands and the result are raw bits. */
  perform(
    kind: OpKind,
    element: number,
    a: Value = 0,
    b: Value = 0,
    ordering: Ordering = 'atomic',
  ): Value {
    const { bytes } = this.format;
    const op = new Op(kind, this.cellOf(element), a, b);
    op.ordering = ordering;
    op.bits = bytes * 8;
    op.shift = ((this.start + element * bytes) % 4) * 8;
    return playing('an array from a scenario').perform(op);
  }

  private read(element: number): Scalar {
    return this.perform('load', element, 0, 0, 'plain') as Scalar;
  }

  private write(element: number, bits: Scalar): void {
    this.perform('store', element, bits, 0, 'plain');
  }

  load(element: number): Scalar | undefined {
    if (!this.admits(element)) return undefined;
    return this.format.decode(this.read(element));
  }

  store(element: number, value: unknown): void {
    if (this.admits(element)) this.write(element, this.format.encode(value));
  }

  /** A private copy, read element by element. */
  copy(): Elements {
    const bits = new this.format.rawType(this.length);
    for (let element = 0; element < this.length && this.admits(element); element++) {
      bits[element] = this.read(element);
    }
    return new this.format.type(bits.buffer);
  }

  /** Stores `values` from `offset` on. They must be private, so that they cannot overlap. */
  paste(values: ArrayLike<unknown>, offset = 0): void {
    offset = Math.trunc(offset) || 0;
    if (offset < 0 || offset + values.length > this.length) {
      throw new RangeError('offset is out of bounds');
    }
    const typed = new this.format.type(values as never);
    const bits = new this.format.rawType(typed.buffer);
    for (let at = 0; at < bits.length && this.admits(offset + at); at++) {
      this.write(offset + at, bits[at]!);
    }
  }

  part(start?: number, end?: number): Window {
    // A subclass's own `subarray`, such as Buffer's, would come back to the checker.
    const whole = new this.format.type(this.region.real, this.start, this.length);
    const part = Object.setPrototypeOf(
      whole.subarray(start, end),
      Object.getPrototypeOf(this.array),
    );
    return new Window(this.region, part, this.stray);
  }
}
