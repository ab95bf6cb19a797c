// C's unmarked accesses, as an example makes them, so that the checker can see a data race.
import { access } from './bytes.js';
import type { Box } from './cell.js';
import * as integers from './integers.js';
import * as memory from './memory.js';

function plainly<Args extends unknown[], Result>(
  call: (...args: Args) => Result,
  ...args: Args
): Result {
  access.isPlain = true;
  try {
    return call(...args);
  } finally {
    access.isPlain = false;
  }
}

export function get<T>(box: Box<T>): T {
  return plainly(() => box.value);
}

export function set<T>(box: Box<T>, value: NoInfer<T>): void {
  plainly(() => (box.value = value));
}

export const copy: typeof memory.copy = (...args) => plainly(memory.copy, ...args);
export const fill: typeof memory.fill = (...args) => plainly(memory.fill, ...args);
export const compare: typeof memory.compare = (...args) => plainly(memory.compare, ...args);
export const loadBits: typeof integers.loadBits = (...args) => plainly(integers.loadBits, ...args);
export const storeBits: typeof integers.storeBits = (...args) =>
  plainly(integers.storeBits, ...args);
