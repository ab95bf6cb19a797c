import { checkInteger } from '../kernel/alloc/header.js';
import { HEADER } from '../kernel/alloc/size-classes.js';
import { LONGEST } from './fields/arrays.js';
import type { Accessor, Field } from './fields/field.js';
import type { Fields, FieldValues } from './fields/inference.js';
import { checkOptions } from '../kernel/options.js';
import { BUILD, requireSameBuild, sharedByCopies } from '../kernel/package-copies.js';
import { hashWords, packText } from './shared/text.js';
import { valueClass, type ValueClass } from './value-class.js';
import { baseOf, newOwner, type Memory, type Owner, type Value } from './value.js';

export interface StructOptions<V> {
  /**
   * Runs once, on the thread that drops the last reference, before the object's own references are
   * put. If it throws, the object is still freed, and the error goes to whoever dropped it.
   */
  release?(value: V): void;
}

const defined = sharedByCopies(`structs ${BUILD}`, () => ({
  /** Recovery meets objects by address, and finds their hooks here. The latest definition wins. */
  byKey: new Map<string, Struct>(),
  /** Structs that refer to types defined later have no key until those are. */
  unkeyed: new Set<Struct>(),
  count: 0,
}));

export function definedStruct(key: string): Struct | undefined {
  return defined.byKey.get(key) ?? findLazyDefinition(key);
}

function findLazyDefinition(key: string): Struct | undefined {
  return [...defined.unkeyed].findLast(
    (each) => key.startsWith(`${each.name} `) && each.key === key,
  );
}

function alignUp(offset: number, alignment: number): number {
  return Math.ceil(offset / alignment) * alignment;
}

/** A type of object, made by `struct`. It can also be a field of another, laid out in place. */
export class Struct<V = unknown> implements Field<V, false> {
  declare readonly types?: { readonly value: V; readonly writable: false };
  /** In bytes, without the elements of a field whose length is chosen at allocation. */
  readonly size: number;
  /** @internal */
  readonly serial = defined.count++;
  /** @internal */
  readonly build = BUILD;
  /** @internal */
  readonly alignment = 8;
  /** @internal */
  readonly elementSize: number | undefined;
  /** @internal */
  readonly references: number[] = [];
  /** @internal */
  readonly locks: number[] = [];
  /** @internal */
  readonly targets: (() => Struct)[] = [];
  /** @internal The payload in words, or 0 if that depends on a length. */
  readonly fixedWords: number;
  /** @internal */
  readonly release: ((value: unknown) => void) | undefined;
  private readonly members: [name: string, field: Field, offset: number][] = [];
  private readonly Value: ValueClass;
  private knownKey: string | undefined;

  /** @internal */
  constructor(
    readonly name: string,
    fields: Fields,
    { release }: StructOptions<V>,
  ) {
    const fixed = Object.entries(fields).filter((entry) => checkField(name, ...entry));
    const open = Object.entries(fields).filter(([, field]) => field.elementSize);
    if (open.length > 1) throw new TypeError(`${name} can have only one field with no length`);
    // Fields lie as in C, but that the open one goes last and its length first.
    let end = open.length * 4;
    for (const [key, field] of [...fixed, ...open]) {
      const offset = alignUp(end, field.alignment);
      this.members.push([key, field, offset]);
      for (const word of field.references ?? []) this.references.push(offset / 4 + word);
      for (const word of field.locks ?? []) this.locks.push(offset / 4 + word);
      this.targets.push(...(field.targets ?? []));
      end = offset + field.size;
    }
    this.elementSize = open[0]?.[1].elementSize;
    this.size = this.elementSize ? end : alignUp(end || 1, 8);
    this.fixedWords = this.elementSize ? 0 : this.size / 4;
    this.release = release as typeof this.release;
    this.Value = valueClass(
      name,
      this.members.map(([key, field, at]) => [key, field.accessor(at, `${name}.${key}`, this)]),
    );
    if (this.targets.length > 0) defined.unkeyed.add(this);
    else void this.key;
  }

  /** Where a field lies from `handle.byteOffset`, for code that shares the memory, as Wasm does. */
  offsetOf(field: keyof V & string): number {
    const member = this.members.find(([key]) => key === field);
    if (!member) throw new TypeError(`${this.name} has no field ${field}`);
    return member[2];
  }

  /** @internal */
  get description(): string {
    return JSON.stringify(this.members.map(([key, field]) => [key, field.description]));
  }

  /** @internal Two structs are the same type, in any thread, if they have the same key. */
  get key(): string {
    if (this.knownKey) return this.knownKey;
    const text = packText(this.description, []);
    const hash = [1, 2].map((seed) => (hashWords(text, seed) >>> 0).toString(36)).join('-');
    defined.unkeyed.delete(this);
    defined.byKey.set((this.knownKey = `${this.name} ${hash}`), this);
    return this.knownKey;
  }

  /** @internal The payload in words for the length given to `alloc`. */
  wordsFor(length: number | undefined): number {
    if (!this.elementSize !== (length === undefined)) {
      const advice = this.elementSize ? 'needs { length }' : 'has no field to take a length';
      throw new TypeError(`${this.name} ${advice}`);
    }
    if (!this.elementSize) return this.fixedWords;
    const elements = checkInteger('length', length, 0, LONGEST);
    return alignUp(this.size + elements * this.elementSize, 8) / 4;
  }

  /** @internal */
  valueAt(memory: Memory, block: number, owner: Owner): Value {
    owner.$memory = memory;
    owner.$base = (block + HEADER) >> 1;
    return new this.Value(owner);
  }

  /** @internal */
  accessor(offset: number): Accessor {
    const { Value } = this;
    return {
      get() {
        const base = baseOf(this) + offset / 8;
        const nested = (this.$owner.$nested ??= new Map<number, Owner>());
        if (!nested.has(offset)) nested.set(offset, newOwner(this.$owner.handle));
        const owner = nested.get(offset)!;
        owner.$memory = this.$memory;
        owner.$base = base;
        return owner.$opened ?? new Value(owner);
      },
    };
  }
}

/** @internal */
export function checkStruct(struct: Struct): Struct {
  if (struct?.serial === undefined) throw new TypeError('expected a type made by struct()');
  requireSameBuild(struct.build, `the struct ${struct.name}`);
  return struct;
}

/** True if the field has a fixed size. */
function checkField(struct: string, key: string, field: Field): boolean {
  const refuse = (why: string): never => {
    throw new TypeError(`${struct}.${key} ${why}`);
  };
  if (/^(\$|toJSON$|constructor$|__proto__$)/.test(key)) refuse('is a reserved name');
  if (typeof field?.accessor !== 'function')
    refuse('is not a field type, such as u32 or bytes(16)');
  // Not `instanceof`: the struct may be another copy's.
  const inner = 'serial' in field ? checkStruct(field as Struct) : undefined;
  if (inner?.release || inner?.elementSize) {
    refuse(`cannot hold a ${inner.name} in place: it has a hook or an open length. Use ref()`);
  }
  return !field.elementSize;
}

/** Defines a type of object. Threads that share objects define it with the same name and fields. */
export function struct<F extends Fields>(
  name: string,
  fields: F,
  options: StructOptions<FieldValues<F>> = {},
): Struct<FieldValues<F>> {
  if (typeof name !== 'string' || !name || typeof fields !== 'object' || !fields) {
    throw new TypeError('struct needs a name and an object of fields');
  }
  checkOptions(options, 'release');
  const { release = (): void => {} } = options;
  if (Object.prototype.toString.call(release) !== '[object Function]') {
    throw new TypeError(`the release hook of ${name} must be a function, and not an async one`);
  }
  return new Struct(name, fields, options);
}
