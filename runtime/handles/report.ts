import type { Layout } from '../kernel/alloc/layout.js';
import { slotOwner, slotsInUse } from '../kernel/alloc/roster.js';
import { takeCensus } from './census.js';
import { entriesOf, Kind, nameOf } from './shared/directory.js';
import { Client } from './shared/slot.js';

export interface HeapStats {
  /** Objects not yet released, over all threads. While threads are busy it can err high, not low. */
  readonly live: number;
  /** The room for objects: the heap's size, less its fixed bookkeeping. */
  readonly capacityBytes: number;
  /** In pages that are in use, wholly or in part. */
  readonly usedBytes: number;
  /** Threads that have a slot. */
  readonly threads: number;
}

/** The live objects of one type. */
export interface TypeReport {
  readonly type: string;
  readonly count: number;
  readonly bytes: number;
  /** References by holder: `thread 2`, `a ticket from thread 0`, `a field of Node`, or `nobody`. */
  readonly holders: Readonly<Record<string, number>>;
  /** In a debug heap: objects by the place where they were allocated. */
  readonly sites: Readonly<Record<string, number>>;
}

export interface HeapReport {
  readonly live: number;
  /** Those that take the most room first. */
  readonly types: readonly TypeReport[];
  toString(): string;
}

/** @internal */
export function statsOf(layout: Layout): HeapStats {
  const sum = (count: number, term: (number: number) => number): number => {
    let total = 0;
    while (count-- > 0) total += term(count);
    return total;
  };
  const counter = (which: Client): number =>
    sum(slotsInUse(layout), (slot) => Atomics.load(layout.words, layout.client(slot) + which));
  // Releases are read first, so that each one counted has its allocation counted too.
  const released = counter(Client.Released);
  const pageBytes = 4 << layout.pageShift;
  return {
    live: (counter(Client.Made) - released) | 0,
    capacityBytes: layout.pageCount * pageBytes,
    usedBytes: sum(layout.pageCount, (page) =>
      layout.words[layout.pageTable + page] ? pageBytes : 0,
    ),
    threads: sum(slotsInUse(layout), (slot) => (slotOwner(layout, slot) ? 1 : 0)),
  };
}

type Tally = Record<string, number>;

function count(tally: Tally, key: string): void {
  tally[key] = (tally[key] ?? 0) + 1;
}

/** @internal */
export function reportOn(layout: Layout): HeapReport {
  const { words } = layout;
  const { objects, forEachReference } = takeCensus(layout);
  const sites = new Map(entriesOf(layout, Kind.Site).map((site) => [site, nameOf(words, site)]));
  const rows = new Map<string, TypeReport & { count: number; bytes: number }>();
  for (const [block, { type, size }] of objects) {
    const row = rows.get(type) ?? { type, count: 0, bytes: 0, holders: {}, sites: {} };
    rows.set(type, row);
    row.count++;
    row.bytes += size * 4;
    const site = sites.get(words[block + size - 1]!);
    if (site) count(row.sites, site);
  }
  const unheld = new Set(objects.keys());
  const credit = (block: number, holder: string): void => {
    const object = objects.get(block);
    if (object) count(rows.get(object.type)!.holders, holder);
    unheld.delete(block);
  };
  forEachReference(credit);
  for (const block of unheld) credit(block, 'nobody');
  const types = [...rows.values()].sort((a, b) => b.bytes - a.bytes);
  const report = { live: objects.size, types };
  // Not enumerable, so that a report can be posted to another thread.
  return Object.defineProperty(report, 'toString', { value: () => describe(report) });
}

function describe({ live, types }: HeapReport): string {
  const list = (tally: Tally, verb: string): string[] =>
    Object.entries(tally).map(([key, number]) => `    ${number} ${verb} ${key}`);
  return [
    `${live} live`,
    ...types.flatMap((row) => [
      `  ${row.type}: ${row.count}, ${row.bytes} bytes`,
      ...list(row.holders, 'held by'),
      ...list(row.sites, 'allocated at'),
    ]),
  ].join('\n');
}
