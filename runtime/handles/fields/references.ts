import { kref_get } from '../../../generated/kref.js';
import { hasReaders, synchronize } from '../../kernel/alloc/grace.js';
import { refuseUnknownProperties, showToComparisons } from '../../kernel/inspection.js';
import { anchorOf, holdingIn, refOrNull, type Ref } from '../ref.js';
import type { Holding, Session } from '../session.js';
import { anchorFor, descriptorOf } from '../shared/anchor.js';
import { krefOf } from '../shared/blocks.js';
import type { Struct } from '../struct.js';
import { baseOf, wordAt, type Value } from '../value.js';
import type { Field } from './field.js';

/** A `ref` or `weak` field. Threads may get and set one at the same time, with no lock. */
export class RefField<V> {
  /** @internal */
  constructor(
    private readonly $value: Value,
    private readonly $offset: number,
    private readonly $target: Struct,
    private readonly $weak: boolean,
    private readonly $place: string,
  ) {}

  static {
    refuseUnknownProperties(
      RefField.prototype,
      ['$value', '$offset', '$target', '$weak', '$place'],
      ({ $place }, key) => `${$place}cannot set ${key} on a reference: get() gives its handle`,
    );
    // Two fields are equal only if they refer to the same object.
    showToComparisons(RefField.prototype, {
      block: {
        get() {
          return Atomics.load(this.$value.$memory.i32, wordAt(this.$value, this.$offset));
        },
      },
    });
  }

  /** @internal */
  toJSON(): string {
    return `[${this.$weak ? 'weak' : 'ref'} ${this.$target.name}]`;
  }

  /** A new handle, which the caller must dispose. Null if the field is empty or its object gone. */
  get(): Ref<V> | null {
    const field = wordAt(this.$value, this.$offset);
    const { session } = this.$value.$memory;
    const { words, bindings } = session;
    const binding = bindings.of(this.$target);
    const lookUp = (): Holding | null => {
      for (let block; (block = Atomics.load(words, field)) !== 0;) {
        const holding = this.$weak
          ? session.holdTarget(block, binding)
          : session.holdUnlessZero(block, binding);
        if (holding || Atomics.load(words, field) === block) return holding;
      }
      return null;
    };
    const holding = session.lease.read(lookUp);
    if (holding && descriptorOf(words, holding.block) !== binding.descriptor)
      refuse(holding, this.$place);
    return refOrNull(holding);
  }

  /** Makes the field refer to the handle's object, or to none. The handle stays the caller's. */
  set(handle: Ref<V> | null): void {
    baseOf(this.$value);
    const { session } = this.$value.$memory;
    session.cleanup.guard(() => this.replace(session, handle));
  }

  private replace(session: Session, handle: Ref<V> | null): void {
    const { words } = session;
    let block = 0;
    if (handle !== null) {
      const holding = holdingIn(session, this.$target, handle, this.$place);
      block = this.$weak ? anchorOf(holding) : holding.block;
    }
    const field = wordAt(this.$value, this.$offset);
    if (block !== 0) kref_get(krefOf(words, block));
    const old = Atomics.exchange(words, field, block);
    if (old === 0) return;
    if (!this.$weak) shieldFromReaders(session, old);
    session.releaser.put(old);
  }
}

/** A `get` on another thread may have read the old pointer and not yet taken its reference. */
function shieldFromReaders({ lease }: Session, block: number): void {
  if (hasReaders(lease.layout) && anchorFor(lease, block) === 0) {
    synchronize(lease.layout, undefined, lease.slot);
  }
}

/** A holder's layout has only the name of what it refers to, so the rest is checked on the way. */
function refuse({ session, block, binding, chunk, entry }: Holding, place: string): void {
  try {
    session.bindings.expect(
      binding.struct,
      descriptorOf(session.words, block),
      `${place}the field holds`,
    );
  } finally {
    session.ledger.erase(chunk, entry);
    session.releaser.put(block);
  }
}

/** Stands for the struct that a field belongs to. */
export interface Self {
  readonly self: true;
}

type Target<V> = Struct<V> | (() => Struct<V>);

function referenceField(target: Target<unknown> | 'self', isWeak: boolean): Field<never, false> {
  const resolve = typeof target === 'function' ? target : (): Struct => target as Struct;
  if (target !== 'self' && resolve !== target && resolve()?.serial === undefined) {
    throw new TypeError("a reference needs a struct, a function that returns one, or 'self'");
  }
  return {
    get description() {
      return `${isWeak ? 'weak' : 'ref'} ${target === 'self' ? target : `(${resolve().name})`}`;
    },
    size: 4,
    alignment: 4,
    references: [0],
    targets: target === 'self' ? [] : [resolve],
    accessor: (offset, name, struct) => ({
      get() {
        baseOf(this);
        return new RefField(
          this,
          offset,
          target === 'self' ? struct : resolve(),
          isWeak,
          `${name}: `,
        );
      },
    }),
  };
}

/** A counted reference, put when its holder is released. A function names a type defined later. */
export function ref(target: 'self'): Field<Self, false>;
export function ref<V>(target: Target<V>): Field<RefField<V>, false>;
export function ref(target: Target<unknown> | 'self'): Field {
  return referenceField(target, false);
}

/** As `ref`, but it does not keep its object alive: the way to point back without a cycle. */
export function weak(target: 'self'): Field<Self, false>;
export function weak<V>(target: Target<V>): Field<RefField<V>, false>;
export function weak(target: Target<unknown> | 'self'): Field {
  return referenceField(target, true);
}
