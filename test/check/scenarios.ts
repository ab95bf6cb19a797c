import { nameOf, sharedBuffer, spawn, touch } from 'krefgen/check';
import * as k from 'krefgen/runtime';

/** An object that is counted, sits on a list, and can be freed after a grace period. */
export class Item extends k.View {
  static size = 24;
  static members = {
    rcu: { offset: 0, type: k.RcuHead },
    count: { offset: 8, type: k.Refcount },
    link: { offset: 12, type: k.ListHead },
    data: { offset: 20, type: 'int' },
  } as const;
  get rcu() {
    return new k.RcuHead(this.words, this.index);
  }
  get count() {
    return new k.Refcount(this.words, this.index + 2);
  }
  get link() {
    return new k.ListHead(this.words, this.index + 3);
  }
  get data() {
    return this.words[this.index + 5];
  }
  set data(value) {
    this.words[this.index + 5] = value;
  }
}

/** An arena, with a list and two locks beside it. */
export function kernel() {
  const buffer = sharedBuffer(16384);
  const arena = k.Arena.create({ buffer, byteOffset: 256 });
  const list = nameOf(k.ListHead.at(buffer, 64), 'list');
  const mutex = nameOf(k.Mutex.at(buffer, 128), 'mutex');
  const spinlock = nameOf(k.Spinlock.at(buffer, 132), 'spinlock');
  k.INIT_LIST_HEAD(list);
  const create = () => {
    const item = k.kmalloc(arena, Item)!;
    k.refcount_set(item.count, 1);
    return item;
  };
  return { buffer, arena, list, mutex, spinlock, create };
}

export function put(item: Item, release: (item: Item) => void = k.kfree) {
  if (k.refcount_dec_and_test(item.count)) release(item);
}

export type Lookup =
  | 'mutex'
  | 'unless-zero'
  | 'rcu'
  | 'rcu-two-reads'
  | 'rcu-synchronize'
  | 'rcu-callback'
  | 'rcu-no-grace';

/** An owner that lists an item and drops it, and readers that look it up. */
export function lookup(style: Lookup, readers = 2) {
  return () => {
    const { arena, list, mutex, create } = kernel();
    const locked = <T>(body: () => T) => {
      k.mutex_lock(mutex);
      const result = body();
      k.mutex_unlock(mutex);
      return result;
    };
    const first = () => (k.list_empty(list) ? null : k.list_first_entry(list, Item, 'link'));
    const pin = (item: Item | null) => (item && k.refcount_inc_not_zero(item.count) ? item : null);
    const find = () => {
      if (!style.startsWith('rcu')) return locked(() => pin(first()));
      k.rcu_read_lock(arena);
      const item = pin(
        style === 'rcu-two-reads' ? first() : k.list_first_or_null_rcu(list, Item, 'link'),
      );
      k.rcu_read_unlock(arena);
      return item;
    };
    const release = (item: Item) => {
      if (style === 'mutex') k.list_del(item.link);
      else locked(() => k.list_del_rcu(item.link));
      if (style === 'rcu-synchronize') k.synchronize_rcu(arena);
      if (style === 'rcu' || style === 'rcu-two-reads') k.kfree_rcu(item, 'rcu');
      else if (style === 'rcu-callback') k.call_rcu(item.rcu, () => k.kfree(item));
      else k.kfree(item);
    };
    const drop = (item: Item) =>
      style === 'mutex' ? locked(() => put(item, release)) : put(item, release);

    spawn('owner', () => {
      const item = create();
      locked(() => k.list_add_rcu(item.link, list));
      drop(item);
    });
    for (let reader = 0; reader < readers; reader++) {
      spawn('reader', () => {
        const item = find();
        if (!item) return;
        touch(item);
        drop(item);
      });
    }
  };
}
