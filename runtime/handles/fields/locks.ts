import { takeAsync } from '../../kernel/lock-waits.js';
import { isLocked, tryTake, type LockKind, type LockOutcome } from '../../kernel/lock-word.js';
import { Mutex, mutex_lock } from '../../kernel/mutex.js';
import { seam } from '../../kernel/seam.js';
import { spin_lock, Spinlock } from '../../kernel/spinlock.js';
import type { View, ViewType } from '../../kernel/view.js';
import { LockError, type TimeoutOptions, type WaitOptions } from '../../kernel/wait.js';
import { baseOf, wordAt, type Value } from '../value.js';
import type { Field } from './field.js';
import { LockGuard, naming } from './lock-guard.js';

interface LockType<Raw extends View> {
  readonly kind: LockKind;
  readonly view: ViewType<Raw>;
  take(lock: Raw, options?: TimeoutOptions): LockOutcome;
}

/** A guard, as the call that takes its lock sees it. */
type NewGuard = { ownerDied: boolean };

/** A `mutex` or `spinlock` field. Like the value that it came from, it ends with its handle. */
export class Lock<Raw extends View = View> {
  /** @internal */
  constructor(
    private readonly value: Value,
    private readonly offset: number,
    private readonly type: LockType<View>,
    private readonly place: string,
  ) {}

  static {
    // The kernel's calls read `words` first. A getter would not do: Jest calls them all for a diff.
    const get = (target: object, key: string | symbol, receiver: unknown): unknown => {
      if (key !== 'words') return Reflect.get(target, key, receiver);
      throw new TypeError('this is a lock field: call its lock(), or pass its raw');
    };
    Object.setPrototypeOf(Lock.prototype, new Proxy({}, { get }));
    // The constructor's assignments stop at these properties, since a proxy would slow them.
    for (const key of ['value', 'offset', 'type', 'place']) {
      Object.defineProperty(Lock.prototype, key, { writable: true });
    }
  }

  /** The lock for the calls of `krefgen/runtime`. It is not guarded, and keeps nothing alive. */
  get raw(): Raw {
    const raw = new this.type.view(this.value.$memory.i32, wordAt(this.value, this.offset));
    seam.observer?.field(raw.words, raw.index, this.place.slice(this.place.lastIndexOf('.') + 1));
    return raw as Raw;
  }

  /** @internal */
  toJSON(): string {
    return `[${this.type.kind}]`;
  }

  get isLocked(): boolean {
    return isLocked(this.raw);
  }

  lock(options?: TimeoutOptions): LockGuard {
    return this.take(true, options)!;
  }

  /** Null if the lock is held. */
  tryLock(): LockGuard | null;
  tryLock(slip?: unknown): LockGuard | null {
    if (slip !== undefined)
      throw new TypeError(`${this.place}.tryLock takes no argument: lock() has a timeout`);
    return this.take(false);
  }

  /** Waits without blocking the thread. The object stays alive meanwhile. */
  async lockAsync(options: WaitOptions = {}): Promise<LockGuard> {
    const { raw, value, type, place } = this;
    const { handle } = value.$owner;
    if (!handle) throw new LockError('deadlock', `a release hook cannot wait for its own ${place}`);
    const keeper = handle.clone();
    let outcome;
    try {
      outcome = await takeAsync(raw, type.kind, options);
    } catch (error) {
      // The await empties the stack, in case that is what the call ran out of.
      await undefined;
      keeper.dispose();
      throw naming(place, error);
    }
    const guard = new LockGuard(raw.index, type.kind, place, value, keeper);
    return Object.assign(guard, { state: 'held', ownerDied: outcome === 'owner-died' });
  }

  /** No call comes after the lock is taken, so an exception cannot leave the lock held with no guard. */
  private take(waits: boolean, options?: TimeoutOptions): LockGuard | null {
    const { raw, value, place } = this;
    const keeper = value.$owner.handle?.clone();
    // The value's own handle outlasts this call, so the keeper need not count until the lock is held.
    if (keeper) keeper.$holding.handles--;
    const guard = new LockGuard(raw.index, this.type.kind, place, value, keeper);
    // This does nothing yet. It has V8 compile the call, which it cannot do when the stack is short.
    guard.unlock();
    let outcome;
    try {
      outcome = waits ? this.type.take(raw, options) : tryTake(raw, this.type.kind);
    } catch (error) {
      throw naming(place, error);
    }
    if (!outcome) return null;
    if (keeper) keeper.$holding.handles++;
    guard.state = 'held';
    (guard as NewGuard).ownerDied = outcome === 'owner-died';
    return guard;
  }
}

function lockField<Raw extends View>(type: LockType<Raw>): Field<Lock<Raw>, false> {
  return {
    description: type.kind,
    size: 4,
    alignment: 4,
    locks: [0],
    accessor: (offset, place) => ({
      get() {
        baseOf(this);
        return new Lock(this, offset, type, place);
      },
    }),
  };
}

export const mutex = /* @__PURE__ */ lockField({ kind: 'mutex', view: Mutex, take: mutex_lock });
export const spinlock = /* @__PURE__ */ lockField({
  kind: 'spinlock',
  view: Spinlock,
  take: spin_lock,
});
