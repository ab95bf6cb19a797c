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

/** An integer of a type. Only an aligned one of 32 bits can be tested as a count. */
type Found = Omit<Counter, 'type'> & { isWord: boolean; isNamedSo?: boolean };

const COUNT_NAME = /(?:^|_)(?:n?refs?|ref_?(?:count|cnt)|references|users|use_?count|rc)(?:_|$)/i;

function countsIn(type: Type): Found[] {
  if (type.kind === 'int') return [{ offset: 0, isAtomic: false, isWord: type.bits === 32 }];
  if (type.kind !== 'struct') return [];
  if (type.isBareCounter || (type.isRuntime && type.view === 'Refcount'))
    return [{ offset: 0, path: [], isAtomic: true, isWord: true }];
  if (type.isRuntime)
    return type.view === 'Atomic' ? [{ offset: 0, isAtomic: true, isWord: true }] : [];
  const members = [...type.layout().members.values()];
  const overlays = (member: Member): boolean =>
    members.some(
      ({ offset }) => offset > member.offset && offset < member.offset + sizeOf(member.type),
    );
  return members.flatMap((member) => {
    // A wide integer that overlays narrower ones is another view of them.
    if (member.type.kind === 'int' && overlays(member)) return [];
    return countsIn(member.type).map((found) => ({
      offset: member.offset + found.offset,
      path: found.path && [member, ...found.path],
      isAtomic: found.isAtomic || Boolean(member.qualifiers.atomic),
      isWord: found.isWord && !member.bits && member.offset % 4 === 0,
      isNamedSo: found.isNamedSo || COUNT_NAME.test(member.name),
    }));
  });
}

/**
 * The type's one `refcount_t`, or else its one integer with a count's name, or its one atomic
 * integer, or its one integer. Nothing, if the first of those that it has leaves a choice.
 */
export function counterIn(type: Type): Counter | undefined {
  const all = countsIn(type);
  const marked = (['path', 'isNamedSo', 'isAtomic'] as const).map((mark) =>
    all.filter((found) => found[mark]),
  );
  const [only, another] = marked.find(({ length }) => length > 0) ?? all;
  if (!only?.isWord || another) return undefined;
  return { type, offset: only.offset, path: only.path, isAtomic: only.isAtomic };
}
