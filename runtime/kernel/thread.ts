/** All that the runtime remembers about a thread outside shared memory. */
export interface Thread {
  /** Names the thread in lock words: from 1 to 2^29 - 1. */
  readonly id: number;
  /** Thread-local storage, keyed by whatever the owner of an entry chooses. */
  readonly locals: WeakMap<object, unknown>;
}

export const MAX_THREAD_ID = 2 ** 29 - 1;

export function newThread(id: number): Thread {
  return { id, locals: new WeakMap() };
}

/** Node's own number for this thread. Asked for at run time, so that bundlers see no import. */
export const nodeThreadId: number | undefined =
  globalThis.process?.getBuiltinModule?.('node:worker_threads')?.threadId;

/** The id of the Node thread with this `threadId`. Node never reuses one. */
export function idOfNodeThread(threadId: number): number {
  return threadId + 1;
}

/** Browsers do not number their threads. Attaching to an arena detects a clash. */
function randomId(): number {
  return 1 + (crypto.getRandomValues(new Uint32Array(1))[0]! % MAX_THREAD_ID);
}

/**
 * The running thread. The checker replaces it for each thread that it plays, so no other
 * module-level variable may hold state that belongs to a thread.
 */
export const current: { thread: Thread } = {
  thread: newThread(nodeThreadId === undefined ? randomId() : idOfNodeThread(nodeThreadId)),
};

/** This thread's value for `key`, made on first use. */
export function threadLocal<T>(key: object, make: () => T): T {
  const { locals } = current.thread;
  if (!locals.has(key)) locals.set(key, make());
  return locals.get(key) as T;
}
