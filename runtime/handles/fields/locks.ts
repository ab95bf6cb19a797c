import { isLocked, outcomeOf, takeAsync, tryTake, unlock } from '../../kernel/lock-word.js';
import type { LockKind } from '../../kernel/lock-word.js';
import { Mutex, mutex_lock } from '../../kernel/mutex.js';
import { spin_lock, Spinlock } from '../../kernel/spinlock.js';
import type { View, ViewType } from '../../kernel/view.js';
import { LockError, type WaitOptions } from '../../kernel/wait.js';
import '../disposable.js';
import type { Ref } from '../ref.js';
import { baseOf, wordAt, type Value } from '../value.js';
import type { Field } from './field.js';

interface LockType<Raw extends View> {
  readonly kind: LockKind;
  readonly view: ViewType<Raw>;
  take(lock: Raw): unknown;
}

/** A lock that is held. It keeps its object alive until it is unlocked. */
export class LockGuard {
  /** The last holder died with the lock, so what it guards may be half changed. */
  readonly ownerDied: boolean;
  private leave: (() => void) | undefined;

  /** @internal */
  constructor(lock: View, kind: LockKind, value: Value, keeper: Ref<unknown> | undefined) {
    this.ownerDied = outcomeOf(lock.words[lock.index]!) === 'owner-died';
    this.leave = () => {
      // In a release hook nothing can keep the object, and it may be gone.
      if (!keeper) baseOf(value);
      try {
        unlock(lock, kind);
      } finally {
        keeper?.dispose();
      }
    };
  }

  unlock(): void {
    if (!this.leave) throw new LockError('bad-unlock', 'this guard was unlocked already');
    this[Symbol.dispose]();
  }

  /** Unlocks, unless that was done already. */
  [Symbol.dispose](): void {
    const { leave } = this;
    this.leave = undefined;
    leave?.();
  }
}

/** A `mutex` or `spinlock` field. Like the value that it came from, it ends with its handle. */
export class Lock<Raw extends View = View> {
  /** @internal */
  constructor(
    private readonly value: Value,
    private readonly offset: number,
    private readonly type: LockType<View>,
  ) {}

  /** The lock for the calls of `krefgen/runtime`. It is not guarded, and keeps nothing alive. */
  get raw(): Raw {
    return new this.type.view(this.value.$memory.i32, wordAt(this.value, this.offset)) as Raw;
  }

  /** @internal What the kernel's calls read first. */
  get words(): never {
    throw new TypeError('this is a lock field: call its lock(), or pass its raw');
  }

  /** @internal */
  toJSON(): string {
    return `[${this.type.kind}]`;
  }

  get isLocked(): boolean {
    return isLocked(this.raw);
  }

  lock(): LockGuard {
    const { raw } = this;
    this.type.take(raw);
    return this.guard(raw);
  }

  /** Null if the lock is held. */
  tryLock(): LockGuard | null {
    const { raw } = this;
    return tryTake(raw, this.type.kind) ? this.guard(raw) : null;
  }

  /** Waits without blocking the thread. The object stays alive meanwhile. */
  async lockAsync(options: WaitOptions = {}): Promise<LockGuard> {
    const { raw, value, type } = this;
    const keeper = value.$owner.handle?.clone();
    if (!keeper)
      throw new LockError('deadlock', "a release hook cannot wait for its object's lock");
    try {
      await takeAsync(raw, type.kind, options);
    } catch (error) {
      keeper.dispose();
      throw error;
    }
    return new LockGuard(raw, type.kind, value, keeper);
  }

  private guard(raw: View): LockGuard {
    return new LockGuard(raw, this.type.kind, this.value, this.value.$owner.handle?.clone());
  }
}

function lockField<Raw extends View>(type: LockType<Raw>): Field<Lock<Raw>, false> {
  return {
    description: type.kind,
    size: 4,
    alignment: 4,
    accessor: (offset) => ({
      get() {
        baseOf(this);
        return new Lock(this, offset, type);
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
