// The primitives that only examples see. They need the checker, or have no layout of the kernel's.
import type { Primitive } from '../../ir/primitive.js';
import { completion } from './completion.js';
import { contexts } from './contexts.js';
import { devices } from './devices.js';
import { hashtable } from './hashtable.js';
import { idr } from './idr.js';
import { indexTable } from './index-table.js';
import { moreLists } from './more-lists.js';
import { readerWriterLocks } from './reader-writer-locks.js';
import { semaphore } from './semaphore.js';
import { seqlock } from './seqlock.js';
import { sleeping } from './sleeping.js';
import { task } from './task.js';
import { timer } from './timer.js';
import { waitQueue } from './wait-queue.js';
import { workQueue } from './work-queue.js';
import { work } from './work.js';
import { xarray } from './xarray.js';

/** Each may use the types and macros of those before it, and of all that modules see. */
export const EXAMPLE_PRIMITIVES: readonly Primitive[] = [
  task,
  contexts,
  sleeping,
  readerWriterLocks,
  seqlock,
  semaphore,
  completion,
  waitQueue,
  timer,
  workQueue,
  work,
  moreLists,
  hashtable,
  indexTable,
  idr,
  xarray,
  devices,
];
