// Finds the effect, its step and its condition among the claims.
import type { Amount, EffectClause } from '../../spec/contract.js';
import type { Sentence } from '../../spec/prose.js';
import type { DocSymbol } from '../../spec/symbol.js';
import { isVoid, paramsFor } from '../grammar/vocabulary.js';
import { FOUND_ONE, FOUND_ZERO } from './outcomes.js';
import { agreed, NO_EFFECT, ofKind, Unreadable, type Stated } from './stated.js';

/** The condition on the effect that a claim states, if it states one. */
function guardOf({ action, when: [condition] }: Stated, kind: string): string | undefined {
  const withholds =
    action.kind === 'fail' ||
    action.kind === 'nothing' ||
    (action.kind === 'give' && action.value === 'null');
  if (!condition || !(withholds || action.kind === kind || action.kind === 'succeed'))
    return undefined;
  const happens = condition.holds !== withholds;
  if (kind === 'increment')
    return FOUND_ZERO.test(condition.case) && !happens ? 'unless-0' : undefined;
  // "Does nothing unless this is the last reference" may only be about the callback.
  if (
    kind !== 'decrement' ||
    !FOUND_ONE.test(condition.case) ||
    (action.kind === 'nothing' && happens)
  )
    return undefined;
  return happens ? 'only-if-1' : 'unless-1';
}

export function effectClause(
  symbol: DocSymbol,
  claims: Stated[],
  headline: Sentence,
): EffectClause {
  let effects = ofKind(claims, 'set', 'read', 'increment', 'decrement');
  const gists = ofKind(claims, 'gist');
  const zeroClaim = claims.find(
    ({ action, when }) => when.length > 0 && /^(?:call|lock|free|return)$/.test(action.kind),
  );
  const tries = ofKind(claims, 'try', 'fail')[0];
  const implied = gists.find(({ action: { of } }) =>
    of[0] === 'decrement'
      ? zeroClaim
      : of[1] === 'read' && (tries ?? gists.find(({ when }) => when.length > 0)),
  );
  if (effects.length === 0 && implied)
    effects = [{ ...implied, action: { kind: implied.action.of[0]!, loose: true } as never }];
  // "Return holding the lock if able to decrement the count to 0" has the effect in its condition.
  const locking = ofKind(claims, 'lock').find(({ sentence }) =>
    /able to decrement/.test(sentence.text),
  );
  if (effects.length === 0 && locking)
    effects = [{ ...locking, when: [], action: { kind: 'decrement' } }];
  const reads = gists.find(
    ({ action: { of }, sentence }) =>
      of[1] === 'read' && /value|current|count|number/i.test(sentence.text),
  );
  if (effects.length === 0 && reads && symbol.params?.length === 1 && !isVoid(symbol))
    effects = [{ ...reads, action: { kind: 'read' } }];
  const first = agreed(effects, ({ action }) => action.kind);
  if (!first) throw new Unreadable(headline, NO_EFFECT);
  const { kind } = first.action;
  const stray = gists.find(({ action }) => !action.of.includes(kind));
  if (stray) throw new Unreadable(stray.sentence, `it contradicts "${first.sentence.text}"`);
  if (kind === 'read') return { kind, sentence: first.sentence };

  const steps = ofKind(effects, kind);
  const firm = agreed(steps, ({ action }) => (action.soft ? undefined : action.step));
  const stating =
    firm ??
    steps.find(({ action }) => !action.loose && kind !== 'set') ??
    steps.find(({ action }) => action.step) ??
    steps[0]!;
  const step = firm?.action.step ?? 1;
  if (step === 0 && steps.some(({ action }) => action.soft))
    agreed(steps, ({ action }) => action.step);
  const amount: Amount | undefined = step === 'amount' ? paramsFor(symbol, 'number')[0] : step;
  if (amount === undefined || Number(amount) >= 2 ** 30)
    throw new Unreadable(stating.sentence, 'it does not say by how much');
  const exact = steps.find(
    ({ action }) => !action.loose && (action.step ?? (kind === 'set' ? undefined : 1)) === step,
  );
  const assumed = exact ? {} : { assumed: true as const };
  const { sentence } = exact ?? stating;
  if (kind === 'set') return { kind, value: amount, sentence, ...assumed };

  const guards = [...claims, ...(implied ? effects : [])].map((claim) => ({
    ...claim,
    guard: guardOf(claim, kind),
  }));
  const stated = agreed(guards, ({ guard }) => guard);
  const plain = { by: amount, sentence: stated?.sentence ?? sentence, ...assumed };
  if (kind === 'decrement') {
    return {
      kind,
      ...plain,
      ...(stated && (stated.guard === 'unless-1' ? { unless: 1 } : { onlyIf: 1 })),
    };
  }
  // A get that can fail, and whose result speaks of a count of 0, fails there.
  const told = ofKind(claims, 'return').find(({ when }) =>
    when.some((it) => FOUND_ZERO.test(it.case)),
  );
  const canFail =
    tries ?? ofKind(claims, 'return').find(({ when }) => when.some((it) => it.case === 'success'));
  const guard = stated ?? (canFail && told);
  if (!guard) return { kind, ...plain };
  // An object may be dying in other ways than by its count.
  const speaksOfCount = claims.some(({ when }) =>
    when.some((it) => FOUND_ZERO.test(it.case) && it.case !== 'dead'),
  );
  if (!speaksOfCount && isVoid(symbol))
    throw new Unreadable(guard.sentence, 'it does not say that this is when the count is 0');
  return {
    kind,
    ...plain,
    unless: 0,
    sentence: guard.sentence,
    ...(!speaksOfCount && { unlessAssumed: true }),
  };
}
