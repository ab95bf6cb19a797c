// Who holds what, read from shared memory while other threads may be changing it. Whatever is read
// is checked before it is followed, so a busy heap gives a blurred picture but never a crash.
import { forEachBlock, Tag } from '../kernel/alloc/blocks.js';
import type { Layout } from '../kernel/alloc/layout.js';
import { slotOwner, slotsInUse } from '../kernel/alloc/roster.js';
import { HEADER } from '../kernel/alloc/size-classes.js';
import { descriptorOf } from './shared/anchor.js';
import { outstanding } from './shared/cells.js';
import { entriesOf, Kind, nameOf, referencesOf, typeNameOf } from './shared/directory.js';
import { watchedId } from './shared/ledger.js';
import { readLedger } from './shared/read-ledger.js';
import { queuedIn } from './shared/ring.js';

export interface Sighting {
  readonly type: string;
  /** In words, header included. */
  readonly size: number;
}

export interface Census {
  readonly objects: Map<number, Sighting>;
  /** Visits each counted reference to an object or an anchor. */
  forEachReference(visit: (block: number, holder: string) => void): void;
}

export function takeCensus(layout: Layout): Census {
  const { words } = layout;
  const types = new Map(
    entriesOf(layout, Kind.Type).map((descriptor) => [
      descriptor,
      { type: typeNameOf(words, descriptor), references: referencesOf(words, descriptor) },
    ]),
  );
  const objects = new Map<number, Sighting & { references: number[] }>();
  forEachBlock(layout, (block, size) => {
    const tag = words[block]! & Tag.Mask;
    if (tag !== Tag.Object && tag !== Tag.AnchoredObject) return;
    const known = types.get(descriptorOf(words, block));
    if (known) objects.set(block, { type: known.type, references: known.references, size });
  });
  return {
    objects,
    forEachReference(visit) {
      for (let slot = slotsInUse(layout); slot-- > 0;) {
        const holder = `thread ${slotOwner(layout, slot) - 1}`;
        readLedger(layout, slot, (value) => watchedId(value) || visit(value, holder));
      }
      for (const { block, from, to } of outstanding(layout)) {
        visit(block, `a ticket from thread ${from - 1}${to > 0 ? ` to thread ${to - 1}` : ''}`);
      }
      for (const ring of entriesOf(layout, Kind.Channel)) {
        for (const block of queuedIn(words, ring)) visit(block, `channel ${nameOf(words, ring)}`);
      }
      for (const [block, { type, references }] of objects) {
        for (const offset of references) {
          const child = words[block + HEADER + offset];
          if (child) visit(child, `a field of ${type}`);
        }
      }
    },
  };
}
