// What a remark may not have in it, however it opens.
import { ALARMING } from './lexicon.js';

/** What the function has, since advice about those things may contradict its contract. */
export interface Signature {
  hasCallback: boolean;
  hasLock: boolean;
  /** It seems to start the count, so talk of who holds references may be about the first value. */
  initializes: boolean;
  /** It seems to be a get that can fail, which is meant for objects that may be dead. */
  tries: boolean;
  /** What its return type can hold. */
  returns?: 'object' | 'count';
}

/** Harmless turns of phrase that have an alarming word in them. */
const IDIOMS =
  /\b(?:ignore[ds]?|discard(?:ed)?) (?:the|its) (?:result|return value)|(?:result|return value) \w+ not be ignored|\bfull (?:memory )?(?:barrier|ordering|fence)|\beventually (?=be|call|drop|release|put)|\bextra (?=lock|synchr|reference)|\b1 at a time|(?:not|never) be negative|\bmore than once\b(?=.* (?:is|bug))|\bstatic analysis|\bcalls FN\b|\b(?:owns|holds) (?:this|that) reference$|\bleft(?= to the caller)|\bat least 1(?= reference)|\b(?:must|should) (?:not be|be not|be) (?:0|at least 1)\b|\bCB (?:can|may|does)(?: not)?(?: run there| sleep)?$|whose COUNT (?:has reached|is(?: already)?|has dropped to) 0|(?:if|when|while) COUNT (?:is|has reached)(?: already)? 0|, where (?=OBJ may|a |the caller)/g;
/** These start a new assertion, which must be accounted for by itself. */
const NEW_ASSERTION =
  /[;:]| - |\b(?:because|since|so|but|otherwise|which|however|though|although|whereas|yet it|or else|then it|thereby \w+ing|where)\b|(?<!such|long|soon|well|same|acts|treated|passed|used|\)|null|kfree|in) as (?!long|soon|well)|, \w+ing\b|\bonce for\b|\band (?:it|SELF|this|they|the \w+|\w+ OBJ|OBJ|COUNT|CB|LOCK|CTR) (?:is|are|will|has|does|\w+s)\b|, (?:and|or) (?!\w+(?: \w+)?$|must|should|not|never|FN)/;
const CHANGES_COUNT =
  /\b(?:(?:in|de)cre(?:ment|as)|subtract|bump|multipl[yi]|divid|adjust)\w*|\b(?:sets?|adds?|starts?|left|leaves?|stays?|remains?|goes|counts?|counted)\b.*\b(?:COUNT|0|1|AMT)\b|\bCOUNT (?:to (?!be not 0)|is (?!not 0|0|valid|initialized)|will|starts|stays|goes|has)|\b(?:first|initial|own) (?:reference|FN|get)|\bno references?\b|\b(?:not|never) (?:be )?counted|\b(?:takes|drops|adds|releases|acquires|consumes|steals|frees|returns(?! 0| 1| true| false|$)|fails|sets|calls (?!to|must|should))\b(?<!(?:caller|thread|that|who) \w+)/;
const DENIAL = /\b(?:not|never|cannot|neither|nor|non-?null|bug|error|undefined|illegal)\b/;

/** Whether nothing in `clause` could change what a call does. */
export function isHarmless(
  clause: string,
  { hasCallback, hasLock, initializes }: Signature,
): boolean {
  const text = clause.replace(IDIOMS, '');
  if (ALARMING.test(text) || NEW_ASSERTION.test(text) || CHANGES_COUNT.test(text)) return false;
  if (/\bnull\b/.test(text) && !DENIAL.test(text)) return false;
  if (/\bAMT\b/.test(text) && !/^AMT must\b/.test(text)) return false;
  if (
    /\b(?:treat|interpret|regard)\w*\b(?!.* (?:hint|snapshot|advisory|invalid|gone|stale))/.test(
      text,
    )
  )
    return false;
  const isAboutCaller =
    /\b(?:not|never) (?:already )?(?:hold|be holding|be held|be called with)\b/.test(text);
  if (
    hasLock &&
    /LOCK|\b(?:un)?lock|\bmutex|\bspinlock/.test(text) &&
    (!isAboutCaller || /CB/.test(text))
  )
    return false;
  const mayCountOwners = /\b(?:references?|owners?|ownership|holders?|users?|FN)\b/.test(text);
  const isAboutLater =
    /\b(?:releas|drop|put|free|dispos|destroy|undo|give up|before any|before (?:the first )?FN|further|additional|pair|counterpart|see\b|leak)/.test(
      text,
    );
  if (initializes && mayCountOwners && !isAboutLater) return false;
  if (!hasCallback) return true;
  const freesItself =
    /^(?:free|destroy|clean)\w* .*\bcaller|\b(?:caller|you)\b(?!.*\b(?:not|never)\b).*\b(?:free|destroy)/.test(
      text,
    );
  return (
    !freesItself &&
    !/\b(?:call|invoke|run)\w* CB|.CB (?:is|runs|will|has)|CB.* (?:called|invoked|run)\b/.test(text)
  );
}
