import type { SourceFile } from './source-file.js';
import type { Contract, Unread } from './contract.js';
import type { Example } from './example.js';
import type { ListPromise } from './list-promise.js';
import type { Prohibition } from './prohibition.js';
import type { Sentence, SentenceFate } from './prose.js';
import type { Rule, RulePart } from './rule.js';
import type { DocSymbol, Topic } from './symbol.js';

export const SPEC_VERSION = 1;

/** What may follow `-D`. */
export const DEFINE = /^[A-Za-z_]\w*(?:\([\w, .]*\))?(?:=(?:.*[^\\\n])?)?$/;

/** A function has a `contract` or says why it has none; other symbols have neither. */
export interface SpecSymbol extends DocSymbol {
  contract?: Contract;
  /** Each sentence of an entry that gave the contract. */
  sentences?: SentenceFate[];
  unread?: Unread;
  listPromises?: ListPromise[];
  /** What its Context section asks of callers. */
  context?: RulePart[];
}

/** A sentence that says must, never, illegal or may not. */
export interface Norm {
  sentence: Sentence;
  /** The index of the example that the sentence introduces. */
  example?: number;
}

/** All that the emitters know of the inputs. Each list is in document order. */
export interface Spec {
  version: typeof SPEC_VERSION;
  symbols: SpecSymbol[];
  topics: Topic[];
  rules: Rule[];
  prohibitions: Prohibition[];
  examples: Example[];
  norms: Norm[];
  /** The C files, comments blanked: bodies, types and constants come from these. */
  sources: SourceFile[];
  /** In the same form, the other headers that those include. */
  headers?: SourceFile[];
  /** The macros that were given with `-D`: `NAME` or `NAME=VALUE`. */
  defines?: string[];
  /** The names that were given with `-U`. */
  undefines?: string[];
}
