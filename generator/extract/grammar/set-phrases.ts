// The phrases for the value at which a count starts.
import { CALLER, COUNT, IT, N, ON_OBJ, stepOf, type Action, type Phrase } from './claims.js';
import { did, does, IS } from './verbs.js';

const sets = (step?: string): Action[] => [{ kind: 'set', step: stepOf(step) }];
const NEW = '(?:(?:an?|the) )?(?:(?:new|fresh|(?:newly|freshly) (?:allocated|created)) )?';
const OWNED = `(?:,? (?:which is |that is )?(?:owned|held) by ${CALLER}|,? (?:which belongs|belonging) to ${CALLER}|,? which ${CALLER} (?:owns?|holds?))?`;
const STARTS = does('start out|start off|start life|start|begin');
const OWNS = `${CALLER} (?:now |then |initially |will )?(?:owns?|holds?|has|have|gets?|receives?|${STARTS} with)`;
const first = (word: string): Action[] => [
  { kind: 'set', step: 1, loose: true, ...(/first|initial/.test(word) && { soft: true }) },
];

export const SET_PHRASES: Phrase<Action[]>[] = [
  [
    `${does('set|reset|initialize|init|start')} ${COUNT} (?:off |out )?(?:to|at|with) (?:an? (?:initial )?value of )?${N}`,
    sets,
  ],
  [`${does('store|write')} ${N} (?:in|into|to) ${COUNT}`, sets],
  [
    `(?:${COUNT}|OBJ) (?:${IS}${did('set|initialize|reset')} to|holds|${STARTS} (?:at|as|from|with COUNT of)|has COUNT of) ${N}`,
    sets,
  ],
  [
    `(?:COUNT|CTR) (?:is|will be)(?: initially)? ${N}(?! ?,? (?:if|when))|(?:the|its) (?:initial|starting) (?:COUNT|value) is ${N}`,
    (a, b) => sets(a ?? b),
  ],
  [
    `(?:there is 1 reference|1 reference (?:exists|is held))${ON_OBJ}${OWNED}|OBJ is (?:created|born) with (?:1 reference|COUNT of 1)${OWNED}`,
    () => first('1'),
  ],
  [`with (?:COUNT|an initial (?:COUNT|value)) of ${N}`, sets],
  [
    `(?:an? )?(?:new|(?:newly|freshly) \\w+) OBJ (?:has|holds|starts with) (?:COUNT of ${N}|${N} references?)`,
    (a, b) => sets(a ?? b),
  ],
  [`${does('set|overwrite')} COUNT`, () => sets('AMT')],
  [
    `${does('initialize|init|set up|prepare')} ${NEW}${IT}(?: for (?:first )?use)?(?: (?:with|to) (?:(?:an initial )?COUNT of ${N}|${N} (references?|owner)))?${OWNED}`,
    (count, references) =>
      references ? [{ kind: 'set', step: stepOf(references), loose: true }] : sets(count),
  ],
  [
    `(?:COUNT|OBJ|CTR) (?:constructor|initializer|initialization)|${does('construct')} ${IT}`,
    () => sets(),
  ],
  [
    `${does('make')} ${IT} ready(?: for use)?|${does('start')} (?:refcounting|counting(?: references)?|COUNT)${ON_OBJ}`,
    () => sets(),
  ],
  [
    `(?:${COUNT}|OBJ) (?:${STARTS} with|has|holds) ${N} (?:reference|owner)s?${OWNED}`,
    (n) => [{ kind: 'set', step: stepOf(n), loose: true }],
  ],
  [
    `(?:${OWNS}|${CALLER} (?:is|are) (?:given|handed|left with|left holding)|${does('give|hand')} (?:${CALLER}|OBJ|it)|${does('leave')} ${CALLER} (?:with|holding)) (?:(?:the|its|that|this) )?(only|sole|single|first|initial|(?:1|one)(?: and only)?) reference${ON_OBJ}`,
    first,
  ],
  [
    `(?:the|that|this) (only|sole|single|first|initial|1) reference (?:belongs to|is (?:owned|held) by|goes to) ${CALLER}`,
    first,
  ],
  [
    `${CALLER} (?:is|are|becomes?) (?:the|its) (only|sole|first) (?:owner|holder|user)${ON_OBJ}`,
    first,
  ],
  [
    `(?:representing|accounting for|which (?:represents|is|stands for)|for) the (?:caller|creator)'s (?:own )?reference|(?:which is )?(?:owned|held) by ${CALLER}|(?:representing|accounting for|which (?:represents|is|stands for)) the (?:initial |first )?reference (?:that is )?(?:held|owned) by ${CALLER}|(?:which|that reference|this reference|it) (?:belongs to|is (?:owned|held) by) ${CALLER}|the (?:caller|creator)(?:'s(?: own)?(?: reference)?)?$`,
    () => [{ kind: 'gist', of: ['set', 'increment'] }],
  ],
];
