// Tells whether a rule's parts come to exactly one of the obligations that have tests.
import { describeRulePart } from '../../spec/describe.js';
import type { Obligation, RuleAction, RulePart } from '../../spec/rule.js';

/** Whether the tests would call the very function that the rule names. */
export type IsUsual = (action: RuleAction) => boolean;

/** A part in words, with only those names that the tests would not use. */
function shapeOf(part: RulePart, isUsual: IsUsual): string {
  const bare = (it: RuleAction): RuleAction => (isUsual(it) ? { kind: it.kind } : it);
  const order = part.order.map((it) => ({ ...it, action: bare(it.action) }));
  return describeRulePart({ ...part, action: bare(part.action), order });
}

/** One part must be the demand. Any other must be something that the obeying program does too. */
const OBLIGATIONS: [Obligation, demand: RegExp, others: RegExp][] = [
  [
    'get-before-hand-off',
    /^(?:demands get before hand-off|forbids hand-off (?:before|without) get|(?:demands|permits) hand-off only after get)(?: if keeps-copy)?$/,
    /^waives hold-lock if holds-reference$/,
  ],
  [
    'put-when-done',
    /^demands put if done$/,
    /^(?:forbids use after put|states free if is-last|waives hold-lock if not looks-up)$/,
  ],
  [
    'serialize-lookup',
    /^demands (?:serialize (?:against lookup )?against (?:last-)?put if looks-up|serialize against lookup against (?:last-)?put|serialize if looks-up|hold-lock if looks-up|hold-lock during lookup(?: during (?:last-)?put)?|lookup (?:only )?during hold-lock)$/,
    /^(?:demands stay-valid during get|forbids put during get)$/,
  ],
];

export function obligationOf(parts: RulePart[], isUsual: IsUsual): Obligation | undefined {
  const shapes = parts.map((part) => shapeOf(part, isUsual));
  return OBLIGATIONS.find(
    ([, demand, others]) =>
      shapes.some((shape) => demand.test(shape)) &&
      shapes.every((shape) => demand.test(shape) || others.test(shape)),
  )?.[0];
}
