// The kernel's warnings, which go to the runtime's handler every time.
import type { Primitive } from '../ir/primitive.js';
import { macros } from './spelling.js';

export const warnings: Primitive = {
  headers: ['linux/bug.h'],
  builtins: { WARN: 'warn' },
  source: `
    ${macros('WARN_ON WARN_ON_ONCE BUG_ON', '(condition) WARN(condition)')}
    #define WARN_ONCE WARN
    ${macros('BUG unreachable', '() WARN(1, "BUG")')}`,
};
