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
const Bytes = Uint8Array;
const Words = Int32Array;

/** One SharedArrayBuffer. Its contents live in the store, and the real buffer is never written. */
export class Region {
  readonly external: boolean;
  private readonly pairs = new Map<number, number>();
  /** What a buffer from outside the scenario held when it was first seen. */
  private readonly initial: Uint8Array | undefined;

  constructor(
    private readonly memory: Memory,
    /** What the scenario has: a stand-in, unless the buffer comes from outside. */
    readonly buffer: SharedArrayBuffer,
    readonly real: SharedArrayBuffer,
    readonly name: string,
  ) {
    this.external = buffer === real;
    if (!this.external) return;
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
    const bytes = new Bytes(this.real);
    const words = new Words(this.real, 0, Math.floor(bytes.length / 4));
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
  private readonly regions: Region[] = [];
  /** By the real buffer, and by its stand-in. */
  private readonly byBuffer = new Map<SharedArrayBuffer, Region>();
  private readonly made = new Map<string, SharedArrayBuffer>();

  constructor(readonly store: Store) {}

  /** The same buffer for the same `key`, however often a thread is replayed. */
  buffer(
    key: string,
    make: () => Record<'real' | 'standIn', SharedArrayBuffer>,
  ): SharedArrayBuffer {
    if (!this.made.has(key)) {
      const { real, standIn } = make();
      this.made.set(key, this.register(standIn, real).buffer);
    }
    return this.made.get(key)!;
  }

  regionOf(buffer: SharedArrayBuffer): Region {
    return this.byBuffer.get(buffer) ?? this.register(buffer, buffer);
  }

  private register(buffer: SharedArrayBuffer, real: SharedArrayBuffer): Region {
    const { length } = this.regions;
    const region = new Region(this, buffer, real, length === 0 ? 'buffer' : `buffer${length + 1}`);
    this.regions.push(region);
    this.byBuffer.set(buffer, region).set(real, region);
    return region;
  }

  /** A change to a real buffer is an access that the search did not see. */
  refuseStrayWrites(): void {
    for (const region of this.regions) {
      const byte = region.strayWrite();
      if (byte < 0) continue;
      throw new CheckError(
        `byte ${byte} of a shared buffer was written behind the checker's back; ` +
          'make every typed array and view inside the scenario',
      );
    }
  }
}
