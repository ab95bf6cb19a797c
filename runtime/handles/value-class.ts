import type { Accessor } from './fields/field.js';
import type { Ref } from './ref.js';
import { INSPECT, type Memory, type Value } from './value.js';

export type ValueClass = new (
  memory: Memory,
  base: number,
  handle: Ref<unknown> | undefined,
) => Value;

/** The class of a struct's values. It is built with no `eval`, so a strict CSP allows it. */
export function valueClass(name: string, accessors: [string, Accessor][]): ValueClass {
  class StructValue implements Value {
    declare readonly $memory: Memory;
    declare $base: number;
    declare readonly $handle: Ref<unknown> | undefined;
    declare $nested: Map<number, Value> | undefined;

    constructor(memory: Memory, base: number, handle: Ref<unknown> | undefined) {
      this.$memory = memory;
      this.$base = base;
      this.$handle = handle;
      this.$nested = undefined;
    }

    toJSON(): object {
      return Object.fromEntries(accessors.map(([key, { get }]) => [key, get.call(this)]));
    }

    [INSPECT](): unknown {
      return this.$base === 0 ? `[closed ${name}]` : this.toJSON();
    }
  }
  for (const [key, accessor] of accessors) {
    Object.defineProperty(StructValue.prototype, key, { ...accessor, enumerable: true });
  }
  return StructValue;
}
