import { Tag } from '../../kernel/alloc/blocks.js';
import type { Layout } from '../../kernel/alloc/layout.js';
import type { Lease } from '../../kernel/alloc/lease.js';
import { HEADER } from '../../kernel/alloc/size-classes.js';
import { chunkEntries, NEXT } from './ledger.js';
import { Client } from './slot.js';

/**
 * Visits the used entries of any slot's ledger. With `lease`, the slot's thread is dead: the visit
 * clears each entry, and each chunk is freed after.
 */
export function readLedger(
  layout: Layout,
  slot: number,
  visit: (value: number, entry: number) => void,
  lease?: Lease,
): void {
  const { words } = layout;
  const client = layout.client(slot);
  const read = (first: number, count: number): void => {
    for (let entry = first; entry < first + count; entry++) {
      const value = words[entry]!;
      if (value > 0) visit(value, entry);
    }
  };
  read(client + Client.Entries, Client.Size - Client.Entries);
  // A live thread can change its list under the reader, who must then still come to an end.
  const seen = new Set<number>();
  for (let block = words[client + Client.Chunks]!; layout.holds(block) && !seen.has(block);) {
    if (words[block] !== Tag.Internal) return;
    seen.add(block);
    read(block + HEADER, chunkEntries(layout));
    const next = words[block + NEXT]!;
    if (lease) {
      words[client + Client.Chunks] = next;
      lease.free(block);
    }
    block = next;
  }
}
