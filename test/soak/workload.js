// Mixed work on a shared heap, which checks as it goes that nothing is used after its release or
// released twice. The record of releases is outside the heap, so a broken heap cannot hide one.
import { bytes, Heap, mutex, ref, struct, Table, u32, weak } from 'krefgen';

export const Counter = {
  Serial: 0,
  Faults: 1,
  Stop: 2,
  Steps: 3,
  Inherited: 4,
  Overflows: 5,
  Nested: 6,
  Detaches: 7,
};
/** Its lock is taken once and kept. */
export const Latch = struct('Latch', { lock: mutex });
const MAILBOXES = 32;
const SHELVES = 8;
const KEYS = 64;

/** What the threads share beside the heap. `objects` bounds how many are ever made. */
export function newWorld(objects) {
  const heap = Heap.create({ bytes: 32 << 20, threads: 32 });
  const shared = {
    buffer: heap.buffer,
    counters: new Int32Array(new SharedArrayBuffer(32)),
    releases: new Uint8Array(new SharedArrayBuffer(objects + 1)),
    mailboxes: new BigInt64Array(new SharedArrayBuffer(8 * MAILBOXES)),
  };
  return { heap, shared };
}

export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  return (below) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % below;
  };
}

/** One thread's share of the work. `inHook` is called in the middle of each release hook. */
export function joinWorld({ buffer, counters, releases, mailboxes }, seed, inHook = () => {}) {
  const heap = Heap.attach(buffer);
  const words = new Int32Array(buffer);
  const random = seeded(seed);
  const fault = () => Atomics.add(counters, Counter.Faults, 1);
  const hook = {
    release({ serial, check }) {
      // A thread can die before it has numbered a new object.
      if (check === 0) return;
      if (check !== ~serial >>> 0 || Atomics.add(releases, serial, 1) !== 0) fault();
      inHook();
    },
  };
  const Leaf = struct('Leaf', { serial: u32, check: u32, data: bytes() }, hook);
  const Item = struct('Item', { serial: u32, check: u32, leaf: ref(Leaf) }, hook);
  const Shelf = struct('Shelf', { lock: mutex, busy: u32, item: ref(Item), last: weak(Item) });
  const items = Table.open(heap, 'items', Item, { buckets: 16 });
  const shelfTable = Table.open(heap, 'shelves', Shelf, { buckets: 8 });
  const shelves = Array.from({ length: SHELVES }, (_, key) =>
    shelfTable.getOrCreate(key, () => heap.alloc(Shelf)),
  );
  const held = Array(40).fill(null);

  function make(type, options) {
    const handle = heap.alloc(type, options);
    const { value } = handle;
    if (value.serial !== 0 || value.check !== 0) fault();
    value.serial = Atomics.add(counters, Counter.Serial, 1) + 1;
    value.check = ~value.serial;
    return handle;
  }

  function makeItem() {
    const item = make(Item);
    if (random(2)) return item;
    const leaf = make(Leaf, { length: random(64) ? random(300) : random(70_000) });
    item.value.leaf.set(leaf);
    leaf.dispose();
    return item;
  }

  function inspect(handle) {
    const { serial, check } = handle.value;
    if (check !== ~serial >>> 0 || Atomics.load(releases, serial) !== 0) fault();
    return handle;
  }

  /** Holds on to an item, in place of another. */
  function keep(item) {
    if (!item) return;
    const leaf = inspect(item).value.leaf.get();
    if (leaf) inspect(leaf).dispose();
    const place = random(held.length);
    if (held[place]) inspect(held[place]).dispose();
    held[place] = item;
  }

  function post(ticket) {
    const letter = (BigInt(ticket.stamp) << 32n) | BigInt(ticket.cell);
    const found = Atomics.exchange(mailboxes, random(MAILBOXES), letter);
    if (found === 0n) return;
    keep(
      heap.adopt(Item, {
        ...ticket,
        stamp: Number(found >> 32n),
        cell: Number(found & 0xffffffffn),
      }),
    );
  }

  const someItem = () => (held[random(held.length)] ??= makeItem());
  const someShelf = () => shelves[random(SHELVES)].value;
  /** `busy` is written as a plain word, since an accessor could overflow with it set. */
  function visitShelf(inside) {
    const shelf = shelves[random(SHELVES)];
    const busy = (shelf.byteOffset + Shelf.offsetOf('busy')) / 4;
    const guard = shelf.value.lock.lock();
    try {
      if (guard.ownerDied) Atomics.add(counters, Counter.Inherited, 1);
      else if (words[busy]) fault();
      words[busy] = 1;
      inside?.();
    } finally {
      words[busy] = 0;
      guard.unlock();
    }
  }

  const actions = [
    () => keep(makeItem()),
    () => post(makeItem().transfer()),
    () => post(someItem().share()),
    () => keep(items.get(random(KEYS))),
    () => keep(items.getOrCreate(random(KEYS), makeItem)),
    () => (random(4) ? items.set(random(KEYS), someItem()) : items.delete(random(KEYS))),
    () => someShelf()[random(2) ? 'item' : 'last'].set(someItem()),
    () => keep(someShelf()[random(2) ? 'item' : 'last'].get()),
    () => {
      const handle = someItem().weak();
      keep(makeItem());
      keep(handle.upgrade());
      handle.dispose();
    },
    () => visitShelf(() => keep(makeItem())),
  ];

  /** Recurses until the stack overflows, with a new object in each frame. */
  function descend(kind) {
    const item = kind === 0 ? heap.adopt(Item, make(Item).transfer()) : heap.alloc(Item);
    try {
      if (kind === 1) visitShelf();
      if (kind === 2) items.get(random(KEYS))?.dispose();
      descend(kind);
    } finally {
      item.dispose();
    }
  }

  return {
    heap,
    overflow() {
      Atomics.add(counters, Counter.Overflows, 1);
      // The padding moves the end of the stack, so that it falls in other calls.
      Reflect.apply(descend, undefined, [random(4), ...Array(random(64))]);
    },
    step: () => actions[random(actions.length)](),
    leave() {
      for (const handle of [...held, ...shelves]) handle?.dispose();
    },
    /** A leaked reference to a shelf would otherwise keep its item too. */
    clearShelves() {
      for (const { value } of shelves)
        for (const field of [value.item, value.last]) field.set(null);
    },
  };
}
