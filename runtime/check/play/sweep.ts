import { Header } from '../../kernel/alloc/layout.js';
import { Arena } from '../../kernel/arena.js';
import { arrayOf } from '../../kernel/seam.js';
import { View, type ViewType } from '../../kernel/view.js';
import type { Block } from '../model/objects.js';
import { Op } from '../model/op.js';
import type { Actor } from './actor.js';

/** The blocks that are allocated now, by address. */
export function liveBlocks(actor: Actor): Block[] {
  const ids = (actor.perform(new Op('live')) as string).split(',').filter(Boolean);
  return ids
    .map((id) => actor.world.objects.blockOf(Number(id))!)
    .sort((a, b) => a.index - b.index);
}

export function viewOf<T extends View>({ region, index }: Block, type: ViewType<T>): T {
  return new type(arrayOf(region.buffer, Int32Array), index);
}

/** Frees what `kfree_rcu` has left for later, as the next user of each arena would. */
export function sweepRetired(actor: Actor): void {
  for (const arena of new Set(liveBlocks(actor).map((each) => Arena.around(viewOf(each, View))))) {
    if (!arena) continue;
    const { words, base } = arena.layout;
    if (Atomics.load(words, base + Header.Retired) !== 0) arena.attachment.lease.collect();
  }
}
