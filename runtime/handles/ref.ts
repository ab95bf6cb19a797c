import { kref_get } from '../../generated/kref.js';
import { HEADER } from '../kernel/alloc/size-classes.js';
import { HeapError } from '../kernel/heap-error.js';
import { Handle, misplaced } from './handle.js';
import type { Holding, Session } from './session.js';
import { anchorFor } from './shared/anchor.js';
import { heapFull, krefOf } from './shared/blocks.js';
import type { Struct } from './struct.js';
import type { Value } from './value.js';

/** A counted reference to an object whose fields read as `V`. */
export class Ref<V> extends Handle<Ref<V>> {
  static {
    // With no setter, an assignment outside strict mode would be dropped in silence.
    for (const key of ['value', 'handle']) {
      Object.defineProperty(this.prototype, key, {
        set(this: Ref<unknown>) {
          throw new TypeError(misplaced(this, key));
        },
      });
    }
  }

  /** The object's fields. They throw once this handle is disposed or moved. */
  get value(): V {
    return (this.$opened ?? this.$open()) as V;
  }

  private $open(): Value {
    const { session, binding, block } = this.$live();
    return binding.struct.valueAt(session.memory, block, this);
  }

  /** @internal A handle is the owner of its value. */
  get handle(): Ref<V> {
    return this;
  }

  /** Where the fields start in `heap.buffer`. Live handles to one object, and only they, agree. */
  get byteOffset(): number {
    return (this.$live().block + HEADER) * 4;
  }

  /** Another handle to the same object, for this thread. */
  clone(): Ref<V> {
    const clone = new Ref<V>(this.$live());
    clone.$holding.handles++;
    return clone;
  }

  /** A handle that does not keep the object alive. It must be disposed too. */
  weak(): Weak<V> {
    const holding = this.$live();
    const { session } = holding;
    return session.cleanup.guard(() => {
      const anchor = anchorOf(holding);
      session.reserve();
      kref_get(krefOf(session.words, anchor));
      return new Weak<V>(session.hold(anchor, holding.binding));
    });
  }

  /** @internal */
  get $isWeak(): boolean {
    return false;
  }
}

/** A reference that does not keep its object alive. */
export class Weak<V> extends Handle<Weak<V>> {
  /** Rule 3: a new counted handle, or null if the object's last one is gone. */
  upgrade(): Ref<V> | null {
    const { session, block, binding } = this.$live();
    return refOrNull(session.lease.read(() => session.holdTarget(block, binding)));
  }

  clone(): Weak<V> {
    const clone = new Weak<V>(this.$live());
    clone.$holding.handles++;
    return clone;
  }

  /** @internal */
  get $isWeak(): boolean {
    return true;
  }
}

/** @internal Has V8 compile `dispose`, which it cannot do in the `finally` of a stack overflow. */
export function compileDispose(): void {
  const handle = new Ref(undefined as never);
  handle.$state = 'disposed';
  handle[Symbol.dispose]();
}

/** @internal */
export function refOrNull<V>(holding: Holding | null): Ref<V> | null {
  return holding && new Ref(holding);
}

/** @internal */
export function anchorOf({ session, block }: Holding): number {
  const anchor = anchorFor(session.lease, block);
  if (anchor === 0) throw heapFull(session.lease, 'a weak reference');
  return anchor;
}

/** @internal The holding of a live handle to a `struct` in this session's heap. `place` starts each error. */
export function holdingIn(session: Session, struct: Struct, handle: unknown, place = ''): Holding {
  // Not `instanceof`: the handle may be another copy's.
  if ((handle as Ref<unknown> | undefined)?.$isWeak !== false) {
    throw new TypeError(`${place}expected a handle to a ${struct.name}`);
  }
  const holding = (handle as Ref<unknown>).$toPassOn();
  if (holding.session !== session) {
    const isSameHeap =
      holding.session.lease.layout.geometry.id === session.lease.layout.geometry.id;
    const cause = isSameHeap
      ? 'belongs to another thread, or to another copy of krefgen: pass a ticket'
      : 'is to an object in another heap';
    throw new HeapError('wrong-heap', `${place}the handle ${cause}`);
  }
  if (holding.binding.struct !== struct) {
    session.bindings.expect(struct, holding.binding.descriptor, `${place}the handle is to`);
  }
  return holding;
}
