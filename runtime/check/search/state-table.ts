import type { Store } from '../model/store.js';

const Words = Int32Array;

/** Numbers the states of a store from 0, by their 64-bit hash. */
export class StateTable {
  size = 0;
  /** Three words an entry: the hash, and the state's number plus one. */
  private entries = new Words(3 << 10);

  /** The number of the store's state. It is `size - 1` and `size` has grown if the state is new. */
  numberOf(store: Store): number {
    store.digest();
    const at = this.find(store.low, store.high);
    if (this.entries[at + 2] !== 0) return this.entries[at + 2]! - 1;
    this.put(at, store.low, store.high, ++this.size);
    if (this.size * 5 > this.entries.length) this.grow();
    return this.size - 1;
  }

  private find(low: number, high: number): number {
    const { entries } = this;
    const mask = entries.length / 3 - 1;
    for (let bucket = low & mask; ; bucket = (bucket + 1) & mask) {
      const at = bucket * 3;
      if (entries[at + 2] === 0 || (entries[at] === low && entries[at + 1] === high)) return at;
    }
  }

  private put(at: number, low: number, high: number, value: number): void {
    this.entries[at] = low;
    this.entries[at + 1] = high;
    this.entries[at + 2] = value;
  }

  private grow(): void {
    const old = this.entries;
    this.entries = new Words(old.length * 2);
    for (let at = 0; at < old.length; at += 3) {
      if (old[at + 2] === 0) continue;
      this.put(this.find(old[at]!, old[at + 1]!), old[at]!, old[at + 1]!, old[at + 2]!);
    }
  }
}
