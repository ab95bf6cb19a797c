import type { Sentence } from './prose.js';

export interface UncheckedResult {
  kind: 'unchecked-result';
  function: string;
  sentence: Sentence;
}

export interface ForbiddenArgument {
  kind: 'forbidden-argument';
  function: string;
  param: string;
  /** The parameter's place, from 0. */
  index: number;
  /** `NULL`, or the name of a function. */
  value: string;
  sentence: Sentence;
}

/** Something that a caller may not do. */
export type Prohibition = UncheckedResult | ForbiddenArgument;
