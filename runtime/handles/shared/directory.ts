// What threads find by name: types, tables, channels and allocation sites. Entries last as long as the heap,
// so the index of one can stand for it in any thread.
import { Header, type Layout } from '../../kernel/alloc/layout.js';
import type { Lease } from '../../kernel/alloc/lease.js';
import { pushBefore } from '../../kernel/alloc/swept-list.js';
import { internalBlock } from './blocks.js';
import { packText, storeWords, unpackText } from './text.js';

export const enum Entry {
  Next = 1,
  Kind,
  NameAt,
  NameLength,
  Data,
}

export const enum Kind {
  Type,
  Table,
  Site,
  Channel,
}

/** The data of a type: enough for a thread that has not defined it to free one. */
export const enum Descriptor {
  /** Two bits: some thread has defined the type with a release hook, and some thread without. */
  Hooks = Entry.Data,
  /** Objects whose hook is due, left by a thread that did not know the type. A swept list. */
  Orphans,
  OrphansLock,
  ReferenceCount,
  /** The word offset of each field that holds a counted reference. Then the same for locks. */
  References,
}

/** Most entries get one size, so that they share a page and a late one does not split free space. */
const LEAST_WORDS = 30;

export function nameOf(words: Int32Array, entry: number): string {
  return unpackText(words, words[entry + Entry.NameAt]!, words[entry + Entry.NameLength]!);
}

/** A type's entry is named by the type's name, a space, and the hash of its layout. */
export function typeNameOf(words: Int32Array, descriptor: number): string {
  return nameOf(words, descriptor).replace(/ \S+$/, '');
}

/** A list that starts with its length. */
function listAt(words: Int32Array, at: number): number[] {
  return Array.from({ length: words[at]! }, (_, number) => words[at + 1 + number]!);
}

export function referencesOf(words: Int32Array, descriptor: number): number[] {
  return listAt(words, descriptor + Descriptor.ReferenceCount);
}

export function locksOf(words: Int32Array, descriptor: number): number[] {
  const references = words[descriptor + Descriptor.ReferenceCount]!;
  return listAt(words, descriptor + Descriptor.References + references);
}

export function entriesOf(layout: Layout, kind: Kind): number[] {
  const { words } = layout;
  const entries: number[] = [];
  let entry = Atomics.load(words, layout.base + Header.Directory);
  for (; entry !== 0; entry = words[entry + Entry.Next]!) {
    if (words[entry + Entry.Kind] === kind) entries.push(entry);
  }
  return entries;
}

/** The entries that one thread has read so far, by kind and name. */
interface Index {
  /** Entries are pushed at the head and never removed, so all from this one on have been read. */
  newest: number;
  readonly entries: Map<string, number>;
}

const indexes = new WeakMap<Lease, Index>();

/** The entry of this name in the list that starts at `first`. A thread reads each entry once. */
function lookUp(lease: Lease, first: number, kind: Kind, name: string): number | undefined {
  const { words } = lease.layout;
  const index = indexes.get(lease) ?? { newest: 0, entries: new Map() };
  indexes.set(lease, index);
  for (let entry = first; entry !== index.newest; entry = words[entry + Entry.Next]!) {
    index.entries.set(`${words[entry + Entry.Kind]} ${nameOf(words, entry)}`, entry);
  }
  index.newest = first;
  return index.entries.get(`${kind} ${name}`);
}

/** The entry of this name. A new one has `size` words of data, which start with `data`. */
export function intern(
  lease: Lease,
  kind: Kind,
  name: string,
  data: readonly number[] = [],
  size = data.length,
): number {
  const { layout } = lease;
  const { words } = layout;
  const head = layout.base + Header.Directory;
  for (let made = 0; ;) {
    const first = Atomics.load(words, head);
    const found = lookUp(lease, first, kind, name);
    if (found) {
      if (made) lease.free(made);
      return found;
    }
    if (!made) {
      const text = packText(name, []);
      made = internalBlock(
        lease,
        Math.max(Entry.Data + size + text.length, LEAST_WORDS),
        `the record of ${name}`,
      );
      const nameAt = made + Entry.Data + size;
      storeWords(words, made + Entry.Kind, [kind, nameAt, name.length, ...data]);
      storeWords(words, nameAt, text);
    }
    if (pushBefore(words, head, Entry.Next, made, first)) return made;
  }
}
