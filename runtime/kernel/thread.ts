/** All that the runtime remembers about a thread outside shared memory. */
export interface Thread {
  /** Names the thread in lock words: from 1 to 2^29 - 1. */
  readonly id: number;
  /** Thread-local storage, keyed by whatever the owner of an entry chooses. */
  readonly locals: WeakMap<object, unknown>;
}

export function newThread(id: number): Thread {
  return { id, locals: new WeakMap() };
}

/**
 * The running thread. The checker replaces it for each thread that it plays, so no other
 * module-level variable may hold state that belongs to a thread.
 */
export const current: { thread: Thread } = {
  thread: newThread(1 + Math.floor(Math.random() * (2 ** 29 - 1))),
};
