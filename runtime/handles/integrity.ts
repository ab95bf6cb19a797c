import { kref_read } from '../../generated/kref.js';
import { auditPages } from '../kernel/alloc/audit.js';
import { forEachBlock, Tag } from '../kernel/alloc/blocks.js';
import { takeCensus } from './census.js';
import { checkHeap } from './collection.js';
import type { Heap } from './heap.js';
import { Anchor, anchorIn } from './shared/anchor.js';
import { krefOf } from './shared/blocks.js';
import { entriesOf, Kind } from './shared/directory.js';
import { chainOf, targetOf } from './shared/table-entries.js';
import { bucketsOf } from './table.js';

export interface Integrity {
  /** Signs of corruption, each with its place. Leaks are not among them. */
  readonly problems: readonly string[];
  /** Objects whose count is more than their holders account for, or that have no holder. */
  readonly leakedObjects: number;
  /** Free blocks that are on no list. */
  readonly leakedBytes: number;
}

/** Checks pages, free lists, counts and tables against each other. Other threads must be idle. */
export function verifyHeap(heap: Heap): Integrity {
  const { layout } = checkHeap(heap).arena;
  const { words } = layout;
  const { problems, leakedBytes } = auditPages(layout);
  const { objects, forEachReference } = takeCensus(layout);
  const complain = (block: number, what: string): void => {
    const type = objects.get(block)?.type;
    problems.push(`${type ? `the ${type} at ` : ''}byte ${block * 4}: ${what}`);
  };
  const holders = new Map<number, number>();
  forEachBlock(layout, (block) => {
    const tag = words[block]! & Tag.Mask;
    if (tag === Tag.Anchor || objects.has(block)) holders.set(block, 0);
    else if (tag === Tag.Object || tag === Tag.AnchoredObject) complain(block, 'an unknown type');
  });
  const hold = (block: number, holder: string): void => {
    if (holders.has(block)) holders.set(block, holders.get(block)! + 1);
    else complain(block, `${holder} refers to no object`);
  };
  forEachReference(hold);
  for (const block of objects.keys()) {
    const anchor = anchorIn(words[block]!);
    if (anchor) hold(anchor, 'an object');
    if (anchor && Math.abs(words[anchor + Anchor.Target]!) !== block)
      complain(block, 'a wrong anchor');
  }
  let leakedObjects = 0;
  for (const [block, found] of holders) {
    const count = kref_read(krefOf(words, block));
    if (count < found) complain(block, `a count of ${count} with ${found} holders`);
    else if (objects.has(block) && (count > found || found === 0)) leakedObjects++;
  }
  for (const bucket of entriesOf(layout, Kind.Table).flatMap((table) => bucketsOf(words, table))) {
    for (const entry of chainOf(words, bucket)) {
      const target = targetOf(words, entry);
      if (words[entry] !== Tag.TableEntry || (target !== 0 && !objects.has(target))) {
        complain(entry, 'a table entry that was freed, or whose object was');
      }
    }
  }
  return { problems, leakedObjects, leakedBytes };
}
