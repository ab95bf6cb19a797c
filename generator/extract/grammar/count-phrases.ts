// The phrases for what a function does to the count. docs/phrase-grammar.md lists them for authors.
import { CALLER, COUNT, IT, N, ON_OBJ, stepOf, type Action, type Phrase } from './claims.js';
import { SET_PHRASES } from './set-phrases.js';
import { DECREMENT, did, does, DROP, INCREMENT, IS, TAKE } from './verbs.js';

const FOR_CALLER = `(?: (?:for|on behalf of) ${CALLER})?`;
const KIND =
  '(?:(?:new|extra|additional|addition|more|further|strong|counted|owning|held|existing|OBJ|CTR) ){0,2}';
const WHOSE = "an?|another|the caller's|your|our|its|the|this|that";
const REFERENCES = `(?:(${WHOSE}) |${N} |several |multiple |many )?${KIND}(references?|(?<=a |your |'s )hold|owner|user)${ON_OBJ}(?: at once| in 1 (?:go|step|operation))?`;
const OBTAINED = `(?: (?:that (?:was|were) )?(?:previously |earlier )?(?:${did(TAKE)}|returned) (?:earlier )?(?:via|with|by|from|through|using) (?:FN(?:,? (?:or|and) FN|, FN)*|the caller))?`;

function stepPhrases(kind: 'increment' | 'decrement'): Phrase<Action[]>[] {
  const isUp = kind === 'increment';
  const [verbs, onReferences] = isUp ? [INCREMENT, TAKE] : [DECREMENT, DROP];
  const [arithmetic, to, way] = isUp
    ? ['add', 'to', 'up']
    : ['subtract|take|remove|deduct', 'from', 'down'];
  const by = (verb: string, step?: string): Action[] => [
    { kind, step: stepOf(step), ...(!step && !/crement/.test(verb) && { loose: true }) },
  ];
  const references = (whose?: string, step?: string, noun = ''): Action[] | undefined => {
    if (isUp && whose && !/^(?:an?|another|the)$/.test(whose)) return undefined;
    if (step) return [{ kind, step: stepOf(step), loose: true }];
    return [
      { kind, loose: true, ...(noun.endsWith('s') ? { step: 'amount' } : { step: 1, soft: true }) },
    ];
  };

  const weak = isUp ? 'get|grab|hold|acquire|obtain|claim|share|keep' : DROP;
  return [
    [`(${does(verbs)}) ${COUNT}(?: by ${N})?`, by],
    [`(${does(verbs.split('|')[0]!)})(?: by ${N})?(?= if| unless|,| and|$)`, by],
    [`(?:(?:with )?${COUNT} (?:${IS})?|(?<=COUNT )is )(${did(verbs)})(?: by ${N})?`, by],
    [
      `${COUNT} (${does(`go ${way}|${isUp ? 'increase|rise|grow' : 'decrease|drop|fall|shrink'}`)}) by ${N}`,
      by,
    ],
    [`(${does(isUp ? 'up' : 'drop')}) COUNT(?: by ${N})?`, by],
    [`(${does(arithmetic)}) (?:${N} )?${to} ${COUNT}`, (verb, step = 'AMT') => by(verb, step)],
    [
      `${does(arithmetic.split('|')[0]!)} ${N}(?=$|,| and| if| unless| when)`,
      (step) => by('', step),
    ],
    [
      isUp ? `${does('count up')}` : `${does('count down')}|${does('take|knock')} 1 off ${COUNT}`,
      () => by('', '1'),
    ],
    [
      `${does(isUp ? 'take|acquire|grab' : 'release|put')} COUNT`,
      () => [{ kind: 'gist', of: isUp ? [kind, 'read'] : [kind] }],
    ],
    [`${N} ${IS}${did(arithmetic)} ${to} ${COUNT}`, (step) => by('', step)],
    [`${does(onReferences)} ${REFERENCES}${isUp ? FOR_CALLER : OBTAINED}`, references],
    [`${REFERENCES} ${IS}${did(onReferences)}`, references],
    [
      isUp
        ? `${does('retain|pin|reference|ref|take (?:shared )?ownership of|share ownership of')} ${IT}(?: in memory)?`
        : `(?:${does('unref|unreference|unpin')}|${does(DROP)} (?:(?:the caller's|your|its) )?(?:ownership|share|claim) (?:of|on)) ${IT}`,
      () => references(),
    ],
    [
      `${does(weak)} ${IT}(?: alive)?`,
      () => [{ kind: 'gist', of: isUp ? [kind, 'read'] : [kind] }],
    ],
    [
      `${does('undo|balance')} (?:an?|1) (?:(?:earlier|previous|prior) )?(?:call to )?FN|${does('undo')} FN`,
      () => [{ kind: 'gist', of: ['increment', 'decrement'] }],
    ],
  ];
}

const MISUSE =
  '(?: (?:on|upon|in case of) (?:overflow|underflow|misuse)(?: (?:or|and) (?:overflow|underflow))?)?';
const PINNED = '(?: at (?:saturation|0xc0000000))?';

export const COUNT_PHRASES: Phrase<Action[]>[] = [
  ...SET_PHRASES,
  [
    `${does('read|return|report|fetch|query|retrieve|peek at')} (?:a snapshot of )?(?:COUNT|the (?:current )?value)|${does('read')} CTR|(?:a snapshot of )?COUNT(?: (?:at (?:the time of (?:SELF|reading)|this (?:instant|moment|time|point)|the moment|present)|right now))?(?=$|,| \\()`,
    () => [{ kind: 'read' }],
  ],
  [
    `${does('return|report|tell')} how many references (?:are (?:held|outstanding)|exist|there are|OBJ has)${ON_OBJ}`,
    () => [{ kind: 'read' }],
  ],
  ...stepPhrases('increment'),
  ...stepPhrases('decrement'),
  [
    `(?:is )?(?:equivalent to|the same as|like) (?:calling FN AMT times|AMT calls (?:to|of) FN)`,
    () => [{ kind: 'gist', of: ['increment', 'decrement'] }],
  ],
  [
    `(?:tr(?:y|ies)|attempts?) (?:to|and)|conditionally|if possible|(?:may|can) fail$`,
    () => [{ kind: 'try' }],
  ],
  [
    `(?:the (?:get|attempt|increment|operation) )?(?:will )?succeeds?|the (?:increment|decrement|get) (?:happens|takes place|occurs|is (?:done|performed|made))`,
    () => [{ kind: 'succeed' }],
  ],
  [
    `(?:never|cannot|does not|not) fails?|always succeeds|unconditionally`,
    () => [{ kind: 'never-fail' }],
  ],
  [
    `(?:the (?:get|attempt|increment) )?${does('fail|refuse|give up|bail out')}(?: to (?:take a reference|do so))?`,
    () => [{ kind: 'fail' }],
  ],
  [
    `(?:do(?:es)?|doing) nothing (?:else|more|further)|nothing (?:else|more|further) (?:happens|is done)|no (?:further|other) action is taken|returns$|that is all`,
    () => [{ kind: 'nothing-more' }],
  ],
  [
    `(?:do(?:es)?|doing) nothing|nothing (?:happens|happened|(?:is|was) (?:done|changed|modified)|changes|changed)|no change is made|(?:${COUNT}|OBJ) was (?:left )?(?:unchanged|untouched|not (?:changed|modified|touched))|has no effect|the (?:increment|get) (?:is (?:skipped|not (?:done|performed|made))|does not (?:happen|take place))|is a no-?op|no reference ${IS}${did(TAKE)}|(?:does |do )?not (?:${does(TAKE)} (?:a reference|1)|(?:change|touch|modify|increment|decrement) ${COUNT})|` +
      `(?:${COUNT}|OBJ) (?:(?:${IS}left|stays|remains|is) (?:unchanged|untouched|alone|as it is|as is)|(?:is left|stays|remains)(?: at)? 0|is not (?:changed|modified|touched|incremented|decremented))|is (?:never|not) (?:incremented|increased|raised|revived)|(?:stays|remains)(?: at)? 0|(?:is|stays) (?:left )?(?:unchanged|untouched|alone)|` +
      `${does('leave')} ${IT} (?:unchanged|untouched|alone|at 0)|without (?:changing|touching|modifying|incrementing) ${COUNT}|without taking (?:a reference|1)`,
    () => [{ kind: 'nothing' }],
  ],
  [
    `(?:COUNT )?(?:will )?saturates?${PINNED}${MISUSE}(?:,? (?:instead of|rather than) (?:wrapping|overflowing|wrap)(?: around)?)?|fails? to decrement when saturated${PINNED}`,
    () => [{ kind: 'saturate' }],
  ],
  [
    `with(?:out)? (?:(?:acquire|release|relaxed|full|no|any|an?|memory) ){0,3}(?:ordering|semantics|barrier)|(?:in order )?to (?:keep ${IT} alive|prevent ${IT} from being (?:freed|released|destroyed))|in a thread-safe (?:way|manner)|(?<=\\w,? )(?:on return|after (?:init|initialization|SELF)|afterwards?|initially|(?<=(?:CB|free|destroy|release).*)(?:at most|only) once|to (?:begin|start) with|with locking|for you|as usual|as a result|in place)(?=$|,)|(?<=\\d,? )(?:not|rather than|and not) \\d`,
    () => [{ kind: 'remark', topic: 'manner' }],
  ],
  [`warns?(?:, return false and ultimately leak(?= on))?${MISUSE}`, () => [{ kind: 'warn' }]],
  [
    `(?:tests?|checks?) (?:(?:if|whether) ${COUNT} (?:is|reached|has reached)|for) 0|(?<=(?:decre|subtract|drop).* and )(?:test|check)s?(?: it| the (?:result|new value))?$`,
    () => [{ kind: 'gist', of: ['decrement'] }],
  ],
];
