// The threads whose death has been confirmed, as ranges of ids. Node numbers its workers in order, so
// any number of deaths take few ranges. When there is no room for another, the range that has gone
// longest unchanged is forgotten. A thread that is not found here is never taken to be dead.
import { arrayOf } from '../seam.js';
import { Header, type Layout } from './layout.js';

/** A range is one 64-bit word, so that no reader can put together the halves of two. 0 is empty. */
function rangeOf(first: number, last: number): bigint {
  return (BigInt(last) << 32n) | BigInt(first);
}

function endsOf(range: bigint): [first: number, last: number] {
  return [Number(range & 0xffffffffn), Number(range >> 32n)];
}

/** The entry for a range that joins no other: an empty one, a new one, or the oldest. */
function vacantEntry(layout: Layout, ranges: readonly bigint[], now: number): number {
  if (ranges.includes(0n)) return ranges.indexOf(0n);
  if (ranges.length < layout.deathRangeCount) return ranges.length;
  const ages = ranges.map((_, entry) => (now - layout.words[layout.deathStamps + entry]!) | 0);
  return ages.indexOf(Math.max(...ages));
}

export function recordDeath(layout: Layout, id: number): void {
  const { words, base } = layout;
  const longs = arrayOf(layout.buffer, BigInt64Array);
  const at = layout.deathRanges / 2;
  for (;;) {
    const now = Atomics.load(words, base + Header.Deaths);
    const length = Atomics.load(words, base + Header.DeathRanges);
    const ranges = Array.from({ length }, (_, entry) => Atomics.load(longs, at + entry));
    const joined: number[] = [];
    let [first, last] = [id, id];
    ranges.forEach((range, entry) => {
      const [from, to] = endsOf(range);
      if (range === 0n || to < id - 1 || from > id + 1) return;
      joined.push(entry);
      [first, last] = [Math.min(first, from), Math.max(last, to)];
    });
    const entry = joined.shift() ?? vacantEntry(layout, ranges, now);
    if (entry === length)
      Atomics.compareExchange(words, base + Header.DeathRanges, length, length + 1);
    const old = ranges[entry] ?? 0n;
    words[layout.deathStamps + entry] = now;
    if (Atomics.compareExchange(longs, at + entry, old, rangeOf(first, last)) !== old) continue;
    // The count moves before the joined ranges go, so a reader that misses them all looks again.
    Atomics.add(words, base + Header.Deaths, 1);
    for (const other of joined) Atomics.compareExchange(longs, at + other, ranges[other]!, 0n);
    return;
  }
}

/** True if the death of thread `id` has been confirmed, and not forgotten. */
export function hasDied(layout: Layout, id: number): boolean {
  const { words, base, deathRanges } = layout;
  for (let seen = 0, now; (now = Atomics.load(words, base + Header.Deaths)) !== seen; seen = now) {
    for (let entry = Atomics.load(words, base + Header.DeathRanges); entry-- > 0;) {
      const at = deathRanges + 2 * entry;
      // The plain reads only spare most entries the slow one.
      if (id < words[at]! || id > words[at + 1]!) continue;
      const [first, last] = endsOf(Atomics.load(arrayOf(layout.buffer, BigInt64Array), at / 2));
      if (first !== 0 && first <= id && id <= last) return true;
    }
  }
  return false;
}
