// The phrases that are more than one action: those with a condition or another function in them.
import { AT_ZERO, type Action, type Part } from './claims.js';
import { conditions, phrasedConditions } from './condition-parts.js';
import { matchAt, type Matcher } from './cover.js';

const LIKE =
  /(?:(?:is|works|behaves|acts) )?(?:just )?(?:like|(?:the )?same as|similar to|analogous to|equivalent to|identical to|as|an? (?:variant|version) of) FN(?: above| below)?(?:,? except(?: that)?)?/y;
const WHETHER =
  /(?:(?:returns )?(?:a )?(?:bool(?:ean)?|value|flag) (?=indicating))?(?:(?:returns?|returning|reports?|reporting|tells?|indicates?|indicating|says?|the (?:result|return value) (?:says|tells|indicates)) (?:you |the caller )?)?whether(?: or not)? /y;
const NOT_FROM_ZERO =
  /(?:refus(?:es?|ing) to|never|(?:does|do|will) not|not) (?:increment|increase|raise|bump|revive|resurrect)s? (?:COUNT (?:of|from|that (?:is|has (?:already )?(?:reached|dropped to|hit))) 0|from 0|a (?:dead|dying) OBJ)\b|(?:never|not) from 0\b|COUNT that (?:is|has (?:already )?(?:reached|dropped to|hit)) 0 (?:(?:is never|cannot be|is not|will not be) (?:incremented|increased|raised|revived)(?: again)?|(?:stays|remains) (?:at 0|0|there))/y;
const DEFINES = / (?:once|when|if|as long as|while|(?:means|indicates)(?: that)?) /y;
const MAYBE = /(?:possibly|maybe|potentially|perhaps|may) /y;

export function* compoundParts(
  text: string,
  at: number,
  opensSentence: boolean,
  actions: Matcher<Action[]>,
): Iterable<[Part, number]> {
  // "An object is dead once its count is 0" only explains a word.
  for (const [first, middle] of opensSentence ? phrasedConditions(text, at) : []) {
    const link = matchAt(DEFINES, text, middle)?.[0];
    for (const [second, end] of link ? phrasedConditions(text, middle + link.length) : []) {
      const [dead, zero] = first.case === 'dead' ? [first, second] : [second, first];
      const agrees = dead.case === 'dead' && /-0$/.test(zero.case) && dead.holds === zero.holds;
      if (agrees && !/\b(?:CB|is \w+ed)\b/.test(text.slice(at, end))) {
        yield [{ is: 'actions', actions: [{ kind: 'remark', topic: 'definition' }] }, end];
      }
    }
  }
  const refusal = matchAt(NOT_FROM_ZERO, text, at)?.[0];
  if (refusal)
    yield [
      { is: 'actions', actions: [{ kind: 'nothing' }], when: { case: 'is-0', holds: true } },
      at + refusal.length,
    ];
  const whether = matchAt(WHETHER, text, at);
  for (const [when, end] of whether ? conditions(text, at + whether[0].length) : []) {
    yield [{ is: 'actions', actions: [{ kind: 'return', value: true }], when }, end];
  }
  const maybe = matchAt(MAYBE, text, at);
  for (const [found, end] of maybe ? actions(text, at + maybe[0].length) : []) {
    if (/^(?:free|call)$/.test(found[0]!.kind))
      yield [{ is: 'actions', actions: found, when: AT_ZERO }, end];
  }
  const like = matchAt(LIKE, text, at);
  if (like) {
    const index = text.slice(0, at).match(/\bFN\b/g)?.length ?? 0;
    yield [{ is: 'actions', actions: [{ kind: 'like', index }] }, at + like[0].length];
  }
}
