// Joins the claims of an entry into clauses, and holds each claim to them.
import type { Clause, EffectClause, ResultValue } from '../../spec/contract.js';
import type { Sentence } from '../../spec/prose.js';
import type { DocSymbol } from '../../spec/symbol.js';
import { isVoid, paramsFor } from '../grammar/vocabulary.js';
import { effectClause } from './effect.js';
import { casesOf, outcomesOf } from './outcomes.js';
import { returnsClause } from './returned.js';
import { agreed, ofKind, Unreadable, type Stated } from './stated.js';

const UNSUPPORTED = 'no contract does this in the case that it states';

function opposite(value: ResultValue): ResultValue {
  return typeof value === 'boolean' ? !value : value === 0 ? 1 : 0;
}

function resultClause(
  symbol: DocSymbol,
  claims: Stated[],
  effect: EffectClause,
): Clause | undefined {
  const outcomes = outcomesOf(effect);
  const results = ofKind(claims, 'return');
  const speaksOfZero = results.some(({ when }) => when.some((it) => it.case !== 'success'));
  const when =
    outcomes.includes('zero') && (speaksOfZero || !outcomes.includes('withheld'))
      ? 'zero'
      : 'changed';
  if (!results[0]) {
    if (isVoid(symbol) || outcomes.length === 1) return undefined;
    return {
      kind: 'result',
      when,
      then: 1,
      otherwise: 0,
      sentence: effect.sentence,
      assumed: true,
    };
  }
  const constant = results.find((claim) => outcomes.length === 1 || claim.when.length === 0);
  if (constant)
    throw new Unreadable(constant.sentence, 'the condition of this result never varies');
  const [then, otherwise] = outcomes.map((outcome) => {
    const here = results.filter((claim) => casesOf(claim, effect) === outcome);
    agreed(here, ({ action: { value } }) => Boolean(value));
    return (
      agreed(here, ({ action: { value } }) => (typeof value === 'number' ? value : undefined)) ??
      here[0]
    )?.action.value;
  });
  return {
    kind: 'result',
    when,
    then: then ?? opposite(otherwise!),
    otherwise: otherwise ?? opposite(then!),
    sentence: results[0].sentence,
  };
}

/** Refuses a claim that the contract would not keep. */
function check(claim: Stated, effect: EffectClause, hasLock: boolean): void {
  const { action, when, sentence } = claim;
  if (['remark', 'like', 'return', 'give'].includes(action.kind)) return;
  const all = outcomesOf(effect);
  if (
    action.kind === 'warn' &&
    when.every((it) => it.holds && /^(?:is|was)-0$/.test(it.case)) &&
    (when.length === 0 || !all.includes('withheld'))
  )
    return;
  const cases = casesOf(claim, effect);
  const isAlways = when.length === 0;
  const notZero = all.filter((outcome) => outcome !== 'zero').join();
  const fits = (): boolean => {
    switch (action.kind) {
      case 'try':
        return all.includes('withheld');
      case 'succeed':
        return !isAlways && all.includes('withheld') && cases === all[0];
      case 'never-fail':
        return !all.includes('withheld');
      case 'fail':
      case 'nothing':
        return cases === 'withheld' || (effect.kind === 'read' && action.kind === 'nothing');
      case 'nothing-more':
      case 'no-call':
      case 'no-lock':
        return cases === (effect.kind === 'decrement' ? notZero : 'withheld');
      case 'call':
        // "Calls it with the lock held" leaves the occasion to another sentence.
        return cases === 'zero' || (isAlways && hasLock);
      case 'free':
        return cases === 'zero';
      case 'take-lock':
      case 'unlock':
        return cases === 'zero';
      case 'lock':
        return (
          cases === 'zero' ||
          (isAlways &&
            (action.unlockedBy !== 'caller' || /unlock|releas|drop/i.test(sentence.text)))
        );
      case 'warn':
        return false;
      default:
        return isAlways || (all.includes('withheld') && cases === all[0]);
    }
  };
  if (!fits())
    throw new Unreadable(
      sentence,
      action.kind === 'try' ? 'no sentence says when it fails' : UNSUPPORTED,
    );
}

export function clausesOf(symbol: DocSymbol, claims: Stated[], headline: Sentence): Clause[] {
  const effect = effectClause(symbol, claims, headline);
  const locks = ofKind(claims, 'lock', 'take-lock', 'unlock');
  for (const claim of claims) {
    check(
      claim,
      effect,
      locks.some(({ sentence, action }) => sentence === claim.sentence && action.kind === 'lock'),
    );
  }
  const clauses: Clause[] = [effect];
  const [callback] = paramsFor(symbol, 'callback');
  // The text expects a last put, so that is no misuse, though nobody is told of it.
  const frees = ofKind(claims, 'call', 'free').length > 0;
  if (frees && !callback && isVoid(symbol) && effect.kind === 'decrement') effect.toZero = true;
  const calls = [...ofKind(claims, 'call'), ...ofKind(claims, 'free')].find(
    ({ when }) => when.length > 0 || locks.some((lock) => lock.when.length > 0),
  );
  if (calls && callback) clauses.push({ kind: 'call-on-zero', callback, sentence: calls.sentence });
  if (locks[0]) {
    const [lock] = paramsFor(symbol, 'lock');
    if (!lock) throw new Unreadable(locks[0].sentence, 'no parameter is a lock');
    const unlocker = ({
      action,
    }: (typeof locks)[0]): 'callback' | 'caller' | 'function' | undefined =>
      action.kind === 'lock'
        ? action.unlockedBy
        : action.kind === 'unlock'
          ? 'function'
          : undefined;
    const stated = agreed(locks, unlocker);
    const unlockedBy = stated ? unlocker(stated)! : callback ? 'callback' : 'caller';
    clauses.push({
      kind: 'lock-on-zero',
      lock,
      unlockedBy,
      sentence: locks[0].sentence,
      ...(!stated && { assumed: true }),
    });
  }
  const result = returnsClause(claims, effect) ?? resultClause(symbol, claims, effect);
  const [saturates] = ofKind(claims, 'saturate');
  return [
    ...clauses,
    ...(result ? [result] : []),
    ...(saturates ? [{ kind: 'saturates', sentence: saturates.sentence } as const] : []),
  ];
}
