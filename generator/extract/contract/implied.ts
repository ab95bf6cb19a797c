// Holds remarks to the contract. Advice that is harmless beside one effect may imply another:
// "use this to drop a reference" cannot be said of a get.
import { clauseOf, effectOf, noticesZero, type Contract } from '../../spec/contract.js';
import { VALUE } from '../grammar/release-phrases.js';
import { DECREMENT, did, does, DROP, INCREMENT } from '../grammar/verbs.js';
import { resultValue } from '../grammar/vocabulary.js';

const DENIED = /\b(?:not|never|no|cannot)\b/;
const OTHER_OBJECTS = /\b(?:parents?|child|children|siblings?|peers?)\b/;
const OTHER_CALLS =
  /\bevery (?:other|second) (?:call|time|get|put)|\b(?:whatever|regardless of) the (?:result|return)/;
const RESULT = new RegExp(`\\breturns ${VALUE}|${VALUE} (?:is returned|return|result)\\b`);

/** The remark gives one of `verbs` as what this function is for. */
function purpose(verbs: string): RegExp {
  const naming = `^(?:[\\w']+ ){1,4}(?<!(?:has|have|needs?|remember|sure|forget|is|are|expected|required|free|safe) )`;
  return new RegExp(
    `(?:\\b(?:use|call) (?:this|it|SELF) |\\b(?:used|meant|intended) |${naming})to (?:${does(verbs)}|be ${did(verbs)})\\b(?!.*FN)(?<!FN.*)`,
  );
}
const FOR_PUTTING = purpose(`${DECREMENT}|${DROP}|unref|unpin`);
const FOR_GETTING = purpose(`${INCREMENT}|retain|pin`);

/** Whether the remark has the caller act on a result that means the opposite. */
function mistakesResult(remark: string, contract: Contract): boolean {
  const result = clauseOf(contract, 'result');
  const value = RESULT.exec(remark)?.slice(1).find(Boolean);
  if (!result || !value || DENIED.test(remark)) return false;
  const needsThen =
    effectOf(contract).kind === 'increment'
      ? /\b(?:put|drop|releas|pair|balanc|owns|holds)/
      : result.when === 'zero' && /\b(?:free|destroy|clean|dispos|unlock)/;
  return needsThen && needsThen.test(remark) && !resultValue(value) !== !result.then;
}

function doubtsGet(remark: string, canFail: boolean): boolean {
  const waivesPut =
    /\b(?:need not|not (?:need|have) to) (?:be )?(?:call FN|put|drop|releas|pair|balanc)|\bno (?:matching|corresponding) /;
  const leavesItToAnother = /\bFN to (?:take|acquire|get) the reference/;
  const actsOnFailure =
    /\bfailure\b/.test(remark) &&
    /\b(?:again|put|drop|release|concurrent)\b/.test(remark) &&
    !DENIED.test(remark);
  return (
    FOR_PUTTING.test(remark) ||
    waivesPut.test(remark) ||
    leavesItToAnother.test(remark) ||
    (canFail && actsOnFailure)
  );
}

function doubtsPut(remark: string, contract: Contract): boolean {
  const outlives =
    /\b(?:stays?|remains?|is kept) (?:alive|valid|around|allocated)|\bnot (?:be )?(?:freed|destroyed|released) (?:until|while)|\b(?:may|can) (?:still |safely )+(?:use|access)/;
  const isAboutOwners =
    /\b(?:references?|owners?|users?|holders?|last|COUNT|returns?|false|LOCK|must|should)\b/.test(
      remark,
    );
  const barsLast =
    /\bnot be (?:used|called) (?:to \w+|for|on|with) the last|\blast reference (?:must|should) be \w+ \w+ FN/;
  return (
    FOR_GETTING.test(remark) ||
    (outlives.test(remark) && !isAboutOwners) ||
    (noticesZero(contract) && barsLast.test(remark)) ||
    (Boolean(clauseOf(contract, 'call-on-zero')) &&
      /\b(?:use|call) FN to (?:free|destroy)/.test(remark))
  );
}

/** Whether `remark`, in the grammar's terms, suggests that the function does other than `contract` says. */
export function impliesOtherwise(remark: string, contract: Contract): boolean {
  if (OTHER_OBJECTS.test(remark) || OTHER_CALLS.test(remark) || mistakesResult(remark, contract))
    return true;
  if (!clauseOf(contract, 'lock-on-zero') && /\b(?:must|should) (?:then )?unlock\b/.test(remark))
    return true;
  const effect = effectOf(contract);
  if (effect.kind === 'increment') return doubtsGet(remark, 'unless' in effect);
  if (effect.kind === 'decrement') return !effect.unless && doubtsPut(remark, contract);
  return (
    effect.kind === 'set' &&
    /\b(?:must|should) (?:take|get|acquire) a reference before (?:the first|any|using)/.test(remark)
  );
}
