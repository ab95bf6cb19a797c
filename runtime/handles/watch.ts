// Learning, for certain, that a thread will never run again.
import type { Attachment } from '../kernel/alloc/attachment.js';
import { requireConfirmedDeaths, requireLifelines } from '../kernel/host.js';
import { current, threadLocal } from '../kernel/thread.js';
import { watchWorker } from './node-host.js';
import type { Session } from './session.js';

/** What `heap.watch` needs of a `Worker` from `node:worker_threads`. */
export interface NodeWorker {
  readonly threadId: number;
  once(event: 'online', listener: () => void): unknown;
  prependOnceListener(event: 'exit', listener: () => void): unknown;
  readonly performance?: { eventLoopUtilization(): { idle: number } };
}

/** From `lifeline()` in a Web Worker. Plain data, to be posted to the thread that watches. */
export interface Lifeline {
  readonly threadId: number;
  /** The name of a Web Lock that the worker holds for as long as it lives. */
  readonly lock: string;
}

export interface WatchOptions {
  /** Called after the heap has taken back what the thread held. */
  onReclaim?(threadId: number): void;
  /** Gets what release hooks throw during that. The default is `console.error`. */
  onError?(error: unknown): void;
}

interface WebLocks {
  request(name: string, granted: () => unknown): Promise<unknown>;
}

function webLocks(call: string): WebLocks {
  requireLifelines(call);
  const locks = (globalThis as { navigator?: { locks?: WebLocks } }).navigator?.locks;
  if (!locks) throw new TypeError('a lifeline needs Web Locks. In Node, watch the Worker itself');
  return locks;
}

/** In a Web Worker: what another thread gives to `heap.watch` to learn of this one's end. */
export function lifeline(): Promise<Lifeline> {
  const threadId = current.thread.id - 1;
  const lock = `krefgen thread ${threadId}`;
  const hold = (): Promise<Lifeline> =>
    new Promise((resolve, reject) => {
      const forEver = (): Promise<void> => new Promise(() => resolve({ threadId, lock }));
      webLocks('lifeline()').request(lock, forEver).catch(reject);
    });
  return threadLocal(lifeline, hold);
}

/** @internal Until `endWatch` is called, the worker is also reclaimed if its watcher dies. */
export type DeathListener = (threadId: number, endWatch?: () => void) => void;

/** @internal Calls `dead` once the thread's end is certain. */
export function whenDead(
  attachment: Attachment,
  session: Session,
  worker: NodeWorker | Lifeline,
  dead: DeathListener,
): void {
  requireConfirmedDeaths('watch');
  const threadId = worker?.threadId;
  if (!Number.isInteger(threadId)) throw new TypeError('watch needs a Node Worker or a lifeline');
  if ('lock' in worker) void webLocks('watch').request(worker.lock, () => dead(threadId));
  else watchWorker(attachment, session, worker, dead);
}
