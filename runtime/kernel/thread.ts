import { hostThreadId } from './host.js';
import { sharedByCopies } from './package-copies.js';

/** All that the runtime remembers about a thread outside shared memory. */
export interface Thread {
  /** Names the thread in lock words: from 1 to 2^29 - 1. Users see this less one, as in Node. */
  readonly id: number;
  /** Thread-local storage, keyed by whatever the owner of an entry chooses. */
  readonly locals: WeakMap<object, unknown>;
}

export const MAX_THREAD_ID = 2 ** 29 - 1;

export function newThread(id: number): Thread {
  return { id, locals: new WeakMap() };
}

/** The number that `node:worker_threads` gives this thread, where it gives one. */
export const nodeThreadId: number | undefined = hostThreadId();

/** The host's own thread. Where the host has no number for it, two draw the same once in 500 million. */
function hostThread(): Thread {
  // As one expression, this is compiled to invalid code by the minifier of webpack 5.114.
  if (nodeThreadId !== undefined) return newThread(nodeThreadId + 1);
  const [random] = crypto.getRandomValues(new Uint32Array(1));
  return newThread(1 + (random! % MAX_THREAD_ID));
}

/**
 * The running thread. The checker replaces it for each thread that it plays, so no other
 * module-level variable may hold state that belongs to a thread.
 */
export const current: { thread: Thread } = { thread: sharedByCopies('thread', hostThread) };

/** This thread's value for `key`, made on first use. */
export function threadLocal<T>(key: object, make: () => T): T {
  const { locals } = current.thread;
  let value = locals.get(key) as T | undefined;
  if (value === undefined) locals.set(key, (value = make()));
  return value;
}
