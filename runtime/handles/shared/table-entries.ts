// A table's buckets are swept lists, read under RCU. An entry is on its bucket's list and on its
// object's anchor's, and has a reference from each. The first entry for a key that has not been
// killed decides what the key maps to; older ones are always killed before newer ones.
import { kref_get, kref_put, kref_read } from '../../../generated/kref.js';
import { Tag } from '../../kernel/alloc/blocks.js';
import type { Lease } from '../../kernel/alloc/lease.js';
import { push, pushBefore, sweep } from '../../kernel/alloc/swept-list.js';
import { Anchor } from './anchor.js';
import { countedBlock, heapFull, krefOf } from './blocks.js';
import { storeWords } from './text.js';

export const enum TableEntry {
  Rcu = 2,
  Next = 4,
  Sibling,
  /** The object, or 0 once the entry is killed. */
  Target,
  Bucket,
  KeyWords,
  /** The key's hash, and then the key. */
  Key,
}

function keyOf(words: Int32Array, entry: number): number[] {
  const length = words[entry + TableEntry.KeyWords]!;
  return Array.from({ length }, (_, at) => words[entry + TableEntry.Key + at]!);
}

export function targetOf(words: Int32Array, entry: number): number {
  return Atomics.load(words, entry + TableEntry.Target);
}

function matches(words: Int32Array, entry: number, key: readonly number[]): boolean {
  // The second word of a key gives its length, so a mismatch comes before the end of either.
  return key.every((word, at) => words[entry + TableEntry.Key + at] === word);
}

/** In a read section: a bucket's entries, newest first. */
export function chainOf(words: Int32Array, bucket: number): number[] {
  const chain: number[] = [];
  for (let link = bucket, entry; (entry = Atomics.load(words, link)) !== 0;) {
    chain.push(entry);
    link = entry + TableEntry.Next;
  }
  return chain;
}

/** In a read section: the deciding entry for `key` and its object, or zeros, and the bucket's head. */
function find(
  words: Int32Array,
  bucket: number,
  key: readonly number[],
): { first: number; entry: number; target: number } {
  for (let first = Atomics.load(words, bucket); ;) {
    for (let entry = first; entry !== 0; entry = Atomics.load(words, entry + TableEntry.Next)) {
      const target = matches(words, entry, key) ? targetOf(words, entry) : 0;
      if (target !== 0) return { first, entry, target };
    }
    // A miss counts only if no replacement went in at the head meanwhile.
    const head = Atomics.load(words, bucket);
    if (head === first) return { first, entry: 0, target: 0 };
    first = head;
  }
}

/**
 * In a read section: what `use` makes of the deciding entry for `key`. It gives null or false if it
 * finds the object dead or the entry killed. That is a miss only if no replacement has come since.
 */
export function lookUp<T>(
  words: Int32Array,
  bucket: number,
  key: readonly number[],
  use: (target: number, entry: number) => T,
): T | undefined {
  for (;;) {
    const { first, entry, target } = find(words, bucket, key);
    if (entry === 0) return undefined;
    const result = use(target, entry);
    if (result || Atomics.load(words, bucket) === first) return result;
  }
}

/** In a read section: the keys in a bucket that have a live object. One may come more than once. */
export function liveKeys(words: Int32Array, bucket: number): number[][] {
  const keys: number[][] = [];
  const seen = new Set([0]);
  // An entry that is found killed may have been replaced at the head, so new heads are walked too.
  for (let entry; !seen.has((entry = Atomics.load(words, bucket)));) {
    for (; !seen.has(entry); entry = Atomics.load(words, entry + TableEntry.Next)) {
      seen.add(entry);
      if (isAlive(words, targetOf(words, entry))) keys.push(keyOf(words, entry));
    }
  }
  return keys;
}

/** In a read section. */
export function isAlive(words: Int32Array, target: number): boolean {
  return target !== 0 && kref_read(krefOf(words, target)) !== 0;
}

function killOlder(words: Int32Array, entry: number): void {
  const chain = chainOf(words, words[entry + TableEntry.Bucket]!);
  const position = chain.indexOf(entry);
  if (position < 0 || position === chain.length - 1) return;
  const key = keyOf(words, entry);
  for (const older of chain.slice(position + 1).reverse()) {
    if (matches(words, older, key)) Atomics.store(words, older + TableEntry.Target, 0);
  }
}

/** In a read section. True if this call was the one that killed the entry. */
export function kill(words: Int32Array, entry: number): boolean {
  if (targetOf(words, entry) === 0) return false;
  killOlder(words, entry);
  return Atomics.exchange(words, entry + TableEntry.Target, 0) !== 0;
}

function putEntry(lease: Lease, entry: number): void {
  kref_put(krefOf(lease.layout.words, entry), () =>
    lease.retire(entry, Tag.TableEntry, entry + TableEntry.Rcu),
  );
}

/** Unlinks killed entries. It looks again after each sweep, for threads that found it at work. */
export function tidy(lease: Lease, bucket: number): void {
  const { words } = lease.layout;
  const isKilled = (entry: number): boolean => targetOf(words, entry) === 0;
  while (
    lease.read(() => chainOf(words, bucket).some(isKilled)) &&
    sweep(lease, bucket, TableEntry.Next, isKilled, (entry) => putEntry(lease, entry))
  );
}

/** Maps `key` to the anchored object, which the caller holds. False if it gave way to a live one. */
export function insert(
  lease: Lease,
  bucket: number,
  key: readonly number[],
  anchor: number,
  replace: boolean,
): boolean {
  const { words } = lease.layout;
  const entry = countedBlock(lease, TableEntry.Key - 2 + key.length, Tag.TableEntry, 'table entry');
  if (entry === 0) throw heapFull(lease, 'a table entry');
  const target = words[anchor + Anchor.Target]!;
  storeWords(words, entry + TableEntry.Target, [target, bucket, key.length, ...key]);
  kref_get(krefOf(words, entry));
  // The anchor comes first: an entry that its object's release did not know of would dangle.
  enlist(lease, anchor, entry);
  const inserted = lease.read(() => {
    for (;;) {
      const found = find(words, bucket, key);
      if (!replace && isAlive(words, found.target)) return false;
      if (!pushBefore(words, bucket, TableEntry.Next, entry, found.first)) continue;
      if (found.entry !== 0) killOlder(words, entry);
      return true;
    }
  });
  if (inserted) {
    tidy(lease, bucket);
  } else {
    Atomics.store(words, entry + TableEntry.Target, 0);
    putEntry(lease, entry);
  }
  return inserted;
}

/** Entries deleted by key stay on the anchor's list until as many again have been added. */
function enlist(lease: Lease, anchor: number, entry: number): void {
  const { words } = lease.layout;
  if (Atomics.sub(words, anchor + Anchor.Credit, 1) < 0) {
    let kept = 0;
    const isKilled = (each: number): boolean => targetOf(words, each) === 0 || !++kept;
    sweep(lease, anchor + Anchor.Entries, TableEntry.Sibling, isKilled, (each) =>
      putEntry(lease, each),
    );
    Atomics.store(words, anchor + Anchor.Credit, kept);
  }
  push(words, anchor + Anchor.Entries, TableEntry.Sibling, entry);
}

/** Takes an object whose count is 0 out of every table. It can be cut off and begun again. */
export function unlinkAll(lease: Lease, anchor: number): void {
  const { words } = lease.layout;
  for (let entry: number; (entry = words[anchor + Anchor.Entries]!) !== 0;) {
    lease.read(() => kill(words, entry));
    tidy(lease, words[entry + TableEntry.Bucket]!);
    words[anchor + Anchor.Entries] = words[entry + TableEntry.Sibling]!;
    putEntry(lease, entry);
  }
}
