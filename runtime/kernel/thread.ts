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

/** Node's own number for this thread. Asked for at run time, so that bundlers see no import. */
export const nodeThreadId: number | undefined =
  globalThis.process?.getBuiltinModule?.('node:worker_threads')?.threadId;

/** Browsers do not number their threads. Two threads draw the same id once in 500 million. */
function randomId(): number {
  return 1 + (crypto.getRandomValues(new Uint32Array(1))[0]! % MAX_THREAD_ID);
}

/**
 * The running thread. The checker replaces it for each thread that it plays, so no other
 * module-level variable may hold state that belongs to a thread.
 */
export const current: { thread: Thread } = {
  thread: newThread(nodeThreadId === undefined ? randomId() : nodeThreadId + 1),
};

/** This thread's value for `key`, made on first use. */
export function threadLocal<T>(key: object, make: () => T): T {
  const { locals } = current.thread;
  let value = locals.get(key) as T | undefined;
  if (value === undefined) locals.set(key, (value = make()));
  return value;
}
