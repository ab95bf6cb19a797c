// The phrases for the callback, the lock and the result.
import { ERROR_NUMBERS } from '../../spec/error-numbers.js';
import { OBJ, type Action, type Phrase } from './claims.js';
import { CALL, did, does, FREE, IS, UNLOCK } from './verbs.js';
import { resultValue } from './vocabulary.js';

const ERRORS = Object.keys(ERROR_NUMBERS).join('|').toLowerCase();
export const VALUE = `(true|false|nonzero|-?\\d{1,9}|-(?:${ERRORS}))`;

const FREES = `(?:${does(FREE)}(?: ${OBJ})?|${does('clean|tear')} ${OBJ} (?:up|down))`;
const BY_CALLBACK = `(?:by (?:calling|invoking|running|a call to|(?:passing|handing) it to)|with a call to|via|through|with|using|by) CB`;
const ARGUMENT =
  '(?: (?:on|with|for) (?:CTR|COUNT|OBJ|it)(?: as (?:its|the|an) (?:only |sole )?argument)?(?! held| locked))?';
const DETAILS = `(?: once(?=$|,| (?:when|if|on|with|and)\\b))?${ARGUMENT}(?: synchronously)?(?: (?:in order )?to ${FREES})?(?: before (?:returning|SELF returns))?`;
const DUTY =
  '(?:(?:will|must|should|has to|needs to|is (?:expected|required) to|is responsible for|then|must then) )?';
const LOCK = '(?:LOCK|it)';
const TAKES = 'take|acquire|lock|grab';
const AFTER =
  '(?:again )?(?:afterwards?|before (?:returning|(?:SELF|it) returns)|on return|(?:after|when|once) (?:CB|it) (?:returns|has returned|has run|completes|finishes))';
const BEFORE = `(?:before|prior to) (?:${does(CALL)} CB|CB (?:is ${did(CALL)}|runs)|the last (?:decrement|put)|${does('drop')} the last reference|COUNT (?:reaches|drops to) 0)`;

const one = (action: Action) => (): Action[] => [action];
const lock = (unlockedBy?: 'callback' | 'caller' | 'function'): (() => Action[]) =>
  one({ kind: 'lock', unlockedBy });

export const RELEASE_PHRASES: Phrase<Action[]>[] = [
  [
    `(?:${does(CALL)} CB|CB (?:${IS}${did(`${CALL}|enter`)}|runs|will run|fires))${DETAILS}`,
    one({ kind: 'call' }),
  ],
  [`${FREES} ${BY_CALLBACK}|${OBJ} ${IS}${did(FREE)} ${BY_CALLBACK}`, one({ kind: 'call' })],
  [
    `(?:${does('pass|hand')} ${OBJ}|${OBJ} ${IS}${did('pass|hand')}) to CB(?: to be ${did(FREE)})?`,
    one({ kind: 'call' }),
  ],
  [
    `CB (?:is|will) not (?:be )?${did(CALL)}|(?:does not|without) ${does(CALL)} CB|${OBJ} (?:is not ${did(FREE)}|(?:stays|remains) (?:alive|valid|allocated)|lives on|survives)`,
    one({ kind: 'no-call' }),
  ],
  [`${does('release')} ${OBJ}`, one({ kind: 'free', orDrops: true })],
  [
    `${does(FREE)} ${OBJ}|${does('free|destroy|release|clean up')}(?=$|,| if| when| on| at)|${does('clean|tear')} ${OBJ} (?:up|down)|${OBJ} ${IS}${did(FREE)}(?: back to the (?:\\w+ )?allocator)?`,
    one({ kind: 'free' }),
  ],

  [
    `(?:with|while) LOCK (?:is )?(?:still )?(?:held|locked|taken)|(?:while holding|holding|under(?: the protection of)?) LOCK`,
    lock(),
  ],
  [
    `LOCK ${IS}held (?:(?:while|when) (?:CB (?:runs|is ${did(CALL)}|is running)|calling CB)|(?:during|across|around|for) (?:CB|SELF|the call to CB))|${does('hold')} LOCK (?:while calling|across|around|during) CB`,
    lock(),
  ],
  [`(?:${does(TAKES)} LOCK|LOCK ${IS}${did(TAKES)}),? ${BEFORE}`, lock()],
  [
    `(?:${does(TAKES)} LOCK|LOCK ${IS}(?:only )?${did(TAKES)})(?: first)?`,
    one({ kind: 'take-lock' }),
  ],
  [`(?:may|might) (?:take|acquire|lock) LOCK`, lock()],
  [`(?:may )?(?:takes?|acquires?) and (?:releases?|drops?) LOCK`, lock('function')],
  [`lock(?:s|ing)?(?: first)?(?= if| for| on| when| only)`, one({ kind: 'take-lock' })],
  [
    `LOCK is (?:not|never) (?:${did(TAKES)}|touched)|(?:does not|without) ${does(`${TAKES}|touch`)} LOCK`,
    one({ kind: 'no-lock' }),
  ],
  [
    `(?:CB|which|(?<=CB.* and )(?=is |must |should )) ?${DUTY}${does(UNLOCK)} ${LOCK}(?: itself)?(?: before (?:returning|it returns))?|${LOCK} (?:${IS}|must be )${did(UNLOCK)} by CB|it is (?:up to CB|CB's (?:job|responsibility)|the (?:job|responsibility) of CB) to ${does(UNLOCK)} ${LOCK}`,
    lock('callback'),
  ],
  [
    `(?:the caller|you) ${DUTY}(?:${does(UNLOCK)} LOCK|${does('unlock')}(?: it)?|(?<=LOCK.*)${does(UNLOCK)} it)(?: afterwards?)?|(?:LOCK|(?<=LOCK.*)it) must be ${did(UNLOCK)} by the caller`,
    lock('caller'),
  ],
  [
    `${does('return')} (?:holding LOCK|with LOCK (?:still )?(?:held|locked))|LOCK (?:is (?:still |left )?|remains |stays )(?:held|locked) (?:on return|when SELF returns)`,
    lock('caller'),
  ],
  [
    `(?:${does(UNLOCK)} (?:LOCK|(?<=LOCK.*)it)|(?:LOCK|(?<=LOCK.*)it) ${IS}${did(UNLOCK)}|(?<=LOCK.* and )${did(UNLOCK)}) ${AFTER}`,
    lock('function'),
  ],
  [
    `(?:${does(UNLOCK)} LOCK|${does('unlock')}(?: it)?|LOCK ${IS}${did(UNLOCK)})(?: again)?`,
    one({ kind: 'unlock' }),
  ],

  [
    `(?:${does('return|yield')}:? |the (?:result|return value) is )?(?:an? (?:(?:result|return value|return) of )?)?${VALUE}(?: (?:value|result|return value|return))?(?: ${IS}returned)?( and holds? LOCK| with LOCK held)?`,
    (value, held) => [
      { kind: 'return', value: resultValue(value) },
      ...(held ? lock('caller')() : []),
    ],
  ],
];
