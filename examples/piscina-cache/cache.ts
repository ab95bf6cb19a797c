import { array, struct, Table, u32, type Heap, type ValueOf } from 'krefgen';

/** The primes below `limit`: slow to find, and worth sharing. */
export const Primes = struct('Primes', { limit: u32, primes: array(u32) });
export type Primes = ValueOf<typeof Primes>;

/** The table finds results but does not keep them. They last while some thread holds them. */
export function openCache(heap: Heap): Table<Primes> {
  return Table.open(heap, 'primes', Primes);
}

export interface Task {
  readonly limit: number;
  /** Makes the task hold its result and never finish. */
  readonly stall?: boolean;
}
