import type { Position } from './position.js';
import type { Paragraph, Sentence, SentenceFate } from './prose.js';

export type Obligation = 'get-before-hand-off' | 'put-when-done' | 'serialize-lookup';

export const RULE_ACTIONS = [
  'init',
  'get',
  'put',
  'last-put',
  'call',
  'hand-off',
  'use',
  'free',
  'lookup',
  'serialize',
  'check-result',
  'hold-lock',
  'hold-reference',
  'read-section',
  'stay-valid',
  'sleep',
  'atomic-context',
] as const;

export interface RuleAction {
  kind: (typeof RULE_ACTIONS)[number];
  /** The function that the text names for it. */
  function?: string;
  /** The lock's name, or else `mutex` or `spinlock`, if the text says. */
  lock?: string;
}

export const RULE_CONDITIONS = [
  'done',
  'keeps-copy',
  'holds-reference',
  'looks-up',
  'is-last',
] as const;

export interface RuleCondition {
  kind: (typeof RULE_CONDITIONS)[number];
  holds: boolean;
}

export const RULE_MODES = ['demands', 'forbids', 'permits', 'waives', 'states'] as const;
export const RULE_RELATIONS = ['before', 'after', 'during', 'without', 'against'] as const;

/** One thing that a rule says: under the conditions, it demands or forbids an action in some order. */
export interface RulePart {
  /** `waives`: the action is not needed. `states`: it happens, whatever the reader does. */
  mode: (typeof RULE_MODES)[number];
  action: RuleAction;
  /** Where the action stands to others. With `only`, it is allowed nowhere else. */
  order: { relation: (typeof RULE_RELATIONS)[number]; action: RuleAction; only?: true }[];
  conditions: RuleCondition[];
  sentence: Sentence;
}

/** A numbered rule of a page. */
export interface Rule {
  number: number;
  position: Position;
  text: Paragraph[];
  parts?: RulePart[];
  sentences?: SentenceFate[];
  /** Set only if the parts come to exactly this. */
  obligation?: Obligation;
}
