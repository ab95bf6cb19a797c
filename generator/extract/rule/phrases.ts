// The phrases of rules. A function's name has become FN and its place among the sentence's names.
import type { RuleAction, RuleCondition, RulePart } from '../../spec/rule.js';
import type { Phrase } from '../grammar/claims.js';
import { did, does } from '../grammar/verbs.js';

/** `name` is an index into the sentence's names, until the reader looks it up. */
export interface Act extends Omit<RuleAction, 'function'> {
  name?: number;
}

export type RulePhrase =
  | { is: 'mode'; mode: RulePart['mode'] }
  | { is: 'act'; act: Act }
  | {
      is: 'relation';
      relation: RulePart['order'][0]['relation'];
      only: boolean;
      refersBack: boolean;
    }
  | { is: 'condition'; condition: RuleCondition }
  | { is: 'part'; mode: RulePart['mode']; act: Act; during?: Act['kind'] }
  | { is: 'first' | 'gloss' };

const DET = '(?:(?:an?|the|that|this|its|your|their|any|each|every|one) )?';
const THING = `(?:${DET}(?:(?:valid|new|shared|counted|refcounted|kref-ed) )?(?:object|structure|pointer|entry|item|data|memory|NOUN)s?(?: to ${DET}(?:kref-ed |counted )?(?:object|structure|NOUN))?|it|them|one)`;
const REFERENCE = `${DET}(?:(?:new|extra|own|additional) )?(?:reference|ref)s?(?: (?:to|on|for) ${THING})?`;
const COUNT = `${DET}(?:(?:ref(?:erence)? ?)?count(?:er)?|kref)`;
const FN = 'FN(\\d+)';
const WITH = `(?: (?:with|by calling|using|via|through) ${FN})?`;
const WHO =
  '(?:you|we|it|they|(?:the|a|each|every|any|all) (?:callers?|code|owners?|threads?|holders?|users?|readers?)|callers?|readers?|owners?|code)';
const BY = `(?:${WHO} )?`;
const ELSEWHERE =
  '(?: (?:to|with|in|into|on) (?:another|other|an?|the|some other|any other) (?:threads?(?: of execution)?|cpus?|tasks?|owners?|workers?|queue|list|table)| to (?:anyone|someone) else)?';
const LOCK = `(?:${DET}(?:same )?(?:(\\w+) )??(lock|mutex|spinlock)s?|LOCK(\\d+))`;
const BE = '(?:(?:be|is|are|being|has been|have been) )';
const HOLD = does('hold|have|own');

const act =
  (kind: Act['kind']) =>
  (...groups: string[]): RulePhrase => {
    const name = groups.find((group) => group !== undefined);
    return { is: 'act', act: { kind, ...(name && { name: Number(name) }) } };
  };
const lock = (owner?: string, kind?: string, name?: string): Act => ({
  kind: 'hold-lock',
  ...(name ? { name: Number(name) } : owner ? { lock: owner } : kind !== 'lock' && { lock: kind }),
});
const mode = (it: RulePart['mode']) => (): RulePhrase => ({ is: 'mode', mode: it });
const condition =
  (kind: RuleCondition['kind'], holds = true) =>
  (): RulePhrase => ({ is: 'condition', condition: { kind, holds } });
const relation =
  (it: 'before' | 'after' | 'during' | 'without' | 'against', refersBack = false) =>
  (only?: string): RulePhrase => ({
    is: 'relation',
    relation: it,
    only: Boolean(only),
    refersBack,
  });
const IF = '(?:if|when|whenever|once|as soon as) ';

const ACTIONS: Phrase<RulePhrase>[] = [
  [
    `(?:the |a )?(?:last|final) (?:put|FN\\d+)|${does('drop|put|release')} the last reference`,
    () => act('last-put')(),
  ],
  [
    `${BY}(?:${does('initialize|set up|start')} (?:${COUNT}|${THING})|(?:${COUNT}|${THING}) ${BE}initialized|be initialized)${WITH}|initialization`,
    act('init'),
  ],
  [
    `${BY}(?:${does('increment|increase|raise|bump')} ${COUNT}|${does('take|get|acquire|gain|grab|obtain')} ${REFERENCE}|${does('count')} ${THING}|be (?:counted|incremented|taken))${WITH}|(?:a|the) get`,
    act('get'),
  ],
  [
    `${BY}(?:${does('decrement|decrease')} ${COUNT}|${does('drop|put|release|give up')} (?:${REFERENCE}|it)|${does('give')} (?:it|${REFERENCE}) (?:up|back)|(?:${REFERENCE} ${BE}|be )${did('drop|put|release')})${WITH}|(?:a|the|your|its) put`,
    act('put'),
  ],
  [
    `${BY}(?:${does('call|use|invoke')} |an? |the |a call to )?${FN}(?: on ${THING})?(?: ${BE}(?:called|used))?`,
    act('call'),
  ],
  [
    `${BY}(?:${does('hand|pass|give|send')} (?:(?:over|off|on) ${THING}|${THING}(?: (?:over|off|on|away))?)|${does('share|publish')}(?: ${THING})?|${THING} ${BE}(?:${did('share|publish')}|${did('hand|pass')}(?: over| off| on)?)|${does('make')} ${THING} visible)${ELSEWHERE}|(?:anyone else|(?:another|any other|other) threads?) can see ${THING}|(?:the|a) hand-?off`,
    act('hand-off'),
  ],
  [
    `${BY}${does('use|touch|access|dereference|follow')} ${THING}(?: again)?|(?:${THING} ${BE}|be )${did('use|touch|access|dereference')}(?! only)`,
    act('use'),
  ],
  [`${BY}${does('free')} ${THING}|(?:${THING} ${BE}|be )freed`, act('free')],
  [`${DET}look-?ups?|${BY}${does('look')} (?:up ${THING}|${THING} up)`, act('lookup')],
  [`(?:${does('serialize')}(?: access| ${DET}look-?ups?| it)?|be serialized)`, act('serialize')],
  [
    `${BY}(?:${does('check|test')} (?:the|its) (?:result|return value)(?: of ${FN})?)|be checked`,
    act('check-result'),
  ],
  [
    `${BY}(?:(?:${does('hold|take')}|be holding) ${LOCK})`,
    (...groups) => ({ is: 'act', act: lock(...groups) }),
  ],
  [`${LOCK}(?: ${BE}?held)?`, (...groups) => ({ is: 'act', act: lock(...groups) })],
  [`${BY}(?:already )?${HOLD} ${REFERENCE}`, act('hold-reference')],
  [
    `(?:(?:be (?:in|inside|within)|${does('hold')}) )?${DET}(?:(?:rcu )?read(?:-side)?(?: critical)? section|rcu read lock|rcu_read_lock|rcu)(?: held)?`,
    act('read-section'),
  ],
  [`${BY}${does('sleep|block')}`, act('sleep')],
  [`(?:atomic|interrupt|irq|softirq|nmi) context`, act('atomic-context')],
  [`(?:remain|stay) (?:valid|alive)`, act('stay-valid')],
];

export const RULE_PHRASES: Phrase<RulePhrase>[] = [
  [
    `a pointer that outlives your (?:own )?use of it is a new owner|${IF}${WHO} ${does('make|keep|store')} an? (?:non-temporary|lasting|long-lived) copy of ${THING}`,
    condition('keeps-copy'),
  ],
  [
    `(?:${IF}|after )${WHO} (?:(?:is|are) (?:done|finished|through)(?: (?:with|using) (?:${THING}|${REFERENCE}))?|no longer needs? (?:${THING}|${REFERENCE})|(?:has|have) finished with (?:${THING}|${REFERENCE}))|when (?:done|finished)(?: with it)?|${IF}(?:it|${THING}|${REFERENCE}) is no longer needed|eventually`,
    condition('done'),
  ],
  [
    `(?:to |${IF}${WHO} (?:(?:attempts?|tr(?:y|ies)|wants?) to )?)${does('take|gain|get')} ${REFERENCE} without (?:already |first )?${HOLD} (?:${THING}|${REFERENCE})|${IF}${WHO} (?:holds? no|do(?:es)? not (?:already |yet )?(?:hold|have|own) a) reference`,
    condition('looks-up'),
  ],
  [
    `${IF}${WHO} never tries to get ${THING} without already holding ${THING}`,
    condition('looks-up', false),
  ],
  [
    `${IF}${WHO} (?:already )?${HOLD} (?:a valid pointer(?: to ${THING})?|${REFERENCE})|your own reference keeps ${COUNT} above 0`,
    condition('holds-reference'),
  ],
  [`${IF}(?:this|it|that) is the last reference(?: to ${THING})?`, condition('is-last')],
  [
    `as a lookup does|whether to a thread, a queue or another object|especially if it can be passed${ELSEWHERE}|${COUNT} cannot go to 0|for (?:example|instance)|like (?:so|this)|as follows`,
    () => ({ is: 'gloss' }),
  ],

  [
    `(?:this|that|it) (?:needs|requires) no lock|no lock is (?:needed|required)|(?:${WHO} (?:may|can)|it is safe to) do (?:this|so|that) without (?:a|any) lock`,
    () => ({ is: 'part', mode: 'waives', act: { kind: 'hold-lock' } }),
  ],
  [
    `${THING} is (?:not|no longer) yours to (?:follow|use|touch)`,
    () => ({ is: 'part', mode: 'forbids', act: { kind: 'use' } }),
  ],
  [
    `the release (?:routine|function) (?:will be|is) called`,
    () => ({ is: 'part', mode: 'states', act: { kind: 'free' } }),
  ],
  [
    `so that ${THING} is still there when you count it`,
    () => ({ is: 'part', mode: 'demands', act: { kind: 'stay-valid' }, during: 'get' }),
  ],
  [
    `${BY}(?:may|might|can) (?:sleep|block)|sleeps|(?:process|task) context(?: only)?`,
    () => ({ is: 'part', mode: 'forbids', act: { kind: 'call' }, during: 'atomic-context' }),
  ],
  [
    `${BY}(?:does not|never) (?:sleep|block)s?|(?:(?:may|can) be called (?:in|from) )?any context|any$`,
    () => ({ is: 'part', mode: 'permits', act: { kind: 'call' }, during: 'atomic-context' }),
  ],

  [
    `${BY}(?:(?:must|should|shall|may) (?:not|never)|cannot|(?:must|should) avoid)|never|do not|avoid|it is (?:illegal|a bug|an error|forbidden|not (?:safe|allowed)) to`,
    mode('forbids'),
  ],
  [`${BY}(?:need not|do(?:es)? not (?:need|have) to)|there is no need to`, mode('waives')],
  [
    `${BY}(?:must|should|shall|ha(?:s|ve) to|needs? to|(?:is|are) (?:required|expected) to)(?: always)?|always|requires|expects`,
    mode('demands'),
  ],
  [`${BY}(?:may|can)|it is (?:safe|fine) to`, mode('permits')],
  ['first', () => ({ is: 'first' })],

  ['(only )?(?:afterwards?|after that|from then on|then)', relation('after', true)],
  ['(only )?(?:before|prior to)', relation('before')],
  ['(only )?(?:after|once)', relation('after')],
  [
    '(only )?(?:while|when|during|inside|within|under|with|in|from|around|across)',
    relation('during'),
  ],
  ['(only )?(?:without|outside(?: of)?)', relation('without')],
  ['(only )?against', relation('against')],
  ...ACTIONS,
  [
    `(?:be (?:called|used|invoked|done|made)|run|occur|happen|${does('call')} (?:this(?: function)?|it))`,
    () => ({ is: 'act', act: { kind: 'call' } }),
  ],
  [`be held`, () => ({ is: 'act', act: { kind: 'call' } })],
  [
    `${THING}(?= (?:must|should|may|cannot))|${REFERENCE}(?= (?:must|should|may|cannot))|${COUNT}(?= (?:must|should|may|cannot))`,
    () => ({ is: 'gloss' }),
  ],
  [`(?:the|its) (?:result|return value) of ${FN}(?= must| should)`, act('call')],
];
