// The phrases that can follow "if".
import { COUNT, OBJ, ON_OBJ, type Case, type Condition, type Phrase } from './claims.js';
import { CALL, DECREMENT, did, does, DROP, FREE, INCREMENT, TAKE, WAS } from './verbs.js';

const NOT = '(?:(?:not|no longer|never) )?(?:yet |still )?';
const BE = `(?:is|are|was|were|has|have|had|could|can|will) ${NOT}(?:already |now )?(?:been |be )?(?:already )?`;
const TO_ZERO = 'reach|hit|become|drop to|fall to|go to|get to|come to|go down to|decrease to';
const VALUE = `(?:${COUNT}|that|this|the (?:value|result)|the (?:resulting|new) (?:COUNT|value))`;
const HOLDER = '(?:reference|user|owner|holder|1|one)';
const HOLDERS = '(?:references?|users?|owners?|holders?)';
const ATTEMPT = '(?:it|SELF|this|the (?:increment|decrement|get|operation|attempt)(?: operation)?)';
const WE = '(?:SELF|this|it|we|you|the caller|this put|the decrement|that|doing so)';
const A_REFERENCE = `(?:an?|the|1) (?:new )?reference${ON_OBJ}`;

/** Each is flipped by a negation within it. */
const CASES: [string, Case, boolean?][] = [
  [
    `${VALUE} (?:has |had )?already ${did(TO_ZERO)} 0|${VALUE} (?:has |had )?${did(TO_ZERO)} 0 already`,
    'was-0',
  ],
  [
    `${VALUE} (?:has |had |did )?${NOT}(?:already |now )?(?:${did(TO_ZERO)}|(?<=did not )${does(TO_ZERO)}) 0`,
    'reached-0',
  ],
  [
    `(?:${VALUE} (?:does not |then |thereby |finally )?)?${does(TO_ZERO)} 0(?: as a result)?`,
    'reaches-0',
  ],
  [
    `${WE} (?:${does('take|bring|drop|reduce')}|${did('take|drop|reduce')}|brought) ${COUNT} (?:down )?to 0`,
    'reaches-0',
  ],
  [
    `${WE} (?:makes|made|leaves|left) ${COUNT} (?:at )?0|(?:able to decrement ${COUNT}|${COUNT} ${WAS}${did(DECREMENT)}) to 0`,
    'reaches-0',
  ],
  [
    `${VALUE} (?:is|was) ${NOT}(?:now |then )0|${VALUE} (?:ends up|ended up) (?:at |as )?0|${VALUE} (?:is|was) ${NOT}0 (?:afterwards?|after (?:the decrement|decrementing|SELF))|the (?:result|(?:resulting|new) (?:COUNT|value)) (?:is|was) ${NOT}0`,
    'reaches-0',
  ],
  [
    `${VALUE} (?:would|may|might|could|is about to) ${NOT}${does(TO_ZERO)} 0|${WE} would (?:take|bring|drop) ${COUNT} to 0`,
    'would-reach-0',
  ],
  [
    `${VALUE} (?:is already|was(?: already| still)?) ${NOT}(?:already )?(?:at )?0(?: already)?|${VALUE} is ${NOT}(?:already 0|0 already)`,
    'was-0',
  ],
  [`(?:(?:${VALUE}) is (?:still )?${NOT}(?:at )?)?0`, 'is-0'],
  ['COUNT of 0', 'is-0'],
  [`nonzero|${VALUE} is at least 1`, 'is-0', false],
  [`${VALUE} was ${NOT}1`, 'was-1'],
  [`${VALUE} is ${NOT}(?:already )?1`, 'is-1'],
  [`${VALUE} is (?:greater than|above|more than) 1`, 'is-1', false],
  [
    `(?:${WE}|CTR) (?:is|was|were|are|holds?|held|${does(DROP)}|(?:has )?${did(DROP)}) ${NOT}the (?:last|only)(?: remaining)?(?: ${HOLDER})?${ON_OBJ}`,
    'last',
  ],
  [
    `the last(?=$|,)|(?:the )?(?:last|final) (?:put|release|unref|drop|decrement|FN|${HOLDER}${ON_OBJ})`,
    'last',
  ],
  [`${does(DROP)} the last ${HOLDER}${ON_OBJ}`, 'last'],
  [
    `(?:the |its )?last (?:remaining )?${HOLDER}${ON_OBJ} (?:${BE}(?:${did(DROP)}|gone)(?: already)?|(?:goes|went|has gone)(?: away)?|disappears|leaves|lets go|is done|(?:drops|puts|releases) (?:it|OBJ|its reference))`,
    'reached-0',
  ],
  [`all (?:other )?${HOLDERS}${ON_OBJ} ${BE}(?:${did(DROP)}|gone)`, 'reached-0'],
  [
    `(?:no (?:more |other )?${HOLDERS}${ON_OBJ}|none|nothing) (?:remains?|remained|(?:is|are|were) left|exists?)|(?:there (?:are|were|is)|${OBJ} has) (?:no (?:more |other |remaining )?${HOLDERS}|none)(?: left| remaining)?${ON_OBJ}`,
    'reached-0',
  ],
  [
    `(?:nobody|no one)(?: else)? (?:holds|uses|is using|references|refers to) (?:${OBJ}|a reference)(?: any ?more)?`,
    'reached-0',
  ],
  [
    `(?:(?:other|more|some) )?${HOLDERS}${ON_OBJ} (?:still )?(?:remains?|remained|are left|exist|are (?:still )?(?:held|outstanding))|others remain|there are (?:still )?(?:other |more |active |outstanding |remaining )?${HOLDERS}(?: left)?${ON_OBJ}|${OBJ} (?:still has|has other) ${HOLDERS}`,
    'reached-0',
    false,
  ],
  [
    `(?:someone|somebody)(?: else)? (?:still )?(?:holds|has) (?:a reference|1|it)|others still hold (?:references|it|1)`,
    'reached-0',
    false,
  ],
  [
    `${OBJ} ${BE}(?:being |about to be )?(?:${did(FREE)}|dead|dying|gone|going away|unused|unreferenced|on its way out)|(?:already )?(?:${did(FREE)}|dead|dying|unused)`,
    'dead',
  ],
  [
    `(?:${OBJ} (?:is|was|remains) )?(?:still )?${NOT}(?:alive|live|in use|referenced)(?: elsewhere| by (?:others|someone else))?|${OBJ} (?:survives|survived|lives on|still exists)`,
    'dead',
    false,
  ],
  [`${WE} ${did(FREE)} ${OBJ}|CB (?:${BE}${did(CALL)}|ran|has run)`, 'dead'],
  [
    `${OBJ} (?:should|must|can|may|needs to) (?:now )?(?:safely )?be (?:safely )?${did(FREE)}|(?:(?:the caller|we|you) )?(?:should|must|can|may|needs to|has to|(?:is|are) (?:now )?responsible for) (?:now )?${does(FREE)} ${OBJ}`,
    'last',
  ],
  [
    `${ATTEMPT} (?:succeeded|succeeds|(?:was|is) ${NOT}successful|happened|took place|worked|did so|did|could|was (?:done|performed|made|possible)|did not succeed)|${NOT}successful|success|succeeded`,
    'success',
  ],
  [
    `${ATTEMPT} (?:failed|fails)|failure|failed|unsuccessful|no reference ${BE}${did(TAKE)}`,
    'success',
    false,
  ],
  [
    `(?:${COUNT} ${BE})?${did(`${INCREMENT}|${DECREMENT}`)}|(?:${A_REFERENCE}|reference|COUNT|1) ${BE}${did(TAKE)}|(?:reference )?(?:taken|acquired)|${OBJ} ${BE}(?:retained|pinned|acquired|obtained|grabbed)`,
    'success',
  ],
  [`(?:the|a) reference ${BE}${did(DROP)}`, 'success'],
  [`${WE} (?:now (?:holds?|owns?|has|have)|${did(TAKE)}) ${A_REFERENCE}`, 'success'],
];

export const CONDITIONS: Phrase<Condition>[] = CASES.map(([pattern, kind, holds = true]) => [
  `(${pattern})`,
  (words) => ({ case: kind, holds: holds !== /\b(?:not|no longer|never)\b/.test(words) }),
]);

/** The group is set if the word denies what follows it. */
export const IF =
  '(?:only )?(?:(unless|except (?:if|when|for|on))|if|when|whenever|once|as soon as|after|as long as|so long as|while|provided(?: that)?|in case(?: of)?|in the event that|on|upon|at|for|with)(?: and only if)?,? ';
/** What may stand between a result and its case. */
export const MEANS =
  ' ?(?:[:=-]|means|meaning|indicates|indicating|signals|to indicate|tells the caller)(?: that)? ';
export const OTHERWISE =
  'otherwise|or else|else|(?:if|when) (?:(?:it|they|this|that|one|1) (?:was|did|is|does|were|do|has|could|had) )?not(?: been| so| be)?(?! [01]\\b)|if it (?:is|was) too late|failing that|if that is not the case|(?:in|for|on) (?:all|any|every) other(?: cases?| calls?| puts?| references?)?|any other COUNT|a nonzero COUNT(?= is incremented)';
export const IN_THAT_CASE =
  'in (?:which|that|this) case|if so|at (?:which|that) point|when (?:that|this) happens|if it (?:is|does|was|did)(?=,)';
