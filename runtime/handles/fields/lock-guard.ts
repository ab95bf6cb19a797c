import { unlock, type LockKind } from '../../kernel/lock-word.js';
import { current, MAX_THREAD_ID } from '../../kernel/thread.js';
import { View } from '../../kernel/view.js';
import { LockError } from '../../kernel/wait.js';
import '../disposable.js';
import type { Ref } from '../ref.js';
import { baseOf, type Memory, type Value } from '../value.js';

/** @internal The kernel layer knows a lock by its address, and the program by its field. */
export function naming(place: string, error: unknown): unknown {
  if (!(error instanceof LockError)) return error;
  return new LockError(
    error.kind,
    error.message.replace(/at byte \d+/, () => place),
  );
}

/** A lock that is held. It keeps its object alive until it is unlocked. */
export class LockGuard {
  /** The last holder died with the lock, so what it guards may be half changed. */
  readonly ownerDied: boolean = false;
  /** @internal A guard is made before its lock is taken, so that no call can fail after that. */
  state: 'new' | 'held' | 'unlocked' = 'new';
  /** With `index`, the lock. A view would have a failed comparison print its whole buffer. */
  private readonly memory: Memory;

  /** @internal In a release hook there is no `keeper`: nothing can keep the object. */
  constructor(
    private readonly index: number,
    private readonly kind: LockKind,
    private readonly place: string,
    private readonly value: Value,
    private readonly keeper: Ref<unknown> | undefined,
  ) {
    this.memory = value.$memory;
  }

  unlock(): void {
    if (this.state === 'unlocked')
      throw new LockError('bad-unlock', `this guard of ${this.place} was unlocked already`);
    this[Symbol.dispose]();
  }

  /** Unlocks, unless that was done already. */
  [Symbol.dispose](): void {
    if (this.state !== 'held') return;
    const { index, keeper } = this;
    const words = this.memory.i32;
    if (!keeper) baseOf(this.value);
    this.state = 'unlocked';
    try {
      unlock(new View(words, index), this.kind);
    } catch (error) {
      // After a stack overflow any call can fail, so none is made until the lock is free.
      if ((words[index]! & MAX_THREAD_ID) === current.thread.id) words[index] = 0;
      throw naming(this.place, error);
    } finally {
      if (keeper && keeper.$holding.handles > 1) keeper.$holding.handles--;
      else keeper?.dispose();
    }
  }
}
