// Covers a rewritten sentence with conditions, actions and remarks.
import type { Part } from './claims.js';
import { compoundParts } from './compound-parts.js';
import { conditionParts, inAnyOrder, restatements } from './condition-parts.js';
import { COUNT_PHRASES } from './count-phrases.js';
import { covers, matcherOf, type Piece } from './cover.js';
import { actionInAnyOrder } from './free-order.js';
import { isHarmless, type Signature } from './harmless.js';
import { RELEASE_PHRASES } from './release-phrases.js';
import { remarkTopic } from './remarks.js';
import { RETURNED_PHRASES } from './returned-phrases.js';

const LINK =
  /^(?:[,;:() ]|- )*(?:(?:and|or|then|but|so(?: that)?|such that|because|since|as(?! long| soon)|thus|therefore|hence|finally|first|i\.e\.|that is|in other words|namely|(?:that|which)(?= (?:the caller|you) (?:must|should|has to|have to))|meaning(?: that)?|which means(?: that)?|note(?: that)?|beware|furthermore|however|thereby|by(?= \w+ing))[,:]? )*/;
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

const actions = matcherOf([...RELEASE_PHRASES, ...COUNT_PHRASES]);
const returned = {
  object: matcherOf(RETURNED_PHRASES.object),
  count: matcherOf(RETURNED_PHRASES.count),
};
const CIRCUMSTANCE =
  /^(?:provided|if|when|once|after|before|while|as long as|unless|to|for|in|with)\b/;
const RESTATES =
  /^(?: and | ?\(|,? \(?(?:i\.e\.|that is|meaning(?: that)?|in other words),? |,? because )$/;
const BOUNDARY = /[,;:()]| - | (?:and|but|so|because|since|as|which|or|otherwise|such that)\b|$/g;

function* statements(
  text: string,
  at: number,
  joint: string,
  last?: Part,
): Iterable<[Part, number]> {
  yield* conditionParts(text, at);
  if (last?.is === 'condition' && RESTATES.test(joint)) yield* restatements(text, at);
  // Two actions need a word between them, unless one only adds to the other.
  const abuts = last?.is === 'actions' && last.actions[0]!.kind !== 'try' && joint.trim() === '';
  for (const [found, end] of actions(text, at)) {
    // In "if it is the last reference afterwards", the time belongs to the condition.
    const timesCondition =
      last?.is === 'condition' &&
      joint.trim() === '' &&
      /^(?:after|on return|initially)/.test(text.slice(at));
    if (timesCondition && /^(?:last|[iw]a?s-1)$/.test(last.condition.case)) continue;
    if (!abuts || /^(?:lock|remark|nothing|no-call|no-lock|gist|try)$/.test(found[0]!.kind))
      yield [{ is: 'actions', actions: found }, end];
  }
  yield* compoundParts(text, at, at === joint.length, actions);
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
    if (topic)
      yield [{ is: 'actions', actions: [{ kind: 'remark', topic, text: clause }] }, at + index];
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
    for (const [found, end] of signature.returns ? returned[signature.returns](text, at) : [])
      yield [{ is: 'actions', actions: found }, end];
    const isRemark = last?.is === 'actions' && last.actions[0]!.kind === 'remark';
    const follows = isRemark
      ? 'remark'
      : last?.is === 'actions' && !joint.includes(';')
        ? 'effect'
        : undefined;
    yield* remarks(text, at, follows, signature);
    for (const [action, end] of inAnyOrder(text, at, actionInAnyOrder)) {
      yield [{ is: 'actions', actions: [action] }, end];
    }
    // In "if it is 0, the object is dying", the second clause is no action.
    if (last?.is === 'condition') yield* restatements(text, at);
  });
}
