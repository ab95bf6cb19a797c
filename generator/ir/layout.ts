// Where a struct's members lie. The rules are those of clang for wasm32.
import { Untranslatable, type Place, type Qualifiers } from '../c/ast.js';
import { describeType, type Qualified, type Type } from './type.js';

export interface Member {
  /** Empty for an anonymous struct or union. */
  name: string;
  type: Type;
  qualifiers: Qualifiers;
  /** In bytes. For a bit-field, that of the byte in which it starts. */
  offset: number;
  align: number;
  /** For a bit-field: its first bit, counted from the struct's start, and how many it has. */
  bits?: { first: number; width: number };
}

export interface Layout {
  size: number;
  align: number;
  isUnion: boolean;
  /** In the order of an initializer. */
  fields: Member[];
  /** By name, with the members of anonymous structs and unions among them. */
  members: Map<string, Member>;
  /** Why a compiler's layout may be another. */
  doubt?: Untranslatable;
}

/** A member as it is declared. */
export interface FieldShape extends Qualified {
  name: string;
  width?: number;
  isPacked: boolean;
  /** What an attribute asks for, in bytes. */
  aligned?: number;
}

export interface StructShape {
  name: string;
  at: Place;
  isUnion: boolean;
  fields: FieldShape[];
  aligned?: number;
  /** The `#pragma pack` in force. */
  pack?: number;
}

const LARGEST_STRUCT = 2 ** 30;
/** What a member of unknown size is given. */
const WORD = 4;

export function sizeOf(type: Type): number {
  if (type.kind === 'array') return (type.length ?? 0) * sizeOf(type.of);
  if (type.kind === 'struct') return type.layout().size;
  if (type.kind === 'opaque') return type.size ?? WORD;
  return type.kind === 'int' ? type.bits / 8 : type.kind === 'pointer' ? WORD : 1;
}

export function alignOf(type: Type): number {
  if (type.kind === 'array') return alignOf(type.of);
  return type.kind === 'struct' ? type.layout().align : sizeOf(type);
}

export function innermost(type: Type): Type {
  return type.kind === 'array' ? innermost(type.of) : type;
}

const roundUp = (n: number, step: number): number => Math.ceil(n / step) * step;

/** The first bit of a field that may start at bit `from`, and the alignment that it asks for. */
function place(field: FieldShape, from: number, pack = Infinity): [bit: number, align: number] {
  const { type, width, isPacked, aligned = 0 } = field;
  const natural = field.align ?? alignOf(type);
  if (width === undefined) {
    const align = Math.min(Math.max(isPacked ? 1 : natural, aligned), pack);
    return [roundUp(from, align * 8), align];
  }
  const unit = Math.max(natural, aligned);
  if (width === 0) return [roundUp(from, unit * 8), 1];
  // A bit-field stays within one aligned unit of its type, unless the struct is packed.
  const step = isPacked ? aligned * 8 || 1 : unit * 8;
  const straddles = pack === Infinity && (from % step) + width > sizeOf(type) * 8;
  const bit = straddles
    ? roundUp(from, step)
    : aligned && aligned <= pack
      ? roundUp(from, aligned * 8)
      : from;
  const align = pack < Infinity ? Math.min(unit, pack) : Math.ceil(step / 8);
  return [bit, field.name ? align : 1];
}

function doubtOf({ name, type }: FieldShape, struct: StructShape): Untranslatable | undefined {
  const inner = innermost(type);
  if (inner.kind === 'struct') return inner.layout().doubt;
  if (inner.kind !== 'opaque' || inner.size) return undefined;
  const what = name
    ? `its member ${name} has the unknown type ${describeType(inner)}`
    : `"${inner.name}" is not understood`;
  return new Untranslatable(`${what}, and is given one word`, struct.at);
}

export function layOut(struct: StructShape): Layout {
  const { name, at, isUnion } = struct;
  const layout: Layout = {
    size: 0,
    align: struct.aligned ?? 1,
    isUnion,
    fields: [],
    members: new Map(),
  };
  const doubts: Untranslatable[] = [];
  let end = 0;
  for (const field of struct.fields) {
    const { type, qualifiers, width } = field;
    const [first, align] = place(field, isUnion ? 0 : end, struct.pack);
    end = Math.max(end, first + (width ?? sizeOf(type) * 8));
    layout.align = Math.max(layout.align, align);
    const doubt = doubtOf(field, struct);
    if (doubt) doubts.push(doubt);
    const offset = Math.floor(first / 8);
    const member: Member = { name: field.name, type, qualifiers, offset, align };
    if (width !== undefined) member.bits = { first, width };
    const isAnonymous = !field.name && type.kind === 'struct';
    if (field.name || isAnonymous) layout.fields.push(member);
    const named = isAnonymous ? [...type.layout().members.values()] : field.name ? [member] : [];
    for (const each of named) {
      if (layout.members.has(each.name)) {
        throw new Untranslatable(`${name} has two members named ${each.name}`, at);
      }
      const bits = each.bits && { ...each.bits, first: first + each.bits.first };
      layout.members.set(
        each.name,
        isAnonymous ? { ...each, offset: offset + each.offset, bits } : each,
      );
    }
  }
  if (doubts[0]) {
    const own = doubts.slice(1, 8).filter(({ position }) => position.line === at.line);
    const message = [...new Set([doubts[0], ...own].map((each) => each.message))].join('; ');
    layout.doubt = new Untranslatable(message, doubts[0].position);
  }
  layout.size = roundUp(Math.ceil(end / 8), layout.align);
  if (layout.size > LARGEST_STRUCT) throw new Untranslatable(`${name} is larger than 1 GiB`, at);
  return layout;
}
