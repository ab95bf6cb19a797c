// Linux's numbers for Node's threads. A blocked thread gets no events, but it can ask Linux whether
// a task has ended. A worker may take a lock without attaching any arena, so its number goes in a
// table that Node hands from each thread to the workers that it starts.
import { nodeModule } from './host.js';
import { nodeThreadId } from './thread.js';

type Fs = typeof import('node:fs');
type Threads = typeof import('node:worker_threads');

const TABLE = 'krefgen tasks 1';
/** An entry has a thread's id in its high half and its task in the low. A later thread may take it. */
const ENTRIES = 4096;

let table: BigInt64Array | undefined;
let own = 0;

/** Runs when the locks are loaded, which is before this thread can hold one. */
export function publishTask(): void {
  const { process } = globalThis;
  // Deno would ask its user for leave to read /proc.
  if (nodeThreadId === undefined || process.platform !== 'linux' || process.versions.deno) return;
  try {
    const fs = nodeModule<Fs>('node:fs')!;
    const threads = nodeModule<Threads>('node:worker_threads')!;
    const task = Number(fs.readlinkSync('/proc/thread-self').split('/').at(-1));
    if (!fs.existsSync(`/proc/self/task/${task}`)) return;
    own = task;
    const given = threads.getEnvironmentData(TABLE) as SharedArrayBuffer | undefined;
    table = new BigInt64Array(given ?? new SharedArrayBuffer(8 * ENTRIES));
    threads.setEnvironmentData(TABLE, table.buffer);
    const id = nodeThreadId + 1;
    Atomics.store(table, id % ENTRIES, (BigInt(id) << 32n) | BigInt(task));
  } catch {
    // With no /proc to read, a death is learned from events alone.
  }
}

/** This thread's task, or 0 where that cannot be had or checked. */
export function ownTask(): number {
  return own;
}

/** The task of thread `id`, or 0 if the table does not have it. */
export function publishedTask(id: number): number {
  const entry = table ? Atomics.load(table, id % ENTRIES) : 0n;
  return Number(entry >> 32n) === id ? Number(entry & 0xffffffffn) : 0;
}

/** True if Linux says that the task has ended. */
export function taskHasEnded(task: number): boolean {
  if (own === 0 || task === 0) return false;
  const fs = nodeModule<Fs>('node:fs')!;
  const exists = (each: number): boolean =>
    fs.statSync(`/proc/self/task/${each}`, { throwIfNoEntry: false }) !== undefined;
  try {
    // Where a test has mocked the file system, every task is missing, this thread's too.
    return !exists(task) && exists(own);
  } catch {
    return false;
  }
}
