// From a list's links to the structs that hold them. `member` names the `ListHead` in `type`.
import type { ListHead } from './list.js';
import { container_of, same } from './pointer.js';
import type { View, ViewType } from './view.js';

export function list_entry<T extends View>(link: ListHead, type: ViewType<T>, member: string): T {
  return container_of(link, type, member);
}

/** The list must not be empty. */
export function list_first_entry<T extends View>(
  head: ListHead,
  type: ViewType<T>,
  member: string,
): T {
  return container_of(head.next, type, member);
}

/** The list must not be empty. */
export function list_last_entry<T extends View>(
  head: ListHead,
  type: ViewType<T>,
  member: string,
): T {
  return container_of(head.prev, type, member);
}

export function list_first_entry_or_null<T extends View>(
  head: ListHead,
  type: ViewType<T>,
  member: string,
): T | null {
  const first = head.next;
  return same(first, head) ? null : container_of(first, type, member);
}

/** Reads the head once. `list_empty` and then `list_first_entry` is a race with no lock held. */
export function list_first_or_null_rcu<T extends View>(
  head: ListHead,
  type: ViewType<T>,
  member: string,
): T | null {
  return list_first_entry_or_null(head, type, member);
}

export function* list_for_each_entry<T extends View>(
  head: ListHead,
  type: ViewType<T>,
  member: string,
): Generator<T, void> {
  for (let link = head.next; !same(link, head); link = link.next) {
    yield container_of(link, type, member);
  }
}

/** The loop's body may delete the entry that it is given. */
export function* list_for_each_entry_safe<T extends View>(
  head: ListHead,
  type: ViewType<T>,
  member: string,
): Generator<T, void> {
  for (let link = head.next, next; !same(link, head); link = next) {
    next = link.next;
    yield container_of(link, type, member);
  }
}

/** For a reader inside `rcu_read_lock`. */
export function list_for_each_entry_rcu<T extends View>(
  head: ListHead,
  type: ViewType<T>,
  member: string,
): Generator<T, void> {
  return list_for_each_entry(head, type, member);
}
