import { checkInteger } from '../../kernel/alloc/header.js';
import { seam } from '../../kernel/seam.js';
import { baseOf, wordAt, type Value } from '../value.js';
import type { Field } from './field.js';
import { u8, type Scalar } from './scalars.js';

export const LONGEST = 2 ** 32 - 1;

/** The parts of a field of `length` elements, or of as many as are asked for at allocation. */
function sized(
  name: string,
  elementSize: number,
  length: number | undefined,
  prefix: number,
): Pick<Field, 'description' | 'size' | 'elementSize'> {
  if (length === undefined) return { description: `${name}[]`, size: prefix, elementSize };
  checkInteger('a field length', length, 0, LONGEST);
  return { description: `${name}[${length}]`, size: prefix + length * elementSize };
}

/** A struct with a length chosen at allocation keeps it in its first word. */
function chosenLength(value: Value): number {
  return value.$memory.i32[wordAt(value, 0)]! >>> 0;
}

/**
 * Numbers, read as a typed array over the heap with no copy. Without `length`, it is chosen at
 * allocation. The array is not guarded: it must not be used once its handle is disposed or moved.
 */
export function array<Elements>(
  element: Scalar<unknown, Elements>,
  length?: number,
): Field<Elements, false> {
  if (!element?.Array) throw new TypeError('array needs a number type, such as f32');
  return {
    ...sized(element.description, element.size, length, 0),
    alignment: element.size,
    accessor: (offset) => ({
      get() {
        const { buffer } = this.$memory.session.lease.layout;
        // The checker sees a view only if it is made by the global constructor that it has patched.
        const type = seam.observer ? Reflect.get(globalThis, element.Array.name) : element.Array;
        return new type(buffer, baseOf(this) * 8 + offset, length ?? chosenLength(this));
      },
    }),
  };
}

/** `array(u8, length)`. */
export function bytes(length?: number): Field<Uint8Array, false> {
  return array(u8, length);
}

const encoder = /* @__PURE__ */ new TextEncoder();
const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true });

/** Text of up to `capacity` bytes of UTF-8. Without `capacity`, it is chosen at allocation. */
export function string(capacity?: number): Field<string, true> {
  return {
    ...sized('string', 1, capacity, 4),
    alignment: 4,
    accessor: (offset, name) => ({
      get() {
        const at = wordAt(this, offset);
        const { u8, i32 } = this.$memory;
        const start = at * 4 + 4;
        // Browsers do not decode from shared memory, hence the copy.
        return decoder.decode(u8.slice(start, start + (i32[at]! >>> 0)));
      },
      set(text: string) {
        const at = wordAt(this, offset);
        if (typeof text !== 'string')
          throw new TypeError(`${name} needs a string, not ${typeof text}`);
        const encoded = encoder.encode(text);
        const room = capacity ?? chosenLength(this);
        if (encoded.length > room) {
          throw new RangeError(`${name} holds ${room} bytes of UTF-8, not ${encoded.length}`);
        }
        this.$memory.u8.set(encoded, at * 4 + 4);
        this.$memory.i32[at] = encoded.length;
      },
    }),
  };
}
