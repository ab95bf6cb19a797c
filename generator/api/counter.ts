import { propertyName } from '../translate/names.js';
import type { TypeTable } from '../translate/type-table.js';
import type { StructType, Type } from '../translate/types.js';
import type { Counter } from './api.js';

type Found = Omit<Counter, 'struct'>;

function countsIn(type: Type, types: TypeTable): Found[] {
  if (type.kind === 'int') return [{ offset: 0 }];
  if (type.kind !== 'struct') return [];
  if (type.isBareCounter || (type.runtime && type.view === 'Refcount'))
    return [{ offset: 0, path: '' }];
  if (type.runtime) return type.view === 'Atomic' ? [{ offset: 0 }] : [];
  return [...types.layoutOf(type).members].flatMap(([name, member]) =>
    countsIn(member.type, types).map(({ offset, path }) => ({
      offset: member.offset + offset,
      path: path === undefined ? undefined : `.${propertyName(name)}${path}`,
    })),
  );
}

/** The struct's one `refcount_t`, or else its one integer; nothing if that leaves a choice. */
export function counterIn(struct: StructType, types: TypeTable): Counter | undefined {
  const all = countsIn(struct, types);
  const refcounts = all.filter(({ path }) => path !== undefined);
  const candidates = refcounts.length > 0 ? refcounts : all;
  return candidates.length === 1 ? { struct, ...candidates[0]! } : undefined;
}
