import type { Accessor } from './fields/field.js';

import { INSPECT, type Memory, type Owner, type Value } from './value.js';

export type ValueClass = new (memory: Memory, base: number, owner: Owner) => Value;

/** The class of a struct's values. It is built with no `eval`, so a strict CSP allows it. */
export function valueClass(name: string, accessors: [string, Accessor][]): ValueClass {
  class StructValue implements Value {
    declare readonly $memory: Memory;
    declare readonly $base: number;
    declare readonly $owner: Owner;

    constructor(memory: Memory, base: number, owner: Owner) {
      this.$memory = memory;
      this.$base = base;
      this.$owner = owner;
      owner.opened = this;
    }

    toJSON(): object {
      return Object.fromEntries(accessors.map(([key, { get }]) => [key, get.call(this)]));
    }

    [INSPECT](): unknown {
      return this.$owner.opened !== this ? `[closed ${name}]` : this.toJSON();
    }
  }
  for (const [key, accessor] of accessors) {
    const set = (): never => {
      throw new TypeError(`${name}.${key} cannot be assigned: use its set(), or its own fields`);
    };
    Object.defineProperty(StructValue.prototype, key, { set, ...accessor, enumerable: true });
  }
  return StructValue;
}
