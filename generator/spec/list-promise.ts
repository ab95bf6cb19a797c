import type { Sentence } from './prose.js';

export const LIST_PROMISES = [
  'initializes',
  'tests-empty',
  'adds',
  'adds-batch',
  'takes-first',
  'takes-all',
  'reverses',
  'returns-was-empty',
  'is-lock-free',
] as const;

/** What a sentence says of a function on a singly linked list. It gives tests, and never a body. */
export interface ListPromise {
  kind: (typeof LIST_PROMISES)[number];
  sentence: Sentence;
}
