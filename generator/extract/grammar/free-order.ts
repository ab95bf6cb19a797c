// Reads a clause whatever the order of its words, provided that each is on a short list. The lists
// have no word of time, amount or exception, so such a clause can say only the plain thing.
import type { Action, Case, Condition, Step } from './claims.js';
import { CALL, DECREMENT, did, does, DROP, FREE, INCREMENT } from './verbs.js';

const anyForm = (verbs: string): string => {
  const heads = [...new Set(verbs.split('|').map((verb) => verb.split(' ')[0]))].join('|');
  return `${does(heads)}|${did(heads)}`;
};
const having = (words: string): RegExp => new RegExp(`\\b(?:${words})\\b`);

const FILLER =
  "the|an?|its|this|that|their|our|your|of|on|to|for|in|into|at|by|with|as|is|are|was|were|be|been|being|has|have|had|will|does|do|did|gets|it|itself|OBJ(?:'s)?|CTR(?:'s)?|SELF|then|now|thereby|up|down|valid|memory|value|atomic|operation|1";

function madeOf(words: string): (clause: string) => boolean {
  const word = new RegExp(`^(?:${FILLER}|${words})$`);
  return (clause) => clause.split(' ').every((it) => word.test(it)) && !/\b1\b.*\b1\b/.test(clause);
}

const HOLDER = 'references?|owners?|users?|holders?|ownership|claim|share';
const RAISES = anyForm(`${INCREMENT}|grow|rise`);
const TAKES = anyForm(
  'take|acquire|gain|add|grab|obtain|claim|retain|register|record|create|get|become|count',
);
const LOWERS = anyForm(`${DECREMENT}|shrink`);
const DROPS = anyForm(`${DROP}|subtract|consume|unregister`);
const FREES = `${anyForm(FREE)}|cleanup|destruction|teardown`;
const CALLS = anyForm(`${CALL}|pass|hand`);
const STARTS = `${anyForm('initialize|init|set|start|begin|prepare|create|establish|seed')}|initial|initially|starting`;
const READS = anyForm('read|return|report|fetch|query|retrieve|yield|load|sample');

const isGet = madeOf(
  `${RAISES}|${TAKES}|${HOLDER}|COUNT|another|more|additional|extra|further|strong|new|held|behalf|caller|shared|own`,
);
const isPut = madeOf(
  `${LOWERS}|${DROPS}|${HOLDER}|COUNT|caller's|from|held|own|existing|previously|earlier|acquired|taken|obtained|FN|via|strong|back|go|hold|away`,
);
const isCall = madeOf(
  `${CALLS}|${FREES}|${anyForm('cause|use|result|lead|perform')}|CB|COUNT|via|through|argument|pointer|order|resources|over|so|can|done`,
);
const isSet = madeOf(
  `${STARTS}|${anyForm('put|give|hold|own|leave|make|belong|allocate')}|${HOLDER}|COUNT|AMT|\\d+|new|newly|fresh|freshly|state|life|out|off|first|ready|use|single|caller|caller's|creator|which|so|refcounting|equal|counted|lifetime|its|only|sole`,
);
const isRead = madeOf(
  `${READS}|${HOLDER}|COUNT|how|many|there|held|current|present|moment|time|snapshot|outstanding|exist|observed|stored|hold`,
);
const isCondition = madeOf(
  `${HOLDER}|COUNT|0|not|no|none|nobody|longer|any|more|anymore|else|one|other|others|all|last|final|only|sole|remaining|left|still|already|yet|there|least|we|you|caller|caller's|result|resulting|new|goes|went|gone|away|outstanding|active|live|exists?|existed|found|turns|out|transitions?|transitioned|finally|` +
    anyForm(
      `${DROP}|${DECREMENT}|reach|hit|become|fall|come|remain|hold|use|refer|reference|cause|bring|leave|make|take|own`,
    ) +
    '|brought|came',
);

const [HAS_RAISES, HAS_TAKES, HAS_LOWERS, HAS_DROPS, HAS_STARTS, HAS_READS, HAS_CALLS] = [
  RAISES,
  TAKES,
  LOWERS,
  DROPS,
  STARTS,
  READS,
  `${CALLS}|${FREES}`,
].map(having) as RegExp[];
const ONE_MORE = /\b(?:an?|another|1)(?: \w+){0,2} (?:reference|owner|user|holder|claim|share)\b/;
const ONE_HELD =
  /\b(?:an?|1|the|its|your|our|this|caller's)(?: \w+){0,2} (?:reference|owner|user|holder|claim|share|hold|ownership)\b/;

function setAction(clause: string): Action | undefined {
  const numbers = clause.match(/\b(?:\d+|AMT)\b/g) ?? [];
  const isAboutOwners = having(HOLDER).test(clause);
  if (numbers.length > 1 || (clause.match(/\b(?:caller|creator|references?)\b/g) ?? []).length > 2)
    return undefined;
  if (numbers[0]) {
    const step: Step = numbers[0] === 'AMT' ? 'amount' : Number(numbers[0]);
    const isBare =
      !/\b(?:by|up to|down) (?:\d|AMT)/.test(clause) &&
      (isAboutOwners || /\b(?:COUNT|value|CTR)\b/.test(clause));
    return isBare ? { kind: 'set', step, ...(isAboutOwners && { loose: true }) } : undefined;
  }
  if (/\b(?:first|initial|single) (?:reference|owner)\b/.test(clause)) {
    return /\bFN\b|\bis (?:created|made) by (?!SELF)/.test(clause)
      ? undefined
      : { kind: 'set', step: 1, loose: true, soft: true };
  }
  return isAboutOwners ||
    /\bvalue\b/.test(clause) ||
    !/\b(?:init|prepar|set.* up|start)/.test(clause)
    ? undefined
    : { kind: 'set' };
}

export function actionInAnyOrder(clause: string): Action | undefined {
  // What the caller does is not what the function does.
  if (/^(?:the )?caller\b(?!'s)|\bby the caller\b(?<!(?:held|owned) by the caller)/.test(clause))
    return undefined;
  const isStep = /\b(?:to|at|from) 1\b|\b1 from (?!COUNT)/.test(clause) === false;
  const onCount = /\b(?:COUNT|CTR)\b|crement/.test(clause);
  if (isStep && isGet(clause)) {
    if (HAS_RAISES!.test(clause) && onCount)
      return {
        kind: 'increment',
        ...(/\b1\b/.test(clause) ? { step: 1 } : {}),
        ...(!/crement/.test(clause) && { loose: true }),
      };
    if (HAS_TAKES!.test(clause) && ONE_MORE.test(clause) && !/references/.test(clause))
      return { kind: 'increment', step: 1, soft: true, loose: true };
  }
  if (isStep && isPut(clause) && !/references/.test(clause)) {
    if (HAS_LOWERS!.test(clause) && onCount)
      return {
        kind: 'decrement',
        ...(/\b1\b/.test(clause) ? { step: 1 } : {}),
        ...(!/crement/.test(clause) && { loose: true }),
      };
    if (
      HAS_DROPS!.test(clause) &&
      ONE_HELD.test(clause) &&
      !/\bby FN\b(?<!(?:taken|acquired|obtained) by FN)/.test(clause)
    )
      return { kind: 'decrement', step: 1, soft: true, loose: true };
  }
  if (/\bCB\b/.test(clause) && !/\b1\b/.test(clause) && isCall(clause) && HAS_CALLS!.test(clause))
    return { kind: 'call' };
  if (
    isRead(clause) &&
    HAS_READS!.test(clause) &&
    /\bCOUNT\b|how many/.test(clause) &&
    !/\b1\b|\bto COUNT/.test(clause)
  )
    return { kind: 'read' };
  return isSet(clause) && HAS_STARTS!.test(clause) ? setAction(clause) : undefined;
}

const isSuccess = madeOf(
  `${TAKES}|${RAISES}|${anyForm('succeed|manage|hold|own|work')}|reference|COUNT|new|another|caller|you|we|attempt|able|could|successful|not|no|so`,
);
const GAINED = having(
  `${did('take|acquire|gain|grab|obtain|get|increment|increase|raise|bump|succeed|manage')}|able to|now (?:holds?|owns?|has|have)`,
);

export function conditionInAnyOrder(clause: string): Condition | undefined {
  if (
    isSuccess(clause) &&
    GAINED.test(clause) &&
    !/\b(?:to|by|at) (?:1|COUNT)\b|\bCOUNT (?:is|was) 1|\bnot?\b.*\bnot?\b|\bhad\b/.test(clause)
  ) {
    return { case: 'success', holds: !/\bnot?\b/.test(clause) };
  }
  if (!isCondition(clause)) return undefined;
  const words = clause
    .replace(/\bat least 1\b/, 'any')
    .replace(/^there (?:still )?is (?:still )?1(?: left)?$/, 'there is still a reference')
    .replace(/\bno (?:one|longer)\b/, 'no')
    .replace(/\b(holds?|has|owns?) 1\b/, '$1 reference');
  const denials = words.match(/\b(?:not|no|none|nobody)\b/g)?.length ?? 0;
  const said = (kind: Case, holds: boolean): Condition => ({
    case: kind,
    holds: holds === (denials === 0),
  });
  if (denials > 1 || /\b1\b|\bleast\b/.test(words)) return undefined;
  const isLast = /\b(?:last|final|only|sole)\b/.test(words);
  const isDropped = HAS_DROPS!.test(words) || /\b(?:gone|away)\b/.test(words);
  if (/\b0\b/.test(words)) {
    if (isLast || /\b(?:any|other|others|all)\b|\b(?:leaves?|left) 0\b/.test(words))
      return undefined;
    if (/\balready\b|\b(?:was|were|found)\b(?!.*\b(?:to|now|then)\b)/.test(words))
      return said('was-0', true);
    return said(
      /\b(?:has|had|have)\b/.test(words)
        ? 'reached-0'
        : /\bis (?:not |still )*0/.test(words)
          ? 'is-0'
          : 'reaches-0',
      true,
    );
  }
  if (isLast) {
    if (
      /\b(?:other|others|else|remains?|left|leaves?|still|becom\w+|became|makes?|made)\b/.test(
        words,
      ) ||
      (/\bnow\b/.test(words) && !isDropped)
    )
      return undefined;
    return said(
      isDropped && /\b(?:already|has been|had been)\b/.test(words) ? 'reached-0' : 'last',
      true,
    );
  }
  if (isDropped) return /\ball\b/.test(words) ? said('reached-0', true) : undefined;
  const areHeld =
    /\b(?:remain\w*|left|still|exist\w*|outstanding|other|others|else|longer|more|anymore|any|no|none|nobody)\b/.test(
      clause,
    );
  const isAboutOthers =
    !/\b(?:caller|you|we|tak\w+|took|mak\w+|made)\b/.test(words) &&
    /\b(?:refer\w*|owners?|users?|holders?|holds?|held|use[sd]?|using|none|others)\b/.test(words);
  return areHeld && isAboutOthers ? said('reached-0', false) : undefined;
}
