/** What a scenario can do wrong. An Error thrown with one of these as its `kind` keeps it. */
export const VIOLATION_KINDS = [
  'use-after-free',
  'invalid-pointer',
  'double-release',
  'get-on-zero',
  'underflow',
  'overflow',
  'leak',
  'deadlock',
  'livelock',
  'bad-unlock',
  'lock-held',
  'unchecked-result',
  'forbidden-argument',
  'assertion',
  'data-race',
  'sleep-in-atomic',
] as const;

export type ViolationKind = (typeof VIOLATION_KINDS)[number];
