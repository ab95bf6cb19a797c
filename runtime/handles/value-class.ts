import type { Accessor } from './fields/field.js';
import { INSPECT, refuseUnknownProperties, showToComparisons } from '../kernel/inspection.js';
import { Key, type Memory, type Owner, type Value } from './value.js';

export type ValueClass = new (owner: Owner) => Value;

/** What `copyOf` gives for a value that reads as `V`. Locks and references become descriptions. */
export type Copy<V> = V extends ArrayBufferView | number | bigint | boolean | string
  ? V
  : V extends { get(): unknown } | { lock(): unknown }
    ? string
    : { -readonly [K in keyof V]: Copy<V[K]> };

/** A plain, deep copy of a struct's value. It shares no memory with the heap. */
export function copyOf<V>(value: V): Copy<V> {
  const own = value as unknown as Value | undefined;
  if (!own?.$owner) throw new TypeError("copyOf needs a struct's value, such as handle.value");
  return own.toJSON() as Copy<V>;
}

function copyField(field: unknown): unknown {
  if (typeof field !== 'object') return field;
  const object = field as Uint8Array | { toJSON(): unknown };
  return 'toJSON' in object ? object.toJSON() : object.slice();
}

/** @internal The class of a struct's values. It is built with no `eval`, so a strict CSP allows it. */
export function valueClass(name: string, accessors: [string, Accessor][]): ValueClass {
  const read = (value: Value, convert: (field: unknown) => unknown): object =>
    Object.fromEntries(accessors.map(([key, { get }]) => [key, convert(get.call(value))]));

  class StructValue implements Value {
    declare readonly [Key.Owner]: Owner;

    constructor(owner: Owner) {
      this[Key.Owner] = owner;
      owner.$opened = this;
    }

    get $owner(): Owner {
      return this[Key.Owner];
    }

    get $memory(): Memory {
      return this[Key.Owner].$memory!;
    }

    toJSON(): object {
      return read(this, copyField);
    }

    [INSPECT](): unknown {
      const { $opened } = this.$owner;
      if ($opened !== this) return `[${$opened ? 'overwritten' : 'closed'} ${name}]`;
      // An array may be large, and only its start is printed, so it is not copied.
      return read(this, (field) =>
        ArrayBuffer.isView(field) || (field as Value).$owner ? field : copyField(field),
      );
    }
  }

  const fields = Object.fromEntries(
    accessors.map(([key, accessor]) => {
      const set = (): never => {
        throw new TypeError(`${name}.${key} cannot be assigned: use its set(), lock() or fields`);
      };
      return [key, { set, ...accessor, enumerable: true }];
    }),
  );
  const unknown = (_: Value, key: string): string =>
    `${name} has no field ${key}; it has ${Object.keys(fields).join(', ') || 'none'}`;
  const { prototype } = Object.defineProperty(StructValue, 'name', { value: name });
  refuseUnknownProperties(Object.defineProperties(prototype, fields), [Key.Owner], unknown);
  showToComparisons(prototype, fields);
  return StructValue;
}
