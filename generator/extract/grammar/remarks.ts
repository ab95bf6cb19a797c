// Recognises the clauses that have no bearing on the effect. One must be of a known kind, and must
// also be free of all that could change what a call does.
import { isHarmless, type Signature } from './harmless.js';
import { isOrdinary } from './lexicon.js';
import { REMARK_OPENINGS } from './remark-openings.js';

/** To permit a call in one of these states is to say what the call does there. */
const DEAD =
  /\b(?:0|null|dead|dying|freed|released|destroyed|uninitialized|again|repeatedly|more than once|multiple times|any (?:OBJ|value|COUNT|state|number)|without (?:holding |owning )?a reference|no (?:owners?|users?|holders?)|regardless|whether or not|after the last)\b/;
const USAGE =
  /\b(?:callers?|you|your|FN|thread|threads|context|handlers?|debug\w*|diagnostics?|assertions?|tests|logging|decisions|contents|access(?:ed|es|ible)?|touch(?:ed)?|dereferenced?|meaningful|guaranteed?|guarantees|afterwards?|valid|safe|safely|pointers?)\b/;
/** What no remark without a known opening may say. */
const LOADED =
  /\b(?:COUNT|CB|LOCK|0|1|fail\w*|succe\w*|return(?! value)\w*|true|false|also|too|again|first|always|every|each|all|another (?:reference|get)|last|instead|but|later|different|way|once)\b|^(?:SELF|it|this) (?!is|may|can)|^(?:\w+s|take|hold) (?:the|a|an|it|OBJ|CTR)\b|(?<!not |never |may |might |can |could |cannot )\b(?:is|are|be|gets?) (?:\w+ )?(?:held|taken|freed|released|destroyed|dropped|removed|called|kept|added|created|transferred|deallocated)|(?<!caller |you |already |still |not )\b(?:keeps?|holds?|has|have|gets?|owns?|receives?) (?:\w+ ){0,2}references?/;
const FRAGMENT =
  /^(?:is|are|was|has|have|been|to|of|if|when|unless|only|except|for|on|in|with|from|by|after|before|until|once|while)\b/;
const PARTICULAR =
  /\b(?:SELF|COUNT|CB|LOCK|CTR|it|this|references?|0|1|only|never|not|no|fail\w*|return(?! value)\w*)\b|^(?:\w+s|take|hold) (?:the|a|an)\b|\b(?:is|are) (?:held|taken|freed|released)/;
const CONCURRENCY =
  /\b(?:lock(?:s|ing|less)?|rcu|lookups?|concurrent(?:ly)?|threads|synchronization|races?)\b/;

/** Talk of locking in general: every word is known, and none names what the function acts on. */
function isAboutLocking(clause: string, followsRemark: boolean): boolean {
  const isOnTopic =
    CONCURRENCY.test(clause) || (followsRemark && /^which (?:can|are) /.test(clause));
  const words = clause.match(/[a-z][a-z']*/g) ?? [];
  return isOnTopic && !PARTICULAR.test(clause) && words.length > 3 && words.every(isOrdinary);
}

/** Talk of the caller, a thread or another function, in known words but for a noun or two. */
function isAboutUsage(clause: string): boolean {
  const words = [...clause.matchAll(/(\b(?:the|an?|its|your|other) )?\b([a-z][a-z']*)/g)];
  const unknown = words.filter(([, , word]) => !isOrdinary(word!));
  const certain = clause.replace(
    /(?:not|never|may|might|can|could|cannot) (?:\w+ ){0,2}(?:freed|released|destroyed)(?: (?:until|while|before|as long as) .*)?/,
    '',
  );
  return (
    USAGE.test(clause) &&
    ![LOADED, DEAD, FRAGMENT].some((pattern) => pattern.test(certain)) &&
    clause.split(' ').length > 3 &&
    unknown.length <= 2 &&
    unknown.every(([, article]) => article)
  );
}

function topicByOpening(clause: string, signature: Signature): string | undefined {
  const topic = REMARK_OPENINGS.find(([, opening]) => opening.test(clause))?.[0];
  const permits =
    (topic === 'permission' || topic === 'purpose') &&
    !(signature.tries && !/null|uninit/.test(clause));
  if (!topic || (permits && DEAD.test(clause.replace(/OBJ (?:may|might) be .*/, ''))))
    return undefined;
  const rest =
    topic === 'callback' ? clause.replace(/^(?:CB|which|\w+ly) (?:(?:\w+ )??\w+s\b)?/, '') : clause;
  return isHarmless(rest, signature) ? topic : undefined;
}

/** The topic of a clause that has no bearing on the effect. */
export function remarkTopic(
  clause: string,
  signature: Signature,
  followsRemark: boolean,
): string | undefined {
  const topic =
    topicByOpening(clause, signature) ??
    topicByOpening(
      clause.replace(/^which (?=may|might|can|could|is|must|should)/, 'it '),
      signature,
    );
  if (topic || REMARK_OPENINGS.some(([, opening]) => opening.test(clause))) return topic;
  if (isAboutUsage(clause) && isHarmless(clause, signature)) return 'usage';
  const joined = clause.replace(/, and |^which /g, ' ');
  return isAboutLocking(clause, followsRemark) && isHarmless(joined, signature)
    ? 'locking'
    : undefined;
}
