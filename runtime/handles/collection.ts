import type { Heap } from './heap.js';
import type { Session } from './session.js';
import { Entry, intern, Kind } from './shared/directory.js';
import type { Struct } from './struct.js';

/** Throws unless the argument is a heap. Not `instanceof`: it may be another copy's. */
export function checkHeap(heap: Heap): Heap {
  if (!heap?.arena) throw new TypeError('expected a Heap, from Heap.create or Heap.attach');
  return heap;
}

/** The session of what `Table.open` or `Channel.open` was given as a heap. */
export function sessionOf(heap: Heap): Session {
  return checkHeap(heap).session;
}

/**
 * The directory entry of a named table or channel of `type`. Its data starts with the type's
 * descriptor and `count`, and has `size` words in all. The first thread to ask decides those.
 */
export function openCollection(
  { lease, bindings, words }: Session,
  kind: Kind.Table | Kind.Channel,
  name: string,
  type: Struct,
  count: number,
  size: number,
): number {
  const noun = kind === Kind.Table ? 'table' : 'channel';
  if (typeof name !== 'string') throw new TypeError(`a ${noun} needs a name`);
  const entry = intern(lease, kind, name, [bindings.of(type).descriptor, count], size);
  bindings.expect(type, words[entry + Entry.Data]!, `each value of ${noun} ${name} is`);
  return entry;
}
