// krefgen/runtime: what the kernel would supply. Every name here is public for good.
export * from './c/index.js';
export { container_of, offsetof, same } from './pointer.js';
export * from './refcount.js';
export { View, type Member, type ViewType } from './view.js';
export {
  RefcountError,
  setRefcountHandler,
  WARN,
  type RefcountErrorKind,
  type RefcountHandler,
} from './warning.js';
export type { LockOutcome } from './lock-word.js';
export * from './mutex.js';
export * from './spinlock.js';
export { LockError, type LockErrorKind, type TimeoutOptions, type WaitOptions } from './wait.js';
export type { ArenaOptions, SharedMemory } from './alloc/header.js';
export { Arena } from './arena.js';
export { HeapError, type HeapErrorKind } from './heap-error.js';
export { kfree, kmalloc } from './kmalloc.js';
export * from './list.js';
export * from './list-entries.js';
export * from './rcu.js';
