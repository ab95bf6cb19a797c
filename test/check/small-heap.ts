import { Heap, mutex, struct, Table, u32, verifyHeap } from 'krefgen';
import * as c from 'krefgen/check';
import { expect } from 'vitest';

/** A small heap, and a type whose release hook fails if it runs twice for one `id`. */
export function setUp() {
  const heap = Heap.create({ bytes: 16384, threads: 4 });
  const releases = new Int32Array(c.sharedBuffer(16));
  const release = ({ id }) => expect(Atomics.add(releases, id, 1), `releases of ${id}`).toBe(0);
  const Box = struct('Box', { id: u32, lock: mutex }, { release });
  const box = (id: number) => {
    const handle = heap.alloc(Box);
    handle.value.id = id;
    return handle;
  };
  // The type and the table are entered in the heap's directory once, before the threads race.
  const table = Table.open(heap, 'boxes', Box, { buckets: 1 });
  const endsClean = (released: (counts: number[]) => void = () => {}) =>
    c.atEnd(() => {
      heap.collect();
      expect(verifyHeap(heap)).toMatchObject({ problems: [], leakedObjects: 0 });
      expect(heap.stats().live).toBe(0);
      released([...releases]);
    });
  return { heap, Box, box, table, endsClean };
}
