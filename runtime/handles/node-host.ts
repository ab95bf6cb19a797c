// Watching a Node worker. package.json gives browser bundles node-host.browser.ts instead.
import type { Attachment } from '../kernel/alloc/attachment.js';
import { Slot, type Layout } from '../kernel/alloc/layout.js';
import type { Lease } from '../kernel/alloc/lease.js';
import { publishDeath } from '../kernel/alloc/reclaimer.js';
import { slotOwner, slotsInUse } from '../kernel/alloc/roster.js';
import { isBun } from '../kernel/host.js';
import { seam } from '../kernel/seam.js';
import { ownTask, publishedTask, taskHasEnded } from '../kernel/tasks.js';
import { current, nodeThreadId } from '../kernel/thread.js';
import { stallProbes } from '../kernel/wait.js';
import type { Session } from './session.js';
import { watchedId, watchEntry } from './shared/ledger.js';
import { readLedger } from './shared/read-ledger.js';
import type { DeathListener, NodeWorker } from './watch.js';

/** Tells a watcher which task to look for. The owner is written last, to vouch for the number. */
export function announce({ layout, slot }: Lease): void {
  if (!nodeThreadId || seam.observer) return;
  const at = layout.slot(slot);
  Atomics.store(layout.words, at + Slot.TaskOwner, 0);
  Atomics.store(layout.words, at + Slot.Task, ownTask());
  Atomics.store(layout.words, at + Slot.TaskOwner, current.thread.id);
}

/** A slot has the task of a thread that has attached, also where the process's table has not. */
function taskOf(layout: Layout, id: number): number {
  for (let slot = slotsInUse(layout); slot-- > 0;) {
    const read = (word: Slot): number => Atomics.load(layout.words, layout.slot(slot) + word);
    const task = read(Slot.TaskOwner) === id ? read(Slot.Task) : 0;
    if (task && read(Slot.TaskOwner) === id) return task;
  }
  return publishedTask(id);
}

/** The workers that a thread watches. While that thread runs, any number may be among them. */
function watchedBy(layout: Layout, id: number): number[] {
  const ids: number[] = [];
  for (let slot = slotsInUse(layout); slot-- > 0;) {
    if (slotOwner(layout, slot) !== id || !layout.words[layout.slot(slot) + Slot.Watches]) continue;
    readLedger(layout, slot, (value) => watchedId(value) && ids.push(watchedId(value)));
    // A reclaimer takes the slot before it changes the ledger.
    if (slotOwner(layout, slot) !== id) return [];
  }
  return ids;
}

/** Those that Linux shows to have ended, among a thread and the workers below it. */
function endedThreads(layout: Layout, root: number): Set<number> {
  const [family, ended] = [new Set([root]), new Set<number>()];
  for (const id of family) {
    if (taskHasEnded(taskOf(layout, id))) ended.add(id);
    for (const worker of watchedBy(layout, id)) {
      family.add(worker);
      // A task ends after those of its workers.
      if (ended.has(id)) ended.add(worker);
    }
  }
  return ended;
}

export function watchWorker(
  attachment: Attachment,
  session: Session,
  worker: NodeWorker,
  dead: DeathListener,
): void {
  const { threadId } = worker;
  if (threadId < 0) throw new RangeError('the worker has exited. Use heap.reclaim(its threadId)');
  if (nodeThreadId === undefined)
    throw new TypeError('watching a Worker needs Node 20.16 or later');
  const endWatch = nodeThreadId === 0 ? undefined : recordWatch(session, threadId);
  // While this thread is blocked it gets no 'exit' event, and it may be blocked on the worker's own
  // lock. Linux can say that the thread is gone. Anywhere, Node reports a negative idle time once a
  // worker has run its last JavaScript, provided that it was asked once while the worker ran.
  // Bun has no such figure, and warns if it is asked.
  const idleTime = (): number =>
    isBun ? 0 : (worker.performance?.eventLoopUtilization().idle ?? 0);
  const probe = (): void => {
    const ended = endedThreads(attachment.layout, threadId + 1);
    if (idleTime() < 0) ended.add(threadId + 1);
    for (const id of ended) publishDeath(attachment.layout, id);
  };
  const exited = (): void => {
    stallProbes().delete(probe);
    dead(threadId, endWatch);
  };
  if (isBun && worker instanceof EventTarget) {
    // Bun's Web Workers are numbered too, and have 'close' for 'exit'.
    worker.addEventListener('close', exited);
  } else {
    idleTime();
    worker.once('online', idleTime);
    // Ahead of the program's own listeners, so that they find the heap whole.
    worker.prependOnceListener('exit', exited);
  }
  stallProbes().add(probe);
}

/** A worker's own workers end with it, and then only its ledger can say who they were. */
function recordWatch(session: Session, threadId: number): () => void {
  const { ledger, lease, words } = session;
  session.reserve();
  Atomics.store(words, lease.layout.slot(lease.slot) + Slot.Watches, 1);
  const entry = ledger.record(watchEntry(threadId + 1));
  const { chunk } = ledger;
  return () => ledger.erase(chunk, entry);
}
