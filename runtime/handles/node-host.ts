// Watching a Node worker. package.json gives browser bundles node-host.browser.ts instead.
import type { Attachment } from '../kernel/alloc/attachment.js';
import { Slot, type Layout } from '../kernel/alloc/layout.js';
import type { Lease } from '../kernel/alloc/lease.js';
import { slotsInUse } from '../kernel/alloc/roster.js';
import { seam } from '../kernel/seam.js';
import { current, nodeThreadId, threadLocal } from '../kernel/thread.js';
import { stallProbes } from '../kernel/wait.js';
import type { Session } from './session.js';
import type { NodeWorker } from './watch.js';

const fs = globalThis.process?.getBuiltinModule?.('node:fs');

/** Linux's number for this thread, or 0 where that cannot be had or checked. */
function ownTask(): number {
  try {
    const task = Number(fs.readlinkSync('/proc/thread-self').split('/').at(-1));
    return fs.existsSync(`/proc/self/task/${task}`) ? task : 0;
  } catch {
    return 0;
  }
}

/** Tells a watcher which task to look for. The owner is written last, to vouch for the number. */
export function announce({ layout, slot }: Lease): void {
  if (!nodeThreadId || seam.observer) return;
  const at = layout.slot(slot);
  Atomics.store(layout.words, at + Slot.TaskOwner, 0);
  Atomics.store(layout.words, at + Slot.Task, threadLocal(ownTask, ownTask));
  Atomics.store(layout.words, at + Slot.TaskOwner, current.thread.id);
}

function taskIsGone(layout: Layout, id: number): boolean {
  if (threadLocal(ownTask, ownTask) === 0) return false;
  for (let slot = slotsInUse(layout); slot-- > 0;) {
    const [before, task, after] = [Slot.TaskOwner, Slot.Task, Slot.TaskOwner].map((word) =>
      Atomics.load(layout.words, layout.slot(slot) + word),
    );
    if (before !== id || after !== id || !task) continue;
    return !fs.statSync(`/proc/self/task/${task}`, { throwIfNoEntry: false });
  }
  return false;
}

export function watchWorker(
  attachment: Attachment,
  session: Session,
  worker: NodeWorker,
  dead: (threadId: number) => void,
): void {
  const { threadId } = worker;
  if (threadId < 0) throw new RangeError('the worker has exited. Use heap.reclaim(its threadId)');
  if (nodeThreadId === undefined)
    throw new TypeError('watching a Worker needs Node 20.16 or later');
  const forget = nodeThreadId === 0 ? undefined : recordWatch(session, threadId);
  // While this thread is blocked it gets no 'exit' event, and it may be blocked on the worker's own
  // lock. Linux can say that the thread is gone. Anywhere, Node reports a negative idle time once a
  // worker has run its last JavaScript, provided that it was asked once while the worker ran.
  const idleTime = (): number => worker.performance?.eventLoopUtilization().idle ?? 0;
  const probe = (): void => {
    if (idleTime() < 0 || taskIsGone(attachment.layout, threadId + 1))
      attachment.mourn(threadId + 1);
  };
  idleTime();
  worker.once('online', idleTime);
  stallProbes().add(probe);
  // Ahead of the program's own listeners, so that they find the heap whole.
  worker.prependOnceListener('exit', () => {
    stallProbes().delete(probe);
    dead(threadId);
    forget?.();
  });
}

/** A worker's own workers end with it, and then only its ledger can say who they were. */
function recordWatch(session: Session, threadId: number): () => void {
  const { ledger } = session;
  session.reserve();
  const entry = ledger.record(threadId * 2 + 1);
  const { chunk } = ledger;
  return () => ledger.erase(chunk, entry);
}
