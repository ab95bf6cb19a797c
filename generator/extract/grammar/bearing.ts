// Tells whether a sentence that was not read plainly speaks of the effect. Such a one stops the run,
// where any other is a warning.
import type { Signature } from './harmless.js';

export type Place = 'summary' | 'description' | 'return' | 'callback' | 'parameter';

const COUNT_VERB =
  '(?:(?:in|de)crement|(?:in|de)creas|subtract|bump|doubl|halv|multipl)(?:e|es|s|ed|ing|y|ies)?\\b';
const QUALIFIED =
  /\b(?:not|never|no|nothing|without|neither|nor|if|unless|when|whenever|only|except|until|while|twice|instead|but|also)\b/;
const LIMIT =
  /\b(?:above|below|exceeds?|at most|at least|cap(?:s|ped)?|clamp\w*|limit\w*|stays?|stops?)\b/;
const ADVICE =
  /\b(?:callers?|you|should|must|may not|recommended|intended|useful|provides|assumed|similar|counterpart|like|bug|error|illegal|undefined|safe|used)\b|^(?:only |never |do not )?(?:use|call (?:this|it|SELF))\b/;
const HOLDING =
  /\b(?:hold(?:s|ing)?|held|(?:un)?lock(?:s|ed|ing))\b.*\b(?:lock|mutex|spinlock|LOCK)\b|\b(?:lock|mutex|spinlock|LOCK)\b.*\b(?:held|(?:un)?locked)\b/;
const OPTIONAL =
  /\b(?:may|can) (?:also )?(?:be|pass) null\b|\bis optional\b|^optional\b|\bif (?:\w+ is )?null\b/;
const OPENING =
  '(?:^|^(?:if|when|unless|note|however|but)\\b[^,]*, |^note that )(?:(?:SELF|it|this) )?(?:(?:will|may|might|can|does|do|not|never|only|also|then|always|sometimes|\\w+ly) )*';
const STATES_EFFECT = new RegExp(
  [
    '\\b(?:do(?:es)? nothing|nothing (?:happens|is (?:done|called))|no effect|no-?op|unchanged|left (?:alone|as is|untouched)|(?:is|are) (?:skipped|ignored)|wraps?)\\b',
    '^(?:the (?:call|release\\w*|decrement|increment)|it|this|CB|SELF)\\b.*\\b(?:deferred|delayed|asynchronous\\w*|workqueue)\\b',
    '\\b(?:not|never|without) (?:\\w+ )?(?:saturat|warn)|saturates? at (?!0x)\\d',
    `${OPENING}(?:${COUNT_VERB}|(?:set|reset|clear|add|raise|lower|reduce|change)s? .*(?:COUNT|CTR)|(?:take|drop|acquire|release)s? .*references?\\b|returns?\\b(?! value)|(?:call|invoke|run)s? CB|(?:take|hold|lock|unlock|release)s? LOCK)`,
    '\\b(?:is|are|be|gets?) (?:\\w+ ){0,2}(?:in|de)(?:crement|creas)ed\\b',
    '\\bCB (?:is|will|may|must|should|shall|can(?:not)?|need|does|never) (?:\\w+ ){0,2}(?:called|invoked|run|unlock|release)',
    '\\bLOCK (?:is|will be) (?:\\w+ )?(?:held|taken|released|unlocked|dropped)',
  ].join('|'),
);

export function speaksOfEffect(text: string, place: Place, signature: Signature): boolean {
  if (place === 'parameter' || place === 'callback') {
    if (new RegExp(`\\b(?:not|never) (?:\\w+ )?(?:${COUNT_VERB}|called)`).test(text)) return true;
    return (
      place === 'callback' &&
      (OPTIONAL.test(text) || /\b(?:called|runs?|invoked) (?:on|if|when|for)\b/.test(text))
    );
  }
  if (STATES_EFFECT.test(text) || (signature.hasLock && HOLDING.test(text))) return true;
  if (signature.hasCallback && OPTIONAL.test(text)) return true;
  if (place === 'return' && /^(?:true|false|nonzero|-?\d|otherwise\b)/.test(text)) return true;
  if (place === 'summary') return QUALIFIED.test(text);
  if (ADVICE.test(text) || /\b(?:saturat|warn)/.test(text)) return false;
  return (
    new RegExp(`\\b${COUNT_VERB}`).test(text) ||
    ((QUALIFIED.test(text) || LIMIT.test(text)) && /\b(?:COUNT|counts)\b/.test(text)) ||
    /^(?:only|except|unless|but)\b|^(?:this|that|it|SELF) (?:\w+ )?(?:only|not|never|fails)\b(?! (?:sleep|block|fail))/.test(
      text,
    )
  );
}
