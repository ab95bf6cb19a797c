// Which blocks are no leak at the end of an example, because something still has them.
import { kfree, View, type ViewType } from '../../kernel/index.js';
import { isKindOf, type Block } from '../model/objects.js';
import { playing } from '../play/actor.js';
import { liveBlocks, viewOf } from '../play/sweep.js';

/** How the objects of one type are counted. */
export interface CountRule {
  type: ViewType;
  /** Of the count, in bytes. Negative if there is none. */
  offset: number;
  /** Whether a static container has a reference to each object in it. */
  held: 'strong' | 'weak';
  /** How many references belong to code that the example does not show. */
  unseen: number;
}

/**
 * Frees the blocks that the statics or unseen code still have, so that the rest are leaks. Being
 * reachable does not excuse a counted object that has more references than holders.
 */
export function freeKept(statics: View, bytes: number, rules: CountRule[]): void {
  const blocks = liveBlocks(playing('Kernel'));
  if (blocks.length === 0) return;
  const { words } = statics;
  const pointersIn = (index: number, length: number): number[] =>
    Array.from({ length }, (_, word) => Atomics.load(words, index + word) / 4);
  const fromStatics = pointersIn(statics.index, bytes / 4);
  const contents = new Map(blocks.map((each) => [each, pointersIn(each.index, each.cells.length)]));
  const kept = new Set<Block>();
  const isKept = (block: Block): boolean => {
    const { index, cells, type } = block;
    const fromBlocks = [...kept].flatMap((each) => contents.get(each)!);
    const isReached = [...fromStatics, ...fromBlocks].some(
      (to) => to >= index && to < index + cells.length,
    );
    const rule = rules.find((each) => typeof type !== 'string' && isKindOf(type, each.type));
    if (!rule || rule.offset < 0) return isReached || !!rule?.unseen;
    const direct = (pointers: number[]): number => pointers.filter((to) => to === index).length;
    const holders =
      rule.held === 'weak' ? 0 : Math.max(+isReached, direct(fromStatics) + direct(fromBlocks));
    const count = Atomics.load(words, index + (rule.offset >> 2));
    return count > 0 && count <= holders + rule.unseen;
  };
  for (let size = -1; size < kept.size;) {
    size = kept.size;
    for (const block of blocks) if (!kept.has(block) && isKept(block)) kept.add(block);
  }
  for (const block of kept) kfree(viewOf(block, View));
}
