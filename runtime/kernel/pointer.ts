import { seam } from './seam.js';
import type { View, ViewType } from './view.js';

/** C's `==` on pointers. Views are values, so `===` does not compare addresses. */
export function same(a: View | null, b: View | null): boolean {
  if (a === null || b === null) return a === b;
  // A buffer that reaches a thread twice is two objects, so buffers cannot be compared.
  return a.index === b.index;
}

/** A pointer as shared memory holds it: its word index plus one, so that zeroed memory is NULL. */
export function encodePointer(pointer: View | null): number {
  return pointer === null ? 0 : pointer.index + 1;
}

export function decodePointer<T extends View>(
  type: ViewType<T>,
  words: Int32Array,
  stored: number,
): T | null {
  return stored === 0 ? null : new type(words, stored - 1);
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
