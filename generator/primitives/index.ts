// Everything that the kernel or the compiler supplies. docs/primitives.md shows how to add one.
import type { Primitive } from '../ir/primitive.js';
import { architecture } from './architecture.js';
import { atomic } from './atomic.js';
import { barriers } from './barriers.js';
import { bits } from './bits.js';
import { c11Atomics } from './c11-atomics.js';
import { compiler } from './compiler.js';
import { debugging } from './debugging.js';
import { errors } from './errors.js';
import { gccAtomics } from './gcc-atomics.js';
import { hlist } from './hlist.js';
import { integers } from './integers.js';
import { interrupts } from './interrupts.js';
import { kernelMacros } from './kernel-macros.js';
import { libc } from './libc.js';
import { list } from './list.js';
import { log } from './log.js';
import { mutex } from './mutex.js';
import { rcu } from './rcu.js';
import { refcount } from './refcount.js';
import { slab } from './slab.js';
import { spinlock } from './spinlock.js';
import { strings } from './strings.js';
import { threads } from './threads.js';
import { urcu } from './urcu.js';
import { warnings } from './warnings.js';

export { EXAMPLE_PRIMITIVES } from './examples/index.js';

/**
 * Each may use the types and macros of those before it. The first to name a header has it.
 * The variables of a macro end in `$`, so that they hide none that its arguments name.
 */
export const PRIMITIVES: readonly Primitive[] = [
  compiler,
  gccAtomics,
  integers,
  libc,
  c11Atomics,
  urcu,
  architecture,
  kernelMacros,
  barriers,
  bits,
  strings,
  errors,
  warnings,
  log,
  debugging,
  interrupts,
  atomic,
  spinlock,
  mutex,
  refcount,
  list,
  hlist,
  rcu,
  slab,
  threads,
];

/** What kernel code is configured with, as after `-D`: several processors, and no debugging. */
export const KERNEL_CONFIGURATION: readonly string[] = [
  '__KERNEL__',
  'CONFIG_SMP',
  'CONFIG_ARCH_USE_CMPXCHG_LOCKREF',
  '__LITTLE_ENDIAN=1234',
  '__LITTLE_ENDIAN_BITFIELD',
];
