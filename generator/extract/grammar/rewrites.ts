// Gives each noun phrase of a sentence one spelling, and drops the words that add nothing.

export const THING = 'objects?|obj|structures?|struct|instance|resource|entry|item|element';
const DETERMINER = '(?:(?:the|an?|this|that|its) )?';
const GIVEN = '(?:(?:given|specified|supplied|provided|passed(?:[- ]in)?|target) )?';

/** In order. Each sees what those before it have made. */
export const REWRITES: [RegExp, string][] = (
  [
    ['(initiali|finali|seriali|synchroni)s(?=e|ing|ation)', '$1z'],
    ['\\bcan not\\b', 'cannot'],
    ['\\b(?:if,? and only if,?|iff\\b)', 'if'],
    ['\\bCB ?\\(CTR\\)', 'CB'],
    [' *(?:[–—]| --? ) *', ' - '],
    ["\\bOBJ' ", "OBJ's "],
    ['["*]|(?<!\\w)[_\']|_(?!\\w)', ''],
    ['\\bshould (it|the (?:\\w+ )?count(?:er)?) (reach|hit|drop|fall|become)\\b', 'if $1 $2'],
    ['\\bwhoever (?:drops|releases|puts) the last (?:reference|one)\\b', 'on the last put,'],
    [
      '\\b(?:the (?:thread|caller|call|put) that (?:drops|releases|puts) the last (?:reference|one)|(?<=^|[;,] |and )the (?:last|final) (?:put|release|unref|call|caller|owner|user|holder|one|reference)(?: to (?:go|be dropped|do so|let go|leave|drop (?:it|its reference)))?)(?= (?:also |will )?(?:calls?|runs?|invokes?|frees?|destroys?|triggers?|takes?|returns?)\\b)(?: also)?',
      'on the last put,',
    ],
    [
      '\\b(?:atomically|simply|merely|currently|actually|automatically|immediately|naturally|exactly|precisely|effectively|explicitly|directly|properly|basically|essentially|promptly|right away|straight away|successfully(?!$)|also(?= be (?:called|used))),? ',
      '',
    ],
    [',? (?:atomically|automatically|immediately)(?=$|[,;])', ''],
    ['\\b(?:ref(?:erence)?|CTR)[ -]?counted\\b', 'counted'],
    ['\\b(?:ref(?:erence)?|CTR)[ -]?counting\\b', 'refcounting'],
    ['\\b(?:ref(?:erence)?\\.?|use|usage|user|retain)[ -]?(?:count(?:er)?|cnt)\\b', 'count'],
    ['\\bref(s?)\\b(?! OBJ| the| CTR)', 'reference$1'],
    ['\\b(the|this) final\\b', '$1 last'],
    [
      `\\b${DETERMINER}${GIVEN}(?:(?:shared|counted|refcounted|containing|enclosing|owning|existing|live|valid) )?(?:(?:OBJ|${THING})\\b ?)+(?:CTR\\b|(?:pointed to|referenced|referred to) by CTR|(?:that )?(?:contains|containing|embeds|embedding) (?:CTR|it)\\b)?`,
      'OBJ ',
    ],
    [" +(?=[ ,;:)']|$)", ''],
    [`(?<!')\\b${DETERMINER}${GIVEN}CTR\\b`, 'CTR'],
    [
      `(?<!')\\b${DETERMINER}${GIVEN}(?:(?:new )?(?:OBJ|CTR)(?:'s)? )?(?:(?:current|internal|embedded|atomic|shared) )?` +
        '(?:(?<!(?:not|to|must|you|can|should) )count(?:er)?\\b|number of (?:(?:outstanding|active|live|held|current) )?(?:references|owners|users|holders)(?: (?:held|outstanding))?)' +
        "(?:'s value| value| number)?(?: (?:for|of|in|on|to|held on|held by|stored in|embedded in|associated with) (?:OBJ|CTR|it)\\b| CTR\\b)?",
      'COUNT',
    ],
    [
      "\\b(?:the )?(?:current )?value (?:of|in|stored in) (?:COUNT|CTR)\\b|\\b(?:CTR's|its) (?:current )?value",
      'COUNT',
    ],
    [
      '\\b(?:(?:this|the) (?:function|routine|helper|call(?! to| is deferred))|this (?:operation|method|variant|version|form)(?: of FN)?)\\b(?! (?:that|which|to))',
      'SELF',
    ],
    [
      `\\b${DETERMINER}${GIVEN}(?:(?:CB|release|cleanup|clean-up|free|destroy|destructor) (?:function|routine|callback|handler|hook|method)|callback(?: function)?|(?<!OBJ )destructor|finalizer|deleter|CB)\\b(?: CB\\b)?`,
      'CB',
    ],
    [
      `\\b(?:the |a )?${GIVEN}(?:(?:lock|mutex|spinlock) )?LOCK\\b(?: (?:lock|mutex|spinlock)\\b)?`,
      'LOCK',
    ],
    [
      `\\b(?:the ${GIVEN}(?:amount|value|number) AMT|(?:the|a) (?:given|specified) (?:amount|value|number)|a value(?! of))\\b`,
      'AMT',
    ],
    [
      '\\b(is|was|remains|be)( still)? (?:nonzero|positive|(?:greater than|above|more than) 0)',
      '$1$2 not 0',
    ],
    ['\\b(?:equals|is equal to)\\b', 'is'],
    ['\\ba SELF\\b', 'FN'],
    [
      '\\b(?:the )?(?:1 ?(?:->|→|to|-to-) ?0 transition|transition (?:from 1 )?to 0)',
      'the last put',
    ],
    ['\\b(?:each|every) (?:new )?OBJ(?= (?:begins|starts))', 'OBJ'],
    ['\\b(?:with|while) it (?:is )?(?:still )?(held|locked)\\b', 'with LOCK $1'],
    ['\\b(?:opposite|inverse|reverse) of FN\\b(?=$|[,;])', 'counterpart of FN'],
    ['^unlike FN, (?=(?:this|it|SELF) (?:may|can) (?:be (?:called|used)|fail))', ''],
    ['^\\(not nullable\\)$', 'must not be null'],
    ['\\bby means of\\b', 'via'],
    [
      '\\bwhoever (?:created|creates|allocated|initialized|called) (?:it|OBJ|SELF)\\b',
      'the creator',
    ],
    [',( (?:via|through|using|by calling) CB),', '$1'],
    [' \\(?,? ?(?:which was |that was )?(?:passed|given|supplied) to FN\\)?$', ''],
    ['^COUNT(?= (?:1 more|another|a new) )', 'register'],
    ['\\ba 0 COUNT\\b', 'COUNT of 0'],
    ['\\ba single\\b', '1'],
    // These say how the plain thing is done.
    [
      ",? (?:(?:in|as|with|using) (?:1|an?) (?:atomic |indivisible )?(?:operation|step|instruction|go)|synchronously|(?:in|on|from) the (?:caller's|calling|same) (?:context|thread)|of course|in turn|for good)\\b(?= *(?:$|[,;)]|and|if|when|before))",
      '',
    ],
    [
      '\\b(?<!the |on |for |with |pair |balance |match )(?:(?:each|every|a) call(?: to SELF)?|calling (?:SELF|this))(?= (?:\\w+s|will)\\b)(?! (?:needs|requires|is)\\b)',
      'SELF',
    ],
    [
      '\\bonly (?=(?:be |ever )?(?:succeed|happen|increment|decrement|increase|take|acquire|call(?:s|ed)|invoke|run|free|destroy|done|performed)\\w* (?:[^,;]* )?(?:if|when|once|on the last)\\b)',
      '',
    ],
  ] as const
).map(([pattern, to]) => [new RegExp(pattern, 'g'), to]);
