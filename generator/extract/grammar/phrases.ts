// The phrase grammar. docs/phrase-grammar.md lists the same phrases for authors.
import type { Amount, LockOnZero, Result, ResultValue } from '../../spec/contract.js';
import { ERROR_NUMBERS } from '../../spec/error-numbers.js';
import { resultValue, type Vocabulary } from './vocabulary.js';

/** What one phrase says. An absent field is left to other phrases. */
export type Fact =
  | { kind: 'set'; value?: Amount }
  | { kind: 'read' }
  | { kind: 'increment' | 'decrement'; by?: Amount }
  | { kind: 'unless' | 'only-if'; count: number }
  | { kind: 'call-on-zero'; callback: string }
  | { kind: 'lock-on-zero'; lock: string; unlockedBy?: LockOnZero['unlockedBy'] }
  | { kind: 'result'; when: Result['when'] | 'found-zero'; holds: boolean; value: ResultValue }
  | { kind: 'otherwise'; value: ResultValue }
  | { kind: 'saturates' };

/** Takes the pattern's groups. `undefined` anywhere in the answer means that it does not apply. */
type Meaning = (...groups: string[]) => (Fact | undefined)[];

export type Phrase = [pattern: string, meaning: Meaning];

/** Each phrase for an effect has one of these in it, or else the name of the counter. */
export const EFFECT_WORD = /count|reference|initiali/i;

function effectPhrases(v: Vocabulary): Phrase[] {
  const { count, amount, object, owner } = v;
  const withAmount = (kind: 'set' | 'increment' | 'decrement', phrase?: string): [Fact?] => {
    if (!phrase) return [{ kind }];
    const value = v.amountOf(phrase);
    if (value === undefined) return [undefined];
    return [kind === 'set' ? { kind, value } : { kind, by: value }];
  };
  const step = (kind: 'increment' | 'decrement', verbs: string, arithmetic: string): Phrase[] =>
    [
      `(?:${verbs})s? ${count}(?: by (${amount}))?`,
      `${count} (?:is|will be) (?:${verbs.replace(/e\b/g, '')})p?ed(?: by (${amount}))?`,
      arithmetic,
    ].map((pattern) => [pattern, (by) => withAmount(kind, by)]);
  const references = `(an?|another|${amount})(?: new| extra| additional| more)? references?(?: (?:to|on|for|from) ${owner})?`;
  const guard = (kind: 'unless' | 'only-if', phrase: string): [Fact?] => {
    const value = v.amountOf(phrase);
    return [typeof value === 'number' ? { kind, count: value } : undefined];
  };
  const is = `(?:it|${count}) (?:is|was|has reached)(?: already)?`;
  return [
    [
      `(?:set|reset|initiali[sz]e|start)s? ${count} (?:to|at|with) (${amount})`,
      (to) => withAmount('set', to),
    ],
    [`${count} (?:is set to|starts at) (${amount})`, (to) => withAmount('set', to)],
    [`sets? ${count}`, () => withAmount('set', 'a value')],
    [
      `initiali[sz]es? (?:${count}|${object})(?: with a (?:ref)?count of (${amount}))?`,
      (to) => withAmount('set', to),
    ],
    [`(?:read|return|report)s? (?:the (?:current )?value of )?${count}`, () => [{ kind: 'read' }]],
    [`(?:get|fetch)e?s? (?=.*(?:value|current))${count}`, () => [{ kind: 'read' }]],
    ...step('increment', 'increment|increase|raise|bump', `adds? (${amount}) to ${count}`),
    ...step('decrement', 'decrement|decrease|lower|reduce', `subtracts? (${amount}) from ${count}`),
    [`subtracts? from ${count}`, () => withAmount('decrement', 'a value')],
    [
      `(?:take|acquire|get|gain|add|grab|obtain)s? ${references}`,
      (by) => withAmount('increment', by),
    ],
    [`(?:(?:drop|release|put)s?|gives? up) ${references}`, (by) => withAmount('decrement', by)],
    [`(?:unless|except (?:if|when)) ${is} (${amount})(?: already)?`, (n) => guard('unless', n)],
    [`(?:but )?(?:only )?(?:if|when|provided) ${is} not (${amount})`, (n) => guard('unless', n)],
    [`(?:but )?(?:only )?(?:if|when|provided) ${is} nonzero`, () => guard('unless', '0')],
    [
      `(?:(?:but )?(?:only )?(?:if|when|provided(?: that)?)|as long as) (?:it|${count}) has not (?:already |yet )?(?:reached|dropped to) 0`,
      () => guard('unless', '0'),
    ],
    [`(?:but )?(?:fail|do(?:es)? nothing)s? if ${is} 0`, () => guard('unless', '0')],
    [`(?:but )?(?:only )?(?:if|when) ${is} (1|one)`, (n) => guard('only-if', n)],
    [`tests? (?:if|whether) ${is} 0`, () => []],
    [`with (?:acquire|release|relaxed|full) (?:memory )?ordering|atomically`, () => []],
  ];
}

function releasePhrases(v: Vocabulary): Phrase[] {
  const { callback, lock, count, onZero } = v;
  const calls = (phrase: string): Fact | undefined => {
    const name = v.param('callback', phrase);
    return name === undefined ? undefined : { kind: 'call-on-zero', callback: name };
  };
  const locks = (phrase: string, unlockedBy?: LockOnZero['unlockedBy']): Fact | undefined => {
    const name = v.param('lock', phrase);
    return name === undefined ? undefined : { kind: 'lock-on-zero', lock: name, unlockedBy };
  };
  const frees = `(?:free|destroy|release|clean)s? (?:up )?(?:it|${v.owner})(?: up)?`;
  const call = `(?:(?:(?:call|invoke|run)s?|${frees} by calling) (${callback})|(${callback}) (?:is|will be) (?:called|invoked|run))(?: to ${frees})?`;
  const held = `(?:(?:with|while) (${lock}) (?:is )?(?:held|locked)|(?:while holding|holding|under) (${lock}))`;
  const unlock = '(?:releas|unlock|drop)(?:e|es|s|ing|ping)?';
  const duty = '(?:(?:will|must|should|has to|is expected to|is responsible for) )?';
  return [
    [
      `(${onZero},? (?:then )?)?${call}(?: ${held})?(,? ${onZero})?(?:,? ${held})?`,
      (before, active, passive, lockA, lockB, after, lockC, lockD) => {
        const heldLock = lockA ?? lockB ?? lockC ?? lockD;
        // With neither, the sentence says that the callback runs on every call.
        if (!before && !after && !heldLock) return [undefined];
        const onlyAtZero = before || after ? [calls(active ?? passive)] : [];
        return heldLock ? [...onlyAtZero, locks(heldLock)] : onlyAtZero;
      },
    ],
    [`${callback} ${duty}${unlock} (${lock}|it)`, (name) => [locks(name, 'callback')]],
    [`the caller ${duty}${unlock} (${lock}|it)`, (name) => [locks(name, 'caller')]],
    [
      `(?:${unlock} (${lock}|it)|(${lock}) is (?:released|unlocked|dropped)) ` +
        `(?:afterwards?|before returning|(?:after|when|once) ${callback} returns)`,
      (active, passive) => [locks(active ?? passive, 'function')],
    ],
    [
      `(?:takes? (${lock})|(${lock}) is taken) only (?:if|when) ${count} (?:may|might|could|would) (?:reach|drop to) 0`,
      (active, passive) => [locks(active ?? passive)],
    ],
    [
      `returns? (?:holding (${lock})|with (${lock}) held) (?:${onZero}|if (able) to decrement ${count} to 0)`,
      (a, b, able) => [...(able ? [{ kind: 'decrement' } as const] : []), locks(a ?? b, 'caller')],
    ],
  ];
}

const ERRORS = Object.keys(ERROR_NUMBERS).join('|').toLowerCase();

function resultPhrases(v: Vocabulary): Phrase[] {
  const { count, object, callback, lock } = v;
  const value =
    '(?:returns? )?(?:a )?(true|false|nonzero|one|-?\\d{1,9}|-(?:' + ERRORS + '))(?: value)?';
  const gone = '(?:removed|released|freed|destroyed)';
  const attempt = '(?:it|the (?:increment|decrement|get|call|operation)(?: operation)?)';
  const conditions: [string, Result['when'] | 'found-zero', boolean][] = [
    [`(?:this call|this function|this|it) ${gone} ${object}`, 'zero', true],
    [
      `(?:this call|this|it) (?:dropped|was) the last reference|the last reference was (?:dropped|put)`,
      'zero',
      true,
    ],
    [`${object} (?:was|is|has been) ${gone}`, 'zero', true],
    [`${object} (?:was|is) not ${gone}|(?:other )?references remain`, 'zero', false],
    [`${callback} (?:was called|ran)`, 'zero', true],
    [`the (?:resulting|new) ${count} is 0`, 'zero', true],
    [`(?:it|${count}) (?:reached|reaches|hit|became|(?:dropped|drops|fell) to) 0`, 'zero', true],
    [`able to decrement ${count} to 0`, 'zero', true],
    [
      `${attempt} (?:succeeded|succeeds|(?:was|is) successful|happened)|successful`,
      'changed',
      true,
    ],
    [`${attempt} (?:failed|fails)`, 'changed', false],
    [`${count} was (?:in|de)cremented|a reference was (?:taken|acquired)`, 'changed', true],
    [`(?:it|${count}) (?:is|was)(?: already)? 0`, 'found-zero', true],
    [`(?:it|${count}) (?:is|was) (?:not 0|nonzero)`, 'found-zero', false],
  ];
  return [
    ...conditions.flatMap(([condition, when, holds]): Phrase[] => [
      [
        `${value}(?: and holds? ${lock})? (?:if|when) (?:${condition})`,
        (word) => [{ kind: 'result', when, holds, value: resultValue(word) }],
      ],
      [`returns? whether (?:${condition})`, () => [{ kind: 'result', when, holds, value: true }]],
    ]),
    [
      `${value} on (success|failure)`,
      (word, outcome) => [
        { kind: 'result', when: 'changed', holds: outcome === 'success', value: resultValue(word) },
      ],
    ],
    [
      `(?:otherwise|else),? (?:it )?${value}|${value} (?:otherwise|if not|if it (?:was|did) not)`,
      (after, before) => [{ kind: 'otherwise', value: resultValue(after ?? before) }],
    ],
  ];
}

export function phrasesOf(v: Vocabulary): Phrase[] {
  return [...releasePhrases(v), ...effectPhrases(v), ...resultPhrases(v)];
}
