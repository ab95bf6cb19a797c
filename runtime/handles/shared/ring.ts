// A bounded queue of counted references, on which no thread waits for another. A place is one
// 64-bit word: the lap that it serves, and a block or 0. Swapping that word is the whole of a send
// or a receive; any thread that finds the head or tail lagging moves it on.
import { Entry } from './directory.js';

/** The data of a channel's directory entry. The two ends have a cache line each. */
export const enum Ring {
  Capacity = Entry.Data + 1,
  Head,
  Tail = Head + 16,
  Places = Tail + 17,
}

/** Both halves of a place. A lap is named by its first position, so zeroed memory is an empty ring. */
function place(lap: number, block: number): bigint {
  return (BigInt(lap | 0) << 32n) | BigInt(block);
}

/**
 * Puts `block` in at the tail or, given 0, takes one from the head. Returns the block that went in
 * or came out, or 0 if the ring is full or empty.
 */
export function advance(
  words: Int32Array,
  longs: BigInt64Array,
  ring: number,
  block: number,
): number {
  const capacity = words[ring + Ring.Capacity]!;
  const end = ring + (block ? Ring.Tail : Ring.Head);
  for (;;) {
    const position = Atomics.load(words, end);
    const lap = position & -capacity;
    const at = (ring + Ring.Places) / 2 + (position & (capacity - 1));
    const found = Atomics.load(longs, at);
    const ahead = (Number(found >> 32n) - lap) | 0;
    const held = Number(found & 0xffffffffn);
    if (ahead < 0 || (ahead === 0 && !held && !block)) return 0;
    const isOurs = ahead === 0 && !(held && block);
    const next = block ? place(lap, block) : place(lap + capacity, 0);
    const done = isOurs && Atomics.compareExchange(longs, at, found, next) === found;
    Atomics.compareExchange(words, end, position, position + 1);
    if (!done) continue;
    Atomics.notify(words, end);
    return block || held;
  }
}

/** The blocks in a ring, in no order. */
export function queuedIn(words: Int32Array, ring: number): number[] {
  const length = words[ring + Ring.Capacity]!;
  return Array.from({ length }, (_, at) => words[ring + Ring.Places + 2 * at]!).filter(Boolean);
}
