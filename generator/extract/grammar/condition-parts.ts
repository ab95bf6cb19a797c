// Finds the conditions that start at a place in a sentence.
import type { Condition, Part } from './claims.js';
import { CONDITIONS, IF, IN_THAT_CASE, MEANS, OTHERWISE } from './conditions.js';
import { matchAt, matcherOf } from './cover.js';
import { conditionInAnyOrder } from './free-order.js';
import { VALUE } from './release-phrases.js';

export const phrasedConditions = matcherOf(CONDITIONS);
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

const [OPENS_CONDITION, OPENS_MEANING] = [IF, MEANS].map((source) => new RegExp(source, 'y'));
/** Where a clause with free word order may end. */
const CLAUSE_END =
  /[,;:()]| - | (?:and|but|so|because|since|which|or|otherwise|that (?:the caller|you)|only if|only when|if|unless|when|whenever|once|as soon|as long|provided|except|while|under|holding|with LOCK|before|after|on (?:the last|success|failure|0)|for the last)\b|$/g;
/** A subject that is itself the occasion: "dropping the last reference calls ...". */
const OCCASION =
  /(?:(?:dropping|releasing|putting) the last (?:reference|one)|the last (?:put|release|unref|decrement|call|reference|FN)|(?:reaching|hitting) 0|COUNT of 0)(?= (?:\w+s|will)\b)/y;

/** `read` is given each clause that starts at `at`, the shortest first. */
export function* inAnyOrder<T>(
  text: string,
  at: number,
  read: (clause: string) => T | undefined,
): Iterable<[T, number]> {
  for (const { index } of text.slice(at).matchAll(CLAUSE_END)) {
    const meaning = index > 0 ? read(text.slice(at, at + index).trimEnd()) : undefined;
    if (meaning) yield [meaning, at + index];
  }
}

export function* conditions(text: string, at: number): Iterable<[Condition, number]> {
  yield* phrasedConditions(text, at);
  yield* inAnyOrder(text, at, conditionInAnyOrder);
}

export function* restatements(text: string, at: number): Iterable<[Part, number]> {
  for (const [condition, end] of phrasedConditions(text, at))
    yield [{ is: 'restatement', condition }, end];
}

export function* conditionParts(text: string, at: number): Iterable<[Part, number]> {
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
    const isEarlier = /\b(?:already|had (?:been|reached|dropped|hit))\b/.test(text.slice(at, end));
    yield [
      {
        is: 'condition',
        condition: { case: kind, holds: holds === !opening![1], ...(isEarlier && { isEarlier }) },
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
}
