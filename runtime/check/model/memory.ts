import { CheckError } from '../result.js';
import type { Store } from './store.js';

// Each word that a scenario touches has four cells. The first holds its value; these follow it.
/** The block that the word belongs to: see `Objects`. */
export const BLOCK = 1;
/** The threads asleep on the word. */
export const SLEEPERS = 2;
/** The thread that holds the lock at the word. */
export const HOLDER = 3;
/** From an even word's cells to the next word's, so that a 64-bit access needs one address. */
export const NEXT_WORD = 4;

// `check` replaces the globals of these names.
const RealBuffer = SharedArrayBuffer;
const Bytes = Uint8Array;
const Words = Int32Array;

/** One SharedArrayBuffer. Its contents live in the store, and the real buffer is never written. */
export class Region {
  private readonly pairs = new Map<number, number>();
  /** What a buffer from outside the scenario held when it was first seen. */
  private readonly initial: Uint8Array | undefined;

  constructor(
    private readonly memory: Memory,
    readonly buffer: SharedArrayBuffer,
    readonly name: string,
    readonly external: boolean,
  ) {
    if (!external) return;
    this.initial = new Bytes(Math.ceil(buffer.byteLength / 8) * 8);
    this.initial.set(new Bytes(buffer));
  }

  cellOf(index: number): number {
    const pair = Math.floor(index / 2);
    return (this.pairs.get(pair) ?? this.addPair(pair)) + (index & 1) * NEXT_WORD;
  }

  private addPair(pair: number): number {
    const { store, addresses } = this.memory;
    const first = store.size;
    const initial = this.initial && new Words(this.initial.buffer);
    for (const index of [pair * 2, pair * 2 + 1]) {
      addresses.set(store.add(initial?.[index]), { region: this, index });
      for (let cell = 1; cell < NEXT_WORD; cell++) store.add();
    }
    this.pairs.set(pair, first);
    return first;
  }

  /** The first byte of the real buffer that has changed, or -1. */
  strayWrite(): number {
    const bytes = new Bytes(this.buffer);
    const words = new Words(this.buffer, 0, Math.floor(bytes.length / 4));
    let word = 0;
    if (!this.initial) while (word < words.length && words[word] === 0) word++;
    for (let byte = word * 4; byte < bytes.length; byte++)
      if (bytes[byte] !== (this.initial?.[byte] ?? 0)) return byte;
    return -1;
  }
}

export interface Address {
  readonly region: Region;
  /** In words. */
  readonly index: number;
}

/** The buffers of a scenario. Only the words that it touches take up room. */
export class Memory {
  /** By the cell that holds the word's value. */
  readonly addresses = new Map<number, Address>();
  private readonly regions = new Map<SharedArrayBuffer, Region>();
  private readonly made = new Map<string, SharedArrayBuffer>();

  constructor(readonly store: Store) {}

  /** The same buffer for the same `key` and size, however often a thread is replayed. */
  buffer(key: string, bytes: number): SharedArrayBuffer {
    let buffer = this.made.get(`${key}:${bytes}`);
    if (!buffer) {
      this.made.set(`${key}:${bytes}`, (buffer = new RealBuffer(bytes)));
      this.register(buffer, false);
    }
    return buffer;
  }

  regionOf(buffer: SharedArrayBuffer): Region {
    return this.regions.get(buffer) ?? this.register(buffer, true);
  }

  private register(buffer: SharedArrayBuffer, external: boolean): Region {
    const name = this.regions.size === 0 ? 'buffer' : `buffer${this.regions.size + 1}`;
    const region = new Region(this, buffer, name, external);
    this.regions.set(buffer, region);
    return region;
  }

  /** A change to a real buffer is an access that the search did not see. */
  refuseStrayWrites(): void {
    for (const region of this.regions.values()) {
      const byte = region.strayWrite();
      if (byte < 0) continue;
      throw new CheckError(
        `byte ${byte} of a shared buffer was written behind the checker's back; ` +
          'make every typed array and view inside the scenario',
      );
    }
  }
}
