import { checkInteger } from '../kernel/alloc/header.js';
import { clamp } from '../kernel/alloc/layout.js';
import { checkOptions, refuseOptions } from '../kernel/options.js';
import { openCollection, sessionOf } from './collection.js';
import type { Heap } from './heap.js';
import { anchorOf, holdingIn, refOrNull, type Ref } from './ref.js';
import { Entry, Kind } from './shared/directory.js';
import * as entries from './shared/table-entries.js';
import { hashWords, packText, unpackText } from './shared/text.js';
import type { Struct } from './struct.js';

/** Keys compare as a Map's do: `1` is not `'1'`. */
export type TableKey = string | number;

export interface TableOptions {
  /**
   * About as many as the keys that you expect; more keys than that only slow it down. The first
   * thread to open the table decides. The default is one for each 2 KiB of heap, up to 65,536.
   */
  readonly buckets?: number;
}

const enum TableData {
  BucketCount = Entry.Data + 1,
  /** Two words each: the head of a swept list, and its lock. */
  Buckets,
}

/** @internal The buckets that are not empty, of the table with this directory entry. */
export function bucketsOf(words: Int32Array, table: number): number[] {
  const buckets: number[] = [];
  for (let number = words[table + TableData.BucketCount]!; number-- > 0;) {
    const bucket = table + TableData.Buckets + 2 * number;
    if (Atomics.load(words, bucket) !== 0) buckets.push(bucket);
  }
  return buckets;
}

const NUMBER = -1;
const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** A key as entries hold it: its hash, its length or `NUMBER`, and its contents. */
function encodeKey(key: TableKey): number[] {
  let words: number[];
  if (typeof key === 'string') {
    words = packText(key, [0, key.length]);
  } else if (typeof key === 'number') {
    double[0] = key + 0;
    words = Number.isNaN(key) ? [0, NUMBER, -1, -1] : [0, NUMBER, halves[0]!, halves[1]!];
  } else {
    throw new TypeError(`a table key is a string or a number, not ${typeof key}`);
  }
  words[0] = hashWords(words, 0);
  return words;
}

function decodeKey(words: number[]): TableKey {
  if (words[1] !== NUMBER) return unpackText(words, 2, words[1]!);
  halves.set(words.slice(2));
  return double[0]!;
}

/**
 * Rule 3, ready made: a map from keys to objects, shared by all threads, that does not keep them
 * alive. An object's release takes it out. No call waits for another thread.
 */
export class Table<V> {
  private readonly first: number;
  private readonly count: number;

  private constructor(
    private readonly heap: Heap,
    readonly name: string,
    private readonly type: Struct<V>,
    options: TableOptions,
  ) {
    checkOptions(options, 'buckets');
    const session = sessionOf(heap);
    const { buckets = clamp(session.lease.layout.geometry.words >> 9, 8, 65536) } = options;
    const size = TableData.Buckets - Entry.Data + 2 * checkInteger('buckets', buckets, 1, 2 ** 28);
    const entry = openCollection(session, Kind.Table, name, type, buckets, size);
    this.first = entry + TableData.Buckets;
    this.count = session.words[entry + TableData.BucketCount]!;
  }

  /** The heap's table of this name, made by the first thread to ask. It lasts as long as the heap. */
  static open<V>(heap: Heap, name: string, type: Struct<V>, options: TableOptions = {}): Table<V> {
    return new Table(heap, name, type, options);
  }

  /** A new handle, which the caller must dispose, or null. */
  get(key: TableKey): Ref<V> | null {
    const { session } = this.heap;
    const binding = session.bindings.of(this.type);
    return refOrNull(this.find(key, (target) => session.holdUnlessZero(target, binding)) ?? null);
  }

  has(key: TableKey): boolean {
    return this.find(key, (target) => entries.isAlive(this.heap.session.words, target)) ?? false;
  }

  /** Maps `key` to the handle's object, in place of any other. The handle stays the caller's. */
  set(key: TableKey, handle: Ref<V>): void;
  set(key: TableKey, handle: Ref<V>, options?: unknown): void {
    refuseOptions('set', options);
    this.insert(key, handle, true);
  }

  /** As `set`, unless `key` has a live object. True if it added. */
  add(key: TableKey, handle: Ref<V>): boolean;
  add(key: TableKey, handle: Ref<V>, options?: unknown): boolean {
    refuseOptions('add', options);
    return this.insert(key, handle, false);
  }

  /**
   * A handle to the object for `key`, from `create` if there is none. Threads that race may each
   * create one; they all get the same, and the others are disposed.
   */
  getOrCreate(key: TableKey, create: () => Ref<V>): Ref<V> {
    let found = this.get(key);
    if (found) return found;
    const made = create();
    try {
      while (!found) found = this.add(key, made) ? made : this.get(key);
      return found;
    } finally {
      if (found !== made) made?.dispose?.();
    }
  }

  /** True if `key` had a live object. The object itself is not affected. */
  delete(key: TableKey): boolean {
    const { lease, words, cleanup } = this.heap.session;
    const deleted = this.find(key, (target, entry) => {
      return entries.isAlive(words, target) && entries.kill(words, entry);
    });
    if (deleted) cleanup.guard(() => entries.tidy(lease, this.bucketOf(encodeKey(key))));
    return deleted ?? false;
  }

  /**
   * The keys, in no order. It reads every bucket while other threads carry on: a key that is there
   * throughout is listed, and one that comes or goes meanwhile may be.
   */
  keys(): TableKey[] {
    const { lease, words } = this.heap.session;
    const keys = new Set<TableKey>();
    for (const bucket of bucketsOf(words, this.first - TableData.Buckets)) {
      for (const key of lease.read(() => entries.liveKeys(words, bucket))) keys.add(decodeKey(key));
    }
    return [...keys];
  }

  /** `keys().length`. */
  get size(): number {
    return this.keys().length;
  }

  private bucketOf(key: number[]): number {
    return this.first + 2 * ((key[0]! >>> 1) % this.count);
  }

  /** Calls `use` in the read section of the lookup. Undefined if the key has no entry. */
  private find<T>(key: TableKey, use: (target: number, entry: number) => T): T | undefined {
    const { lease, words } = this.heap.session;
    const encoded = encodeKey(key);
    return lease.read(() => entries.lookUp(words, this.bucketOf(encoded), encoded, use));
  }

  private insert(key: TableKey, handle: Ref<V>, replace: boolean): boolean {
    const { session } = this.heap;
    const encoded = encodeKey(key);
    const holding = holdingIn(session, this.type, handle);
    return session.cleanup.guard(() =>
      entries.insert(session.lease, this.bucketOf(encoded), encoded, anchorOf(holding), replace),
    );
  }
}
