import { arrayOf } from './seam.js';

/** Where a member lies in its struct, in bytes, and what it holds. */
export interface Member {
  readonly offset: number;
  readonly type: ViewType | 'int' | 'pointer';
}

/** The class of a view: a C type with a layout. */
export interface ViewType<T extends View = View> {
  new (words: Int32Array, index: number): T;
  readonly name: string;
  /** In bytes. */
  readonly size: number;
  /** What C aligns the type to, in bytes. */
  readonly align?: number;
  readonly members: Readonly<Record<string, Member>>;
}

/** A typed pointer into shared memory. It holds no state but its address. */
export class View {
  static readonly size: number = 4;
  static readonly align: number = 4;
  static readonly members: Readonly<Record<string, Member>> = {};

  /** The whole buffer, as 32-bit words. */
  declare readonly words: Int32Array;
  /** The first word of this value. It has a fraction if the value starts inside a word. */
  declare readonly index: number;

  constructor(words: Int32Array, index: number) {
    this.words = words;
    this.index = index;
  }

  /** The value at `byteOffset`, which must be aligned. Memory is neither read nor written. */
  static at<T extends View>(this: ViewType<T>, buffer: SharedArrayBuffer, byteOffset = 0): T {
    if (Object.prototype.toString.call(buffer) !== '[object SharedArrayBuffer]') {
      throw new TypeError(`${this.name}.at needs a SharedArrayBuffer`);
    }
    // No access is wider than 8 bytes, so a larger alignment matters only for speed.
    const step = Math.min(this.align ?? 4, 8);
    if (!Number.isInteger(byteOffset) || byteOffset < 0 || byteOffset % step !== 0) {
      throw new RangeError(
        `${this.name}.at needs a byte offset that is 0 or a positive multiple of ${step}, not ${byteOffset}`,
      );
    }
    if (byteOffset + this.size > buffer.byteLength) {
      throw new RangeError(
        `${this.name}.at: ${this.size} bytes at offset ${byteOffset} do not fit in a buffer of ${buffer.byteLength}`,
      );
    }
    return new this(arrayOf(buffer, Int32Array), byteOffset / 4);
  }

  get buffer(): SharedArrayBuffer {
    return this.words.buffer as SharedArrayBuffer;
  }

  get byteOffset(): number {
    return this.index * 4;
  }
}
