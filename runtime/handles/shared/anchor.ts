// An object that can be found by a thread holding no reference to it has an anchor: a small counted
// block that weak handles keep alive in its place, and that lists its table entries. The object's
// tag word then names the anchor instead of the type, so other objects pay nothing for this.
//
// An anchored object's count stays 0 after its release, and its memory outlasts a grace period.
import { Tag, taggedBlock, tagWord } from '../../kernel/alloc/blocks.js';
import type { Lease } from '../../kernel/alloc/lease.js';
import { countedBlock } from './blocks.js';

export const enum Anchor {
  /** Links the object on a list while it is released. With the next word, the anchor's RCU head. */
  Link = 2,
  /** Entries that may be added before the list of them is next swept. */
  Credit,
  /** The object; negated when its release begins. */
  Target,
  Descriptor,
  /** A swept list. */
  Entries,
  EntriesLock,
  Size = 6,
}

/** The anchor named by an object's tag word, or 0. */
export function anchorIn(tag: number): number {
  return (tag & Tag.Mask) === Tag.AnchoredObject ? taggedBlock(tag) : 0;
}

export function descriptorOf(words: Int32Array, block: number): number {
  const tag = Atomics.load(words, block);
  const anchor = anchorIn(tag);
  return anchor ? words[anchor + Anchor.Descriptor]! : taggedBlock(tag);
}

/** The anchor of an object that the caller holds, made if need be. 0 if the heap is full. */
export function anchorFor(lease: Lease, block: number): number {
  const { words } = lease.layout;
  const tag = Atomics.load(words, block);
  if (anchorIn(tag)) return anchorIn(tag);
  // Its first reference is the object's.
  const anchor = countedBlock(lease, Anchor.Size, Tag.Anchor, 'weak anchor');
  if (anchor === 0) return 0;
  words[anchor + Anchor.Target] = block;
  words[anchor + Anchor.Descriptor] = taggedBlock(tag);
  const found = Atomics.compareExchange(words, block, tag, tagWord(Tag.AnchoredObject, anchor));
  if (found === tag) return anchor;
  lease.free(anchor);
  return anchorIn(found);
}
