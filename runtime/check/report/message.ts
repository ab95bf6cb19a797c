import type { ViolationKind } from '../kinds.js';
import { HOLDER } from '../model/memory.js';
import { NO_CELL, type Fault, type Op, type Stray } from '../model/op.js';
import { DIED, type World } from '../model/world.js';
import type { Access } from '../search/races.js';
import type { Event } from './locate.js';
import { memberAt } from './names.js';
import type { Narrator } from './narrator.js';

function verbOf({ kind }: Op): string {
  if (kind === 'touch') return 'uses';
  if (kind === 'store') return 'writes';
  return ['load', 'spin', 'wait'].includes(kind) ? 'reads' : 'updates';
}

function strayUse(narrator: Narrator, { type, index, member }: Stray, word: number): string {
  const field = memberAt(type, (word - index) * 4).name.slice(1);
  const source = narrator.names.of(member, true).name;
  const object = `a nonexistent ${type.name}`;
  return `uses ${field ? `${field} of ` : ''}${object}: container_of was applied to &${source}`;
}

/** Who allocated and freed the block at `cell`. */
export function provenance(narrator: Narrator, cell: number | undefined): string {
  const block = cell === undefined ? undefined : narrator.names.blockAt(cell);
  if (!block) return '';
  const freed = narrator.frees.get(block);
  const allocated = `allocated by ${narrator.credit(narrator.allocations.get(block)!)}`;
  return ` (${allocated}${freed ? `, freed by ${narrator.credit(freed)}` : ''})`;
}

export function racingAccess({ names }: Narrator, { step: { op }, cell, writes }: Access): string {
  const part = op.bits < 32 ? ` (byte ${op.shift / 8})` : '';
  const manner = op.ordering === 'plain' ? '' : 'atomically ';
  return `${manner}${writes ? verbOf(op) : 'reads'} ${names.ofCell(cell).name}${part}`;
}

/** What the thread did wrong in `event`, as a sentence without its subject. */
export function misdeed(narrator: Narrator, fault: Fault, { step: { op } }: Event): string {
  const { kind, cell, message, stray, deed } = fault;
  if (deed?.includes('%')) {
    return deed.replace(
      '%',
      () => narrator.names.ofCell(cell!, fault.isWhole).name + narrator.since(cell!),
    );
  }
  if (deed) return deed;
  if (stray) return strayUse(narrator, stray, fault.index!);
  if (cell === undefined) return `fails: ${message}`;
  const { name } = narrator.names.ofCell(cell, op.kind === 'free' || op.kind === 'touch');
  switch (kind) {
    case 'use-after-free':
      return `${verbOf(op)} ${name} after it was freed`;
    case 'double-release':
      return `frees ${name} a second time`;
    case 'invalid-pointer':
      return `frees &${name}, which is not the start of an allocated block`;
    case 'bad-unlock':
      return `unlocks ${name}, which it does not hold`;
    case 'deadlock':
      return `locks ${name}, which it already holds${narrator.since(cell)}`;
    case 'lock-held':
      return message === 'RCU read section' ? `ends inside an ${message}` : `ends holding ${name}`;
    default:
      return op.kind === 'allocate'
        ? `is allocated ${name}, which is still in use`
        : `locks ${name} while another thread holds it`;
  }
}

export function awaitsTheDead(world: World, { lock }: Op): boolean {
  const holder = lock === NO_CELL ? 0 : world.store.peek(lock + HOLDER);
  return holder !== 0 && world.store.peek(world.slot(holder).status) === DIED;
}

/** What keeps a thread from ending, given the op at which it is stuck. */
export function plight(narrator: Narrator, kind: ViolationKind, op: Op): string {
  if (kind === 'deadlock' || ['join', 'wake', 'spin', 'block'].includes(op.kind)) {
    return narrator.awaited(op);
  }
  const cell = op.lock === NO_CELL ? op.cell : op.lock;
  return `loops for ever${cell === NO_CELL ? '' : ` on ${narrator.names.ofCell(cell).name}`}`;
}

export function leaks(narrator: Narrator, world: World): string {
  const blocks = world.lifetimes.live();
  const shown = blocks
    .slice(0, 5)
    .map((block) => narrator.names.ofBlock(block) + provenance(narrator, block.cells[0]));
  const more = blocks.length > shown.length ? ` and ${blocks.length - shown.length} more` : '';
  return `${shown.join(', ')}${more} ${blocks.length === 1 ? 'is' : 'are'} never freed`;
}
