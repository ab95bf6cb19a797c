import type { ViewType } from '../../kernel/view.js';
import type { Address, Region } from './memory.js';

/** A run of words that is one object to the program. */
export interface Extent extends Address {
  readonly length: number;
  readonly type: ViewType | string;
}

/** An allocation. The `BLOCK` cell of each of its words holds `id`, negated once it is freed. */
export interface Block extends Extent {
  readonly id: number;
  readonly cells: readonly number[];
}

/** A view that the scenario placed by hand. */
export interface Placed extends Extent {
  readonly type: ViewType;
  name?: string;
}

export function typeName(type: ViewType | string): string {
  return typeof type === 'string' ? type : type.name;
}

/** Classes are compared by name and size, since one declared in a scenario is new on each replay. */
export function isKindOf(type: ViewType, wanted: ViewType): boolean {
  for (let each = type; each.size !== undefined; each = Object.getPrototypeOf(each)) {
    if (each.name === wanted.name && each.size === wanted.size) return true;
  }
  return false;
}

/** True if a `wanted` starts `offset` bytes into an `outer`. */
function embeds(outer: ViewType, offset: number, wanted: ViewType): boolean {
  if (offset === 0 && isKindOf(outer, wanted)) return true;
  return Object.values(outer.members).some(
    ({ offset: start, type }) =>
      typeof type !== 'string' && start <= offset && embeds(type, offset - start, wanted),
  );
}

/** True if `extent` has a `type` at word `index`. Untyped memory holds anything that fits. */
export function holdsAt(extent: Extent, index: number, type: ViewType): boolean {
  const offset = (index - extent.index) * 4;
  if (offset < 0 || offset + type.size > extent.length * 4) return false;
  if (typeof extent.type === 'string') return true;
  // A block that is longer than its type is an array of them.
  return embeds(extent.type, offset % extent.type.size, type);
}

/** Every object that the scenario has made in any schedule. The store says which exist now. */
export class Objects {
  /** By id, from 1. */
  readonly blocks: Block[] = [];
  /** By cell: the name of the field that was last said to lie there. */
  readonly fields = new Map<number, string>();
  private readonly blocksByKey = new Map<string, Block>();
  private readonly placed = new Map<string, Placed>();

  block(region: Region, index: number, words: number, type: ViewType | string): Block {
    const length = Math.max(words, 1);
    const key = `${region.name}:${index}:${length}:${typeName(type)}`;
    let block = this.blocksByKey.get(key);
    if (!block) {
      const cells = Array.from({ length }, (_, word) => region.cellOf(index + word));
      block = { id: this.blocks.length + 1, region, index, length, type, cells };
      this.blocks.push(block);
      this.blocksByKey.set(key, block);
    }
    return block;
  }

  /** The block that a `BLOCK` cell names. */
  blockOf(tag: number): Block | undefined {
    return tag === 0 ? undefined : this.blocks[Math.abs(tag) - 1];
  }

  place(region: Region, index: number, type: ViewType): Placed {
    const key = `${region.name}:${index}:${type.name}`;
    let placed = this.placed.get(key);
    if (!placed) this.placed.set(key, (placed = { region, index, length: type.size / 4, type }));
    return placed;
  }

  /** The placed views that cover a word: named ones first, then the largest. */
  placedOver({ region, index }: Address): Placed[] {
    return [...this.placed.values()]
      .filter((each) => each.region === region)
      .filter((each) => each.index <= index && index < each.index + each.length)
      .sort((a, b) => Number(!a.name) - Number(!b.name) || b.length - a.length);
  }
}
