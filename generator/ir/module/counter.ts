import { sizeOf, type Member } from '../layout.js';
import type { Type } from '../type.js';

/** Where the count lies in what a function's counter parameter points to. */
export interface Counter {
  type: Type;
  /** In bytes. */
  offset: number;
  /** The members that lead to a `Refcount`; absent when the count is some other integer. */
  path?: Member[];
  /** Its type is made for atomic operations. */
  isAtomic: boolean;
}

type Found = Omit<Counter, 'type'>;

/** A count has 32 bits. An integer of another size is one too many, unless it overlays the count. */
function countsIn(type: Type): (Found | 'other')[] {
  if (type.kind === 'int') return [type.bits === 32 ? { offset: 0, isAtomic: false } : 'other'];
  if (type.kind !== 'struct') return [];
  if (type.isBareCounter || (type.isRuntime && type.view === 'Refcount'))
    return [{ offset: 0, path: [], isAtomic: true }];
  if (type.isRuntime) return type.view === 'Atomic' ? [{ offset: 0, isAtomic: true }] : [];
  const members = [...type.layout().members.values()];
  const overlays = (member: Member): boolean =>
    members.some(
      ({ offset }) => offset > member.offset && offset < member.offset + sizeOf(member.type),
    );
  return members.flatMap((member) => {
    if (member.type.kind === 'int' && overlays(member)) return [];
    return countsIn(member.type).map((found) =>
      found === 'other' || member.bits || member.offset % 4 !== 0
        ? 'other'
        : {
            offset: member.offset + found.offset,
            path: found.path && [member, ...found.path],
            isAtomic: found.isAtomic || Boolean(member.qualifiers.atomic),
          },
    );
  });
}

/** The type's one `refcount_t`, or else its one integer; nothing if that leaves a choice. */
export function counterIn(type: Type): Counter | undefined {
  const all = countsIn(type);
  const refcounts = all.filter((found) => found !== 'other' && found.path);
  const [only, another] = refcounts.length > 0 ? refcounts : all;
  return only && only !== 'other' && !another ? { type, ...only } : undefined;
}
