// Covers a rewritten sentence with conditions, actions and remarks.
import { AT_ZERO, type Action, type Condition } from './claims.js';
import { CONDITIONS, IF, IN_THAT_CASE, MEANS, OTHERWISE } from './conditions.js';
import { COUNT_PHRASES } from './count-phrases.js';
import { covers, matchAt, matcherOf, type Piece } from './cover.js';
import { actionInAnyOrder, conditionInAnyOrder } from './free-order.js';
import { isHarmless, type Signature } from './harmless.js';
import { RELEASE_PHRASES, VALUE } from './release-phrases.js';
import { remarkTopic } from './remarks.js';

export type Part =
  | { is: 'actions'; actions: Action[]; when?: Condition }
  | { is: 'condition' | 'restatement'; condition: Condition; isDenied?: boolean }
  | { is: 'otherwise' | 'in-that-case' };

const LINK =
  /^(?:[,;:() ]|- )*(?:(?:and|or|then|but|so(?: that)?|such that|because|since|as(?! long| soon)|thus|therefore|hence|finally|first|i\.e\.|that is|in other words|namely|meaning(?: that)?|which means(?: that)?|note(?: that)?|beware|furthermore|however|thereby|by(?= \w+ing))[,:]? )*/;
const LEAD =
  /^(?:(?:on|upon) (?:return|completion|exit),? |(?:after|when|once) (?:SELF|this|it) (?:returns|completes|has returned),? |(?:after|following) (?:SELF|this|init(?:ialization)?|calling (?:SELF|this)),? |once initialized,? |afterwards?,? |initially,? |from then on,? )?/;
const SUBJECT =
  /^(?:(?:SELF|it|this|function) (?!is\b))?(?:(?:will|just|then|first|safely|also(?= (?:call|invoke|run|free|destroy|return))) )*/;

/** The longest first, since a phrase may itself start with one of these words. */
function joints(rest: string): string[] {
  const link = LINK.exec(rest)![0];
  const lead = link + LEAD.exec(rest.slice(link.length))![0];
  const subject = lead + SUBJECT.exec(rest.slice(lead.length))![0];
  return [...new Set([subject, lead, link, /^[,;( ]*/.exec(rest)![0], ''])];
}

const phrasedConditions = matcherOf(CONDITIONS);
const actions = matcherOf([...RELEASE_PHRASES, ...COUNT_PHRASES]);
const openers = matcherOf<Part>([
  [OTHERWISE, () => ({ is: 'otherwise' })],
  [IN_THAT_CASE, () => ({ is: 'in-that-case' })],
  [
    '(?:if|when|as) (?:necessary|needed|required|appropriate)',
    () => ({ is: 'condition', condition: { case: 'last', holds: true } }),
  ],
  [
    `(?:if|when) (?:(?:SELF|it|this) returns ${VALUE}|${VALUE} is returned)|(?:on|after) an? ${VALUE} (?:return|result)`,
    () => ({ is: 'condition', condition: { case: 'other', holds: true } }),
  ],
]);

const LIKE =
  /(?:(?:is|works|behaves|acts) )?(?:just )?(?:like|(?:the )?same as|similar to|analogous to|equivalent to|identical to|as|an? (?:variant|version) of) FN(?: above| below)?(?:,? except(?: that)?)?/y;
const WHETHER =
  /(?:(?:returns?|returning|reports?|reporting|tells?|indicates?|indicating|says?|the (?:result|return value) (?:says|tells|indicates)) (?:you |the caller )?)?whether(?: or not)? /y;
const NOT_FROM_ZERO =
  /(?:refus(?:es?|ing) to|never|(?:does|do|will) not|not) (?:increment|increase|raise|bump|revive|resurrect)s? (?:COUNT (?:of|from|that (?:is|has (?:already )?(?:reached|dropped to|hit))) 0|from 0|a (?:dead|dying) OBJ)\b/y;
const MAYBE = /(?:possibly|maybe|potentially|perhaps|may) /y;
const [OPENS_CONDITION, OPENS_MEANING] = [IF, MEANS].map((source) => new RegExp(source, 'y'));
const CIRCUMSTANCE =
  /^(?:provided|if|when|once|after|before|while|as long as|unless|to|for|in|with)\b/;
const RESTATES =
  /^(?: and | ?\(|,? \(?(?:i\.e\.|that is|meaning(?: that)?|in other words),? |,? because )$/;
const BOUNDARY = /[,;:()]| - | (?:and|but|so|because|since|as|which|or|otherwise|such that)\b|$/g;

/** Where a clause with free word order may end. */
const CLAUSE_END =
  /[,;:()]| - | (?:and|but|so|because|since|which|or|otherwise|only if|only when|if|unless|when|whenever|once|as soon|as long|provided|except|while|under|holding|with LOCK|before|after|on (?:the last|success|failure|0)|for the last)\b|$/g;
/** A subject that is itself the occasion: "dropping the last reference calls ...". */
const OCCASION =
  /(?:(?:dropping|releasing|putting) the last (?:reference|one)|the last (?:put|release|unref|decrement|call)|(?:reaching|hitting) 0|COUNT of 0)(?= (?:\w+s|will)\b)/y;

/** `read` is given each clause that starts at `at`, the shortest first. */
function* inAnyOrder<T>(
  text: string,
  at: number,
  ends: RegExp,
  read: (clause: string) => T | undefined,
): Iterable<[T, number]> {
  for (const { index } of text.slice(at).matchAll(ends)) {
    const meaning = index > 0 ? read(text.slice(at, at + index).trimEnd()) : undefined;
    if (meaning) yield [meaning, at + index];
  }
}

function* conditions(text: string, at: number): Iterable<[Condition, number]> {
  yield* phrasedConditions(text, at);
  yield* inAnyOrder(text, at, CLAUSE_END, conditionInAnyOrder);
}

function* restatements(text: string, at: number): Iterable<[Part, number]> {
  for (const [condition, end] of phrasedConditions(text, at))
    yield [{ is: 'restatement', condition }, end];
}

function* statements(
  text: string,
  at: number,
  joint: string,
  last?: Part,
): Iterable<[Part, number]> {
  const followsValue = /(?:\btrue|false|nonzero|\d|-e\w+|result|value|return)$/.test(
    text.slice(0, at),
  );
  const opening =
    matchAt(OPENS_CONDITION!, text, at) ??
    (followsValue ? matchAt(OPENS_MEANING!, text, at) : null);
  for (const [{ case: kind, holds }, end] of opening
    ? conditions(text, at + opening[0].length)
    : []) {
    // "With" and "for" open a condition only as in "for the last reference".
    if (/\b(?:with|for|at) $/.test(opening![0]) && !/^(?:last|is-0|success)$/.test(kind)) continue;
    yield [
      {
        is: 'condition',
        condition: { case: kind, holds: holds === !opening![1] },
        isDenied: Boolean(opening![1]),
      },
      end,
    ];
  }
  yield* openers(text, at);
  const occasion = matchAt(OCCASION, text, at)?.[0];
  if (occasion) {
    const kind = occasion.startsWith('COUNT') ? 'is-0' : 'last';
    yield [{ is: 'condition', condition: { case: kind, holds: true } }, at + occasion.length];
  }
  if (last?.is === 'condition' && RESTATES.test(joint)) yield* restatements(text, at);
  for (const [found, end] of actions(text, at)) yield [{ is: 'actions', actions: found }, end];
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

function* remarks(
  text: string,
  at: number,
  follows: 'remark' | 'effect' | undefined,
  signature: Signature,
): Iterable<[Part, number]> {
  for (const { index } of text.slice(at).matchAll(BOUNDARY)) {
    const clause = text.slice(at, at + index).trimEnd();
    // A condition here could be meant for the effect.
    if (
      follows === 'effect' &&
      /\b(?:if|unless|provided)\b/.test(clause) &&
      !/^(?:the caller|you)\b/.test(clause)
    )
      return;
    const topic = remarkTopic(clause, signature, follows === 'remark');
    if (topic) yield [{ is: 'actions', actions: [{ kind: 'remark', topic }] }, at + index];
    else if (CIRCUMSTANCE.test(clause) && !clause.includes(',') && isHarmless(clause, signature)) {
      yield [{ is: 'condition', condition: { case: 'other', holds: true } }, at + index];
    }
  }
}

/** The readings of a sentence, those with phrases before those with remarks. */
export function parse(text: string, signature: Signature): Iterable<Piece<Part>[]> {
  return covers<Part>(text, joints, function* (at, joint, last) {
    yield* statements(text, at, joint, last);
    // A remark is a clause of its own, and no tail that could qualify the phrase before it.
    if (last?.is === 'actions' && joint.trim() === '') return;
    const isRemark = last?.is === 'actions' && last.actions[0]!.kind === 'remark';
    const follows = isRemark
      ? 'remark'
      : last?.is === 'actions' && !joint.includes(';')
        ? 'effect'
        : undefined;
    yield* remarks(text, at, follows, signature);
    for (const [action, end] of inAnyOrder(text, at, CLAUSE_END, actionInAnyOrder)) {
      yield [{ is: 'actions', actions: [action] }, end];
    }
    // In "if it is 0, the object is dying", the second clause is no action.
    if (last?.is === 'condition') yield* restatements(text, at);
  });
}
