import { seam } from './seam.js';
import type { View, ViewType } from './view.js';

/** The memory of a pointer that was made from a number, with no buffer to lead into. */
export const NO_MEMORY: Int32Array = /* @__PURE__ */ new Int32Array(0);

/** Byte 0 is NULL to C, so a pointer to an object there is stored as this address. */
const BYTE_ZERO = 0xffff0000;
/** Each thread's local variables have addresses of their own from here on. */
export const FIRST_LOCAL_ADDRESS = 0xf0000000;

/** The memory that translated C keeps to this thread. c/locals.ts fills it in on first use. */
export const local: {
  words?: Int32Array;
  address: number;
  /** For memory that is not shared: by word, the buffer that a pointer stored there leads into. */
  targets?: WeakMap<Int32Array, Int32Array[]>;
} = { address: 0 };

/** C's `==` on pointers. Views are values, so `===` does not compare addresses. */
export function same(a: View | null, b: View | null): boolean {
  if (a === null || b === null) return a === b;
  // A buffer that reaches a thread twice is two objects, so shared buffers cannot be compared.
  return a.index === b.index && (a.words === local.words) === (b.words === local.words);
}

/** A pointer as memory holds it, in the 32 bits of wasm32: its byte offset, or 0 for NULL. */
export function encodePointer(pointer: View | null): number {
  if (pointer === null) return 0;
  const { words, index } = pointer;
  return (words === local.words ? local.address + index * 4 : index * 4 || BYTE_ZERO) | 0;
}

/** The pointer with this address. It leads into `words`, unless it is to a local variable. */
export function decodePointer<T extends View>(
  type: ViewType<T>,
  words: Int32Array,
  stored: number,
): T | null {
  if (stored === 0) return null;
  const address = stored >>> 0;
  if (address < FIRST_LOCAL_ADDRESS || address < words.length * 4) {
    return new type(words, address / 4);
  }
  // An error number or a `container_of` a list's head may lie just below byte 0.
  if (address >= BYTE_ZERO) return new type(words, address === BYTE_ZERO ? 0 : (stored | 0) / 4);
  const index = (address - local.address) / 4;
  const isOwn = local.words && index >= 0 && index < local.words.length;
  return isOwn ? new type(local.words!, index) : new type(NO_MEMORY, address / 4);
}

/** The struct of `type` whose `member` is at `pointer`. `member` may be a path: `'a.b'`. */
export function container_of<T extends View>(pointer: View, type: ViewType<T>, member: string): T {
  const index = pointer.index - offsetof(type, member) / 4;
  return new type(seam.observer?.container(pointer, type, index) ?? pointer.words, index);
}

/** The offset of `member` in `type`, in bytes. */
export function offsetof(type: ViewType, member: string): number {
  const dot = member.indexOf('.');
  const name = dot < 0 ? member : member.slice(0, dot);
  const found = Object.hasOwn(type.members, name) ? type.members[name] : undefined;
  if (found && dot < 0) return found.offset;
  if (found && typeof found.type !== 'string') {
    return found.offset + offsetof(found.type, member.slice(dot + 1));
  }
  throw new TypeError(`${type.name} has no member ${member}`);
}
