/// <reference lib="esnext.disposable" preserve="true" />
// krefgen: counted objects in a shared heap. Every name here is public for good.
export type { SharedMemory } from '../kernel/alloc/header.js';
// The types of exported structs and heaps mention these, so declaration files must be able to.
export type { Arena } from '../kernel/arena.js';
export type { Mutex } from '../kernel/mutex.js';
export type { Spinlock } from '../kernel/spinlock.js';
export type { View } from '../kernel/view.js';
export { HeapError, type HeapErrorKind } from '../kernel/heap-error.js';
export {
  LockError,
  type LockErrorKind,
  type TimeoutOptions,
  type WaitOptions,
} from '../kernel/wait.js';
export { RefcountError } from '../kernel/warning.js';
export { Channel, type ChannelOptions } from './channel.js';
export { array, bytes, string } from './fields/arrays.js';
export type { Field } from './fields/field.js';
export type { Fields, FieldValues, ValueOf } from './fields/inference.js';
export type { LockGuard } from './fields/lock-guard.js';
export { mutex, spinlock, type Lock } from './fields/locks.js';
export { ref, weak, type RefField, type Self } from './fields/references.js';
export {
  bool,
  f32,
  f64,
  i8,
  i16,
  i32,
  i64,
  u8,
  u16,
  u32,
  u64,
  type Scalar,
} from './fields/scalars.js';
export { Heap, type AllocOptions, type HeapOptions } from './heap.js';
export { verifyHeap, type Integrity } from './integrity.js';
export type { Ref, Weak } from './ref.js';
export { reportHeap, type HeapReport, type TypeReport } from './report.js';
export type { HeapStats } from './stats.js';
export { struct, type Struct, type StructOptions } from './struct.js';
export { Table, type TableKey, type TableOptions } from './table.js';
export type { SendOptions, ThreadName, Ticket } from './tickets.js';
export { copyOf, type Copy } from './value-class.js';
export { lifeline, type Lifeline, type NodeWorker, type WatchOptions } from './watch.js';
