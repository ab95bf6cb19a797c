import { sharedByCopies } from './package-copies.js';
import type { View, ViewType } from './view.js';

/** A typed-array constructor, as used over a whole buffer. */
export type ArrayType<T> = (new (
  buffer: SharedArrayBuffer,
  byteOffset?: number,
  length?: number,
) => T) & { readonly BYTES_PER_ELEMENT?: number };

/**
 * What the interleaving checker learns from the runtime, beyond calls of `Atomics`.
 * Indices and lengths count 32-bit words.
 */
export interface Observer {
  /** Stands in for a typed array over the whole buffer, so that plain accesses are seen too. */
  array<T>(buffer: SharedArrayBuffer, type: ArrayType<T>): T;
  /** The caller has nothing to do while the word holds `value`. */
  spin(words: Int32Array, index: number, value: number): void;
  /** These words now belong to the program. The allocator's own words are not among them. */
  allocated(words: Int32Array, index: number, length: number, type: ViewType | string): void;
  /**
   * The program gives back the block allocated at `index`. If the answer is true, the allocator
   * counts the block as free but never hands it out again, so that stale pointers stay visible.
   */
  freed(words: Int32Array, index: number): boolean;
  /** The words through which to reach the `type` at `index` that is claimed to hold `member`. */
  container(member: View, type: ViewType, index: number): Int32Array;
  /** The calling thread is about to take this mutex or spinlock, and will wait if it must. */
  locking(lock: View): void;
  /** The calling thread has taken the lock, or opened the RCU read section, at this word. */
  acquired(words: Int32Array, index: number, what: 'mutex' | 'spinlock' | 'RCU read section'): void;
  released(words: Int32Array, index: number): void;
  /** This word is the field `name` of its object. Traces use the name. */
  field(words: Int32Array, index: number, name: string): void;
  /** Runs `task` on this thread once its body has returned, as the event loop would. */
  later(task: () => void): void;
  /**
   * Runs `call(argument)`, which changes nothing of the thread's own state, so that only its
   * primitive result tells one run from another.
   */
  summarize<A, R>(call: (argument: A) => R, argument: A): R;
  /** Inside a summarized call, at the top of a loop: all that the rest of the call depends on. */
  restate(summary: string): void;
  /** Runs `body`, whose accesses are no data race whatever they meet. */
  mayRace<T>(body: () => T): T;
  /** Runs work of the allocator's as one step, unless it is the allocator that is being checked. */
  allocatorStep<T>(body: () => T): T;
}

/**
 * The one seam between the runtime and the checker. The runtime reaches shared memory only through
 * arrays from `arrayOf`, by index or through `Atomics`; in production those are the real things.
 */
export const seam: { observer: Observer | undefined } = { observer: undefined };

/** Weak, since a test runner may load the package afresh for each test. */
const seams = sharedByCopies('seams', (): WeakRef<object>[] => []);
seams.push(new WeakRef(seam));

/** The seam of each copy of the package in this thread. */
export function allSeams(): object[] {
  return seams.flatMap((each) => each.deref() ?? []);
}

/** `call(argument)`, through `Observer.summarize` if there is an observer. */
export function summarized<A, R>(call: (argument: A) => R, argument: A): R {
  return seam.observer ? seam.observer.summarize(call, argument) : call(argument);
}

/** Marks reads that are meant to race, because what they give is validated or thrown away. */
export function mayRace<T>(body: () => T): T {
  return seam.observer ? seam.observer.mayRace(body) : body();
}

const arrays = new WeakMap<SharedArrayBuffer, Map<ArrayType<unknown>, unknown>>();

/** The array of this type over the whole of `buffer`. */
export function arrayOf<T>(buffer: SharedArrayBuffer, type: ArrayType<T>): T {
  if (seam.observer) return seam.observer.array(buffer, type);
  let byType = arrays.get(buffer);
  if (!byType) arrays.set(buffer, (byType = new Map()));
  if (!byType.has(type)) {
    const elements = buffer.byteLength / (type.BYTES_PER_ELEMENT ?? 1);
    // With no length given, the array follows a buffer that grows, but refuses a ragged end.
    const length = Number.isInteger(elements) ? undefined : Math.floor(elements);
    byType.set(type, new type(buffer, 0, length));
  }
  return byType.get(type) as T;
}
