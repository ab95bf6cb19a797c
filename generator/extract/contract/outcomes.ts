// Which calls a condition is true of.
import type { EffectClause } from '../../spec/contract.js';
import type { Condition } from '../grammar/claims.js';
import { Unreadable, type Stated } from './stated.js';

/** How a call can end: with its effect `withheld`, or with the count at `zero`, or at `more`. */
type Outcome = 'withheld' | 'zero' | 'more';

export function outcomesOf(effect: EffectClause): Outcome[] {
  if (effect.kind === 'increment') return effect.unless === 0 ? ['more', 'withheld'] : ['more'];
  if (effect.kind !== 'decrement') return ['more'];
  return effect.unless
    ? ['more', 'withheld']
    : effect.onlyIf
      ? ['zero', 'withheld']
      : ['zero', 'more'];
}

export const FOUND_ZERO = /^(?:reached-0|is-0|was-0|dead)$/;
export const FOUND_ONE = /^(?:is-1|was-1|last|would-reach-0)$/;

/** Whether the case holds of an outcome, if the words can be about this effect at all. */
function holdsOf(
  { case: kind, isEarlier }: Condition,
  outcome: Outcome,
  effect: EffectClause,
): boolean | undefined {
  if (kind === 'success')
    return outcomesOf(effect).includes('withheld') ? outcome !== 'withheld' : undefined;
  if (effect.kind === 'increment')
    return FOUND_ZERO.test(kind) ? outcome === 'withheld' : undefined;
  if (effect.kind !== 'decrement' || kind === 'was-0') return undefined;
  if (effect.unless) return FOUND_ONE.test(kind) ? outcome === 'withheld' : undefined;
  // No put finds that the count has reached 0 before it.
  if (isEarlier && !FOUND_ONE.test(kind)) return undefined;
  const needsOne = kind === 'is-1' ? !effect.onlyIf : kind === 'was-1' && effect.by !== 1;
  return needsOne ? undefined : outcome === 'zero';
}

/** The outcomes that a claim is about, joined by commas. */
export function casesOf({ when, sentence }: Stated, effect: EffectClause): string {
  const each = when.map((condition) =>
    outcomesOf(effect)
      .filter((outcome) => {
        const holds = holdsOf(condition, outcome, effect);
        if (holds === undefined)
          throw new Unreadable(sentence, 'its condition does not fit the effect');
        return holds === condition.holds;
      })
      .join(),
  );
  if (new Set(each).size > 1) throw new Unreadable(sentence, 'its conditions differ');
  return each[0] ?? outcomesOf(effect).join();
}
