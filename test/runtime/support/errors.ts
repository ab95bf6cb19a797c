import { expect } from 'vitest';

/** Matches one of the runtime's errors, for `toThrow`. */
export function failure(name, kind, message = /./) {
  return expect.objectContaining({ name, kind, message: expect.stringMatching(message) });
}

export const heapError = (kind, message?) => failure('HeapError', kind, message);
export const lockError = (kind, message?) => failure('LockError', kind, message);
