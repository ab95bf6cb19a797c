// Waiting for a word to change: asleep, or spinning where a thread may not sleep.
import { checkOptions, quote } from './options.js';
import { sharedByCopies } from './package-copies.js';
import { seam } from './seam.js';
import { threadLocal } from './thread.js';

/**
 * No sleep is longer than this, in milliseconds. A thread can die between a store and its notify,
 * or just after being woken, so no waiter may rely on a wake-up.
 */
export const LONGEST_SLEEP = 20;

/** The limit on a blocking wait. */
export interface TimeoutOptions {
  /** In milliseconds. When it runs out, the wait ends with a `LockError` of kind `timeout`. */
  readonly timeout?: number;
}

/** What may follow a blocking call's subject: its options, or what `forEach` gives a callback. */
export type Limit = [options?: TimeoutOptions] | [key: unknown, list: Iterable<unknown>];

/** Limits on an asynchronous wait. */
export interface WaitOptions extends TimeoutOptions {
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
/** Probes are slow beside the shortest sleeps. The checker runs none. */
let probedAt = 0;

const PROBES = sharedByCopies('stall probes', () => ({}));

/** What this thread runs when a sleep ends with no change: its checks on the workers it watches. */
export function stallProbes(): Set<() => void> {
  return threadLocal(PROBES, () => new Set());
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
  } catch (error) {
    // Any other error, such as a stack overflow, says nothing about the host.
    if (!(error instanceof TypeError)) throw error;
    maySleep = false;
  }
  if (performance.now() - probedAt < LONGEST_SLEEP / 4) return;
  for (const probe of stallProbes()) probe();
  probedAt = performance.now();
}

/** As `sleep`, for a word whose writer does not notify. */
export function poll(words: Int32Array, index: number, value: number): void {
  if (seam.observer) return seam.observer.spin(words, index, value);
  // Spinning on would only keep a preempted writer off this core.
  for (let round = 0; round < 16; round++) if (spinBriefly(words, index, value)) return;
  sleep(words, index, value, 0.1);
}

/** When a wait runs out of time. */
export class Deadline {
  private end: number;

  constructor(
    private readonly what: string,
    private readonly timeout = Infinity,
  ) {
    if (typeof timeout !== 'number' || !(timeout >= 0)) {
      throw new RangeError(`timeout must be 0 or more milliseconds, not ${quote(timeout)}`);
    }
    this.end = seam.observer || timeout === Infinity ? timeout : performance.now() + timeout;
  }

  /** For a blocking call, from its `Limit`. Undefined if it has no timeout. */
  static of(what: string, options?: unknown, list?: unknown): Deadline | undefined {
    if (options === undefined || list !== undefined) return undefined;
    checkOptions(options, 'timeout');
    const deadline = new Deadline(what, (options as TimeoutOptions).timeout);
    return deadline.end === Infinity ? undefined : deadline;
  }

  /** In milliseconds. The checker has no clock: there, time runs out when a timed wait does. */
  get left(): number {
    return seam.observer ? this.end : this.end - performance.now();
  }

  error(): LockError {
    return new LockError('timeout', `waited ${this.timeout} ms for ${this.what}`);
  }

  /** As `sleep`, but it throws if the time had run out already. So every sleep has a try after it. */
  sleep(words: Int32Array, index: number, value: number, ms = LONGEST_SLEEP): void {
    const { left } = this;
    if (left <= 0) throw this.error();
    if (!seam.observer) sleep(words, index, value, Math.min(left, ms));
    else if (Atomics.wait(words, index, value, left) === 'timed-out') this.end = 0;
  }
}
