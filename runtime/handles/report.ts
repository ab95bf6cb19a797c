import { mayRace } from '../kernel/seam.js';
import { takeCensus } from './census.js';
import { checkHeap } from './collection.js';
import type { Heap } from './heap.js';
import { entriesOf, Kind, nameOf } from './shared/directory.js';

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

type Tally = Record<string, number>;

function count(tally: Tally, key: string): void {
  tally[key] = (tally[key] ?? 0) + 1;
}

/** The live objects by type and holder. It walks the heap, and is exact when threads are idle. */
export function reportHeap(heap: Heap): HeapReport {
  return mayRace(() => reportOf(heap));
}

function reportOf(heap: Heap): HeapReport {
  const { layout } = checkHeap(heap).arena;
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
