import { decodePointer, NO_MEMORY } from '../../kernel/pointer.js';
import { REFCOUNT_SATURATED } from '../../kernel/refcount.js';
import { View, type Member, type ViewType } from '../../kernel/view.js';
import { BLOCK, type Address } from '../model/memory.js';
import { typeName, type Block, type Extent } from '../model/objects.js';
import type { World } from '../model/world.js';

/** What a word is to the program. */
export interface Named {
  readonly name: string;
  /** The type of the innermost member; nothing if the word is no known part of an object. */
  readonly type?: Member['type'];
}

/** The member at `offset`, as a path. With `whole`, stops at the first that starts there. */
export function memberAt(type: Member['type'], offset: number, whole = false): Required<Named> {
  const members = typeof type === 'string' ? [] : Object.entries(type.members);
  const found = members.find(([, member]) => {
    const size = typeof member.type === 'string' ? 4 : member.type.size;
    return member.offset <= offset && offset < member.offset + size;
  });
  if (whole && offset === 0) return { name: '', type };
  if (!found) return { name: offset === 0 ? '' : `+${offset}`, type };
  // A struct that only wraps a counter or a lock needs no longer name than its own.
  if (members.length === 1 && (type as ViewType).size === 4 && found[1].type !== 'pointer') {
    return { name: '', type: memberAt(found[1].type, 0).type };
  }
  const inner = memberAt(found[1].type, offset - found[1].offset, whole);
  return { name: `.${found[0]}${inner.name}`, type: inner.type };
}

/** Names words after the objects that hold them in the present state. */
export class Names {
  private readonly blocks = new Map<Block, string>();
  private readonly counts = new Map<string, number>();

  constructor(private readonly world: World) {}

  /** Blocks are numbered by type, in the order of this run. */
  christen(block: Block): string {
    const type = typeName(block.type);
    this.counts.set(type, (this.counts.get(type) ?? 0) + 1);
    const given = this.world.objects
      .placedOver(block)
      .find(({ index, type: own }) => index === block.index && own.name === type)?.name;
    this.blocks.set(block, given ?? `${type}#${this.counts.get(type)}`);
    return this.ofBlock(block);
  }

  ofBlock(block: Block): string {
    return this.blocks.get(block)!;
  }

  blockAt(cell: number): Block | undefined {
    return this.world.objects.blockOf(this.world.store.peek(cell + BLOCK));
  }

  ofCell(cell: number, whole = false): Named {
    return this.of(this.world.memory.addresses.get(cell)!, whole);
  }

  of(address: Address, whole = false): Named {
    const cell = address.region.cellOf(address.index);
    const block = this.blockAt(cell);
    if (block && typeof block.type === 'string') return this.inHeapObject(block, cell, whole);
    if (block) return within(block, this.ofBlock(block), address, whole);
    const [placed] = this.world.objects.placedOver(address);
    if (!placed) return { name: `${address.region.name}[${address.index}]` };
    return within(placed, placed.name ?? `${placed.type.name}@${placed.index * 4}`, address, whole);
  }

  /** The handle layer tells only a type's name. Its blocks start with their count. */
  private inHeapObject(block: Block, cell: number, whole: boolean): Named {
    const name = this.ofBlock(block);
    const word = block.cells.indexOf(cell);
    if (word === 0) return { name: whole ? name : `${name}'s count`, type: 'int' };
    const field = this.world.objects.fields.get(cell);
    return field
      ? { name: `${name}.${field}`, type: 'int' }
      : { name: `${name}+${(word - 1) * 4}` };
  }

  /** A word's value, read as its type. */
  value(cell: number, value: number): string {
    if (this.ofCell(cell).type !== 'pointer') {
      return value === (REFCOUNT_SATURATED | 0) ? 'saturated' : String(value);
    }
    const { region } = this.world.memory.addresses.get(cell)!;
    if (value === 0) return 'NULL';
    // See kernel/c/functions.ts for the numbers that stand for functions.
    if (value >>> 30 === 2) return 'a function';
    const { index } = decodePointer(View, NO_MEMORY, value)!;
    if (index < 0 || index * 4 >= region.buffer.byteLength) return 'poison';
    return `&${this.of({ region, index: Math.floor(index) }, true).name}`;
  }
}

function within(extent: Extent, name: string, { index }: Address, whole: boolean): Named {
  const offset = (index - extent.index) * 4;
  const member = memberAt(extent.type as ViewType, offset, whole);
  return { name: name + member.name, type: member.type };
}
