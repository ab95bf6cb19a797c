// krefgen/check: the interleaving checker. Every name here is public for good.
export { check } from './check.js';
export { Kernel } from './kernel.js';
export { VIOLATION_KINDS, type ViolationKind } from './kinds.js';
export type { CheckOptions } from './options.js';
export {
  assertHolds,
  assertViolated,
  CheckError,
  formatResult,
  type CheckResult,
  type Progress,
  type Violation,
} from './result.js';
export { cell, liveObjects, nameOf, sharedBuffer, touch, type Cell } from './shared.js';
export {
  at,
  atEnd,
  atomically,
  choose,
  fails,
  join,
  outcome,
  spawn,
  waitUntil,
  type SpawnOptions,
  type Thread,
} from './threads.js';
