// Waiting for a word to change: asleep, spinning where a thread may not sleep, or asynchronously.
import { checkOptions } from './options.js';
import { seam } from './seam.js';
import { threadLocal } from './thread.js';

/**
 * No sleep is longer than this, in milliseconds. A thread can die between a store and its notify,
 * or just after being woken, so no waiter may rely on a wake-up.
 */
export const LONGEST_SLEEP = 20;

/** Limits on an asynchronous wait. */
export interface WaitOptions {
  /** In milliseconds. When it runs out, the wait rejects with a `LockError` of kind `timeout`. */
  readonly timeout?: number;
  /** When it aborts, the wait rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

export type LockErrorKind = 'bad-unlock' | 'deadlock' | 'timeout';

/** A lock or an RCU read section was misused, or a wait for one ran out of time. */
export class LockError extends Error {
  override readonly name = 'LockError';

  constructor(
    readonly kind: LockErrorKind,
    message: string,
  ) {
    super(message);
  }
}

/** Found false on a browser's main thread. A fact about the host, so it need not be thread-local. */
let maySleep = true;

/** What this thread runs when a sleep ends with no change: its checks on the workers it watches. */
export function stallProbes(): Set<() => void> {
  return threadLocal(stallProbes, () => new Set());
}

/** Spins for a moment. True if the word stopped holding `value`. */
export function spinBriefly(words: Int32Array, index: number, value: number): boolean {
  for (let turn = 0; turn < 64; turn++) if (Atomics.load(words, index) !== value) return true;
  return false;
}

/** Returns when the word may have stopped holding `value`, and after `ms` at the latest. */
export function sleep(words: Int32Array, index: number, value: number, ms = LONGEST_SLEEP): void {
  if (seam.observer) return void Atomics.wait(words, index, value);
  if (!maySleep) return void spinBriefly(words, index, value);
  try {
    if (Atomics.wait(words, index, value, ms) !== 'timed-out') return;
  } catch {
    maySleep = false;
  }
  for (const probe of stallProbes()) probe();
}

/** As `sleep`, for a word whose writer does not notify. */
export function poll(words: Int32Array, index: number, value: number): void {
  if (seam.observer) return seam.observer.spin(words, index, value);
  // Spinning on would only keep a preempted writer off this core.
  for (let round = 0; round < 16; round++) if (spinBriefly(words, index, value)) return;
  sleep(words, index, value, 0.1);
}

/** An asynchronous wait in progress, made of short sleeps. */
export class AsyncWait {
  private readonly deadline: number;

  constructor(
    private readonly what: string,
    private readonly options: WaitOptions,
  ) {
    checkOptions(options, 'timeout', 'signal');
    const { timeout = Infinity, signal } = options;
    if (typeof timeout !== 'number' || !(timeout >= 0)) {
      throw new RangeError(`timeout must be 0 or more milliseconds, not ${String(timeout)}`);
    }
    signal?.throwIfAborted();
    this.deadline = performance.now() + timeout;
  }

  async sleep(words: Int32Array, index: number, value: number, ms = LONGEST_SLEEP): Promise<void> {
    const { timeout, signal } = this.options;
    const left = this.deadline - performance.now();
    if (left <= 0) throw new LockError('timeout', `waited ${timeout} ms for ${this.what}`);
    const span = Math.min(left, 'waitAsync' in Atomics ? ms : 1);
    const waiting = Atomics.waitAsync?.(words, index, value, span);
    if (waiting?.value !== 'not-equal') {
      await new Promise<void>((resolve) => {
        const wake = (): void => {
          clearTimeout(timer);
          signal?.removeEventListener('abort', wake);
          resolve();
        };
        // The timer also keeps Node alive, which Atomics.waitAsync does not.
        const timer = setTimeout(wake, span);
        signal?.addEventListener('abort', wake);
        if (waiting?.async) void waiting.value.then(wake);
      });
    }
    signal?.throwIfAborted();
  }
}
