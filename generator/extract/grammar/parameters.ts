// A parameter's text is a noun phrase, often with more after it. This makes a sentence of the rest.
import { ALARMING, isOrdinary, RELATIVE } from './lexicon.js';
import { DECREMENT, did, does, DROP, INCREMENT, TAKE } from './verbs.js';
import type { ParamRole } from './vocabulary.js';

const WORD =
  "(?!(?:is|are|was|will|may|must|can|to|of|in|on|for|that|which|whose|when|if|and|or|not|with|under|by|at|as|only|unless|called|invoked|runs?|held|taken)\\b)[\\w'-]+";
const NOUN = `(?:(?:an?|the) )?${WORD}(?: ${WORD}){0,3}?`;
const POINTER = '(?:\\[[\\w, ]+\\] )?(?:(?:an? |the )?(?:pointer|handle|address) (?:to|of) )?';
const END = '(?=$|[,;:(]| \\(| - )';
const OF_IT = '(?: (?:an? |the )?(?:new )?(?:COUNT|references?))?(?: (?:on|of|to|for|from))?';
const ACTS = `${INCREMENT}|${DECREMENT}|${TAKE}|${DROP}|initialize|init|set up|set|prepare|read|query|inspect|reference|ref|unref|unreference|pin|unpin|update|modify|operate on|act on|try-get|try|use|test|check|change|adjust`;

const COUNTER_TAIL = [
  `(?:embedded |contained )?(?:of|in|inside|within|for) ${NOUN}`,
  `(?:to (?:try to )?(?:be ${did(ACTS)}|${does(ACTS)})|being ${did(ACTS)})${OF_IT}`,
  `whose (?:COUNT|reference) (?:is|will be|should be) (?:to be |being )?${did(ACTS)}`,
  `(?:on|to|for) which (?:a reference is ${did(ACTS)}|to ${does(ACTS)} a reference)`,
  `(?:(?:(?:to|on) which|that|which) )?the caller (?:already )?(?:holds|owns|has)(?: a reference(?: to| on)?)?`,
  '(?:that|which) (?:no other thread can see|is not (?:yet )?(?:shared|visible|published))(?: yet)?',
  'with an? (?:nonzero|positive) COUNT',
  'whose memory [\\w ]{1,50} keeps in place',
  '(?:that (?:was|has been) )?(?:previously )?(?:returned|obtained|created|initialized|allocated|found) (?:by|from|with) (?:FN|a lookup)',
].join('|');
const LOCK_TAIL = `(?:(?:that |which )?(?:protect|guard|serializ|cover)(?:s|es|ing)|for|of) ${NOUN}(?: (?:of|in|on) ${NOUN}| (?:that )?(?:holds|holding|contains|containing) ${NOUN}| OBJ (?:is|lives) (?:in|on))?|under which lookups [\\w ]{1,30}|to (?:take|acquire|lock|hold|be (?:taken|locked|acquired))`;
const STEP = `(?:(?:the|an?) )?(?:AMT|COUNT|amount|value|number|delta|how (?:many|much))(?: (?:of )?references)?`;

/** The words that only name the parameter, and the subject of whatever follows them. */
const NAMINGS: Partial<Record<ParamRole, [RegExp, string][]>> = {
  counter: [[new RegExp(`^${POINTER}${NOUN}(?: (?:${COUNTER_TAIL})){0,3}${END}`), '']],
  lock: [
    [new RegExp(`^${POINTER}${NOUN}(?: (?:${LOCK_TAIL}))?${END}`), ''],
    [
      new RegExp(
        `^${POINTER}(?:${NOUN} )?(?:(?:that|which) is |to be )?(?=held|taken|acquired|locked)`,
      ),
      'LOCK is ',
    ],
    [new RegExp(`^${POINTER}${NOUN} to (?=take|hold|acquire)`), ''],
  ],
  callback: [
    [
      new RegExp(
        `^${POINTER}(?:(?:CB|SELF|${NOUN}) )?(?:(?:that|which) (?:is|will be|gets) |to be |is |will be )?(?=called|invoked|run\\b|executed|entered)`,
      ),
      'CB is ',
    ],
    [new RegExp(`^${POINTER}(?:CB|SELF|${NOUN}) to (?:call|invoke|run)\\b`), 'call CB'],
    [
      new RegExp(
        `^${POINTER}(?:(?:CB|SELF|(?:an? |the )?(?:function|routine))(?: (?:that|which|to|used to))? )?(?:will )?(?=runs|(?:free|destroy|release|clean|dispose|tear|deallocate)s? (?!function))`,
      ),
      'CB ',
    ],
    [
      new RegExp(
        `^${POINTER}(?:OBJ(?:'s)? )?(?:CB|destructor|(?:an? |the )?(?:function|cleanup|clean-up))(?: (?:for|of) OBJ| that does the (?:destroying|freeing|cleanup|work))?${END}`,
      ),
      '',
    ],
  ],
  number: [
    [
      new RegExp(
        `^${STEP} (?:to|by which to) (?=${does(`${INCREMENT}|add|${TAKE}`)}(?: (?:to )?COUNT)?(?: by)?${END})[\\w ]+`,
      ),
      'increment COUNT by AMT',
    ],
    [
      new RegExp(
        `^${STEP} (?:to|by which to) (?=${does(`${DECREMENT}|subtract|${DROP}`)}(?: (?:from )?COUNT)?(?: by)?${END})[\\w ]+`,
      ),
      'decrement COUNT by AMT',
    ],
    [
      new RegExp(
        `^(?:(?:the )?(?:initial|new|starting) (?:COUNT|AMT|value)(?: of COUNT)?|${STEP} (?:to (?:set|store|start with)(?: COUNT to)?|to which COUNT (?:is|will be) set))${END}`,
      ),
      'set COUNT to AMT',
    ],
    [new RegExp(`^${STEP}${END}`), ''],
  ],
};
/** A noun phrase's own participles and verbs may say anything: "the counter, stored negated". */
const UNKNOWN_VERB =
  /\b(?!(?:embedded|contained|shared|counted|allocated|created|initialized|uninitialized|returned|obtained|paged|called|protected|\w+cremented|\w+creased|released|dropped|acquired|referenced|locked|pinned|updated|modified|used|queried|\w*eed)\b)[a-z]+ed\b|\b(?!(?:contain|exist|protect|guard|hold|serializ|cover|mapp|be|refcount|own|enclos|bind|sett|destroy|free)ing)[a-z]{4,}ing\b|\b(?:stays|starts|remains|counts|holds(?! a ref| OBJ)|begins|keeps(?! in place)|becomes|gets)\b/;

/** Words that would make a description more than a name for the parameter. */
const TELLS =
  /\b(?:\d+|no|not|never|null|if|unless|when\w*|until|once|only|before|after|first|last|also|too|always|every|each|all|start\w*|le(?:ft|aves?)|stays?|remains?|is|are|was|will|but|so|later|thread|CB|AMT)\b|[;:]/;
const TELLS_OF: Partial<Record<ParamRole, RegExp>> = {
  counter: /\b(?:LOCK|sets?|adds?|has|have|owners?|users?|references|counts|counting)\b/,
  callback:
    /\b(?:call\w*|invok\w*|runs?|execut\w*|on|at|upon|LOCK|\w*lock\w*|COUNT|references?|returns?|may|can|queue\w*|schedul\w*)\b/,
  lock: /\b(?:held|hold\w*|tak\w*|acquir\w*|releas\w*|drop\w*|unlock\w*|locked|COUNT|caller|may|can)\b/,
  number: /\b(?:per|times|of (?!references))\b/,
};

/** Whether the text only says what the parameter is. Its nouns may be any, and its other words must be known. */
function onlyNames(text: string, role: ParamRole): boolean {
  const rest = text
    .replace(/^(?:(?:the|an?) )?[\w'-]+/, '')
    .replace(/\b(?:the|an?) [a-z]+\b(?<!ed|ing)/g, '');
  const isKnown = (word: string): boolean => isOrdinary(word) && !RELATIVE.test(word);
  const isPlain =
    !TELLS.test(text.replace(/^(?:CB|AMT)\b/, '')) &&
    !TELLS_OF[role]?.test(text) &&
    !ALARMING.test(text) &&
    !UNKNOWN_VERB.test(text.replace(/\bholds\b/, ''));
  return (
    isPlain &&
    !text.split(/[ ']/).some((word) => RELATIVE.test(word)) &&
    (rest.match(/\b[a-z]+/g) ?? []).every(isKnown)
  );
}

/** The sentences that the text may stand for, the likeliest first. An empty one only names the parameter. */
export function sentencesFor(text: string, role: ParamRole, isFirst = true): string[] {
  const sentences = (NAMINGS[role] ?? []).flatMap(([naming, subject]) => {
    const named = naming.exec(text)?.[0];
    if (named === undefined || ALARMING.test(named) || UNKNOWN_VERB.test(named)) return [];
    const isOther = named
      .replace('no other', '')
      .split(/[ ']/)
      .some((word) => RELATIVE.test(word) && word !== 'set');
    if (/\b(?:0|1|null|no(?! other)|never|empty)\b/.test(named) || (role === 'counter' && isOther))
      return [];
    const rest = text.slice(named.length);
    if (subject) return [subject + rest];
    if (role === 'lock' && /^(?:take|hold|acquire)/.test(rest))
      return [rest.replace(/^\w+/, '$& LOCK')];
    const more = rest.replace(/^[,;:( -]+/, '');
    return more ? [...sentencesFor(more, role, false).filter((it) => it !== ''), more] : [''];
  });
  const token =
    role === 'callback' ? 'CB' : role === 'lock' ? 'LOCK' : role === 'number' ? 'AMT' : 'CTR';
  const asSubject = text.replace(
    /^(?:it |SELF |this )?(?=is |must |may |will |should |receives |unlocks )/,
    `${token} `,
  );
  // The callback stays the subject after a semicolon.
  const continued = (it: string): string =>
    role === 'callback'
      ? it
          .replace(/[;,] (?:it is |is )?(?=called|invoked|entered)/, '; CB is ')
          .replace(/ and (?=must |should |is responsible )/, ' and CB ')
      : it;
  return [
    ...new Set(
      [...sentences, asSubject, ...(isFirst && onlyNames(text, role) ? [''] : [])].map(continued),
    ),
  ];
}
