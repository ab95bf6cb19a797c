// The clause for a result that is the object or a count.
import type { Clause, EffectClause } from '../../spec/contract.js';
import { casesOf, outcomesOf } from './outcomes.js';
import { agreed, ofKind, Unreadable, type Stated } from './stated.js';

export function returnsClause(claims: Stated[], effect: EffectClause): Clause | undefined {
  const given = ofKind(claims, 'give');
  const [first] = given;
  if (!first) return undefined;
  const outcomes = outcomesOf(effect);
  const done = outcomes.filter((outcome) => outcome !== 'withheld').join();
  const misfit = given.find((claim) =>
    claim.action.value === 'null'
      ? casesOf(claim, effect) !== 'withheld'
      : claim.when.length > 0 && casesOf(claim, effect) !== done,
  );
  const stray = misfit ?? ofKind(claims, 'return')[0];
  if (stray)
    throw new Unreadable(stray.sentence, 'no contract returns this in the case that it states');
  if (outcomes.includes('withheld') && given.every(({ action }) => action.value !== 'null'))
    throw new Unreadable(first.sentence, 'no sentence says what it returns when it fails');
  const stated = agreed(given, ({ action: { value } }) => (value === 'null' ? undefined : value));
  if (!stated || stated.action.value === 'null')
    throw new Unreadable(first.sentence, 'no sentence says what it returns when it succeeds');
  return { kind: 'returns', what: stated.action.value, sentence: stated.sentence };
}
