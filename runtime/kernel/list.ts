// The kernel's circular, doubly linked, intrusive list. A list and its entries share one buffer.
// Writers must exclude each other; only the `_rcu` forms may run beside a writer.
import { HeapError } from './heap-error.js';
import { decodePointer, encodePointer, same } from './pointer.js';
import { View, type Member } from './view.js';

/** What `list_del` leaves in the links of an entry. */
const POISON = -0x100;

function follow(node: ListHead, name: 'next' | 'prev', stored: number): ListHead {
  if (stored !== 0 && stored !== POISON) return decodePointer(ListHead, node.words, stored)!;
  const cause =
    stored === 0
      ? 'NULL: the list head was never initialised, or the entry is on no list'
      : 'poisoned: the entry was deleted from its list';
  throw new HeapError(
    'bad-pointer',
    `${name} of the ListHead at byte ${node.byteOffset} is ${cause}`,
  );
}

/** The head of a list, or the link that puts a struct on one. */
export class ListHead extends View {
  static override readonly size: number = 8;
  static override readonly members: Readonly<Record<string, Member>> = {
    next: { offset: 0, type: 'pointer' },
    prev: { offset: 4, type: 'pointer' },
  };

  // RCU readers follow `next` with no lock, so it is atomic: that orders it after the entry's data.
  get next(): ListHead {
    return follow(this, 'next', Atomics.load(this.words, this.index));
  }

  set next(node: ListHead | null) {
    Atomics.store(this.words, this.index, encodePointer(node));
  }

  get prev(): ListHead {
    return follow(this, 'prev', this.words[this.index + 1]!);
  }

  set prev(node: ListHead | null) {
    this.words[this.index + 1] = encodePointer(node);
  }
}

export function INIT_LIST_HEAD(head: ListHead): void {
  head.next = head;
  head.prev = head;
}

/** The entry is complete before `prev.next` shows it to readers. */
function link(entry: ListHead, prev: ListHead, next: ListHead): void {
  if (same(entry, prev) || same(entry, next)) {
    throw new HeapError(
      'bad-pointer',
      `the entry at byte ${entry.byteOffset} is on the list already`,
    );
  }
  entry.next = next;
  entry.prev = prev;
  prev.next = entry;
  next.prev = entry;
}

function unlink(entry: ListHead): void {
  const { prev, next } = entry;
  next.prev = prev;
  prev.next = next;
}

/** Adds `entry` at the front. */
export function list_add(entry: ListHead, head: ListHead): void {
  link(entry, head, head.next);
}

export function list_add_tail(entry: ListHead, head: ListHead): void {
  link(entry, head.prev, head);
}

export function list_add_rcu(entry: ListHead, head: ListHead): void {
  list_add(entry, head);
}

export function list_add_tail_rcu(entry: ListHead, head: ListHead): void {
  list_add_tail(entry, head);
}

/** Unlinks `entry` but leaves its `next`, so that a reader standing on it can go on. */
export function list_del_rcu(entry: ListHead): void {
  unlink(entry);
  entry.words[entry.index + 1] = POISON;
}

/** Unlinks `entry` and poisons both its links. */
export function list_del(entry: ListHead): void {
  list_del_rcu(entry);
  Atomics.store(entry.words, entry.index, POISON);
}

/** Unlinks `entry` and leaves it an empty list. */
export function list_del_init(entry: ListHead): void {
  unlink(entry);
  INIT_LIST_HEAD(entry);
}

/** Puts `entry` where `old` is. A reader sees one or the other. */
export function list_replace_rcu(old: ListHead, entry: ListHead): void {
  link(entry, old.prev, old.next);
  old.words[old.index + 1] = POISON;
}

export function list_move(entry: ListHead, head: ListHead): void {
  unlink(entry);
  list_add(entry, head);
}

export function list_move_tail(entry: ListHead, head: ListHead): void {
  unlink(entry);
  list_add_tail(entry, head);
}

export function list_empty(head: ListHead): boolean {
  return same(head.next, head);
}

export function list_is_singular(head: ListHead): boolean {
  const first = head.next;
  return !same(first, head) && same(first, head.prev);
}
