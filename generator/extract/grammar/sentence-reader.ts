import type { DocSymbol } from '../../spec/symbol.js';
import { speaksOfEffect, type Place } from './bearing.js';
import type { Claim, Condition } from './claims.js';
import { ALARMING, isOrdinary, RELATIVE } from './lexicon.js';
import { sentencesFor } from './parameters.js';
import { parse } from './parse.js';
import type { Signature } from './harmless.js';
import { scope } from './scope.js';
import { Terms } from './terms.js';
import { isVoid, paramsFor, returnable, type ParamRole } from './vocabulary.js';

export interface SentenceReading {
  /** Absent if the phrases do not cover the sentence. */
  claims?: Claim[];
  /** What it says that is no claim, in the grammar's terms. */
  remarks?: string[];
  /** The other functions that it names, in order. */
  functions: string[];
  /** It is not covered, and plainly speaks of the effect. */
  stops?: boolean;
}

/** Longer sentences are never parsed, which keeps the search quick. */
const LONGEST = 400;
const ORDER = ['decrement', 'call', 'unlock'];

/** A put decrements, then calls, then unlocks. A sentence that has these otherwise means something else. */
function isInOrder(claims: Claim[]): boolean {
  const kinds = claims.map(({ action }) => (action.kind === 'free' ? 'call' : action.kind));
  const ranks = kinds.map((kind) => ORDER.indexOf(kind)).filter((rank) => rank >= 0);
  const follows = (later: string, earlier: string): boolean =>
    kinds.indexOf(later as never) > kinds.indexOf(earlier as never);
  const countsFirst = claims[0]?.action.kind === 'give' && claims[0].action.value === 'new-count';
  return (
    !(countsFirst && claims.some(isStep)) &&
    ranks.every((rank, at) => rank >= (ranks[at - 1] ?? 0)) &&
    !(kinds.includes('call') && follows('take-lock', 'call')) &&
    (!kinds.includes('unlock') || kinds.includes('call'))
  );
}

const isStep = ({ action }: Claim): boolean => /^(?:in|de)crement$/.test(action.kind);

/** Two phrases for a step restate one another, unless a word puts one after the other. */
function stepsTwice(text: string, claims: Claim[], followsStep: boolean): boolean {
  const steps = claims.filter(isStep).length;
  if (
    steps > 0 &&
    followsStep &&
    /^(?:and )?(?:it |SELF )?(?:then|finally|afterwards)\b/.test(text)
  )
    return true;
  return steps > 1 && /\bthen\b|\band \w+ (?:another|1 more|a further)\b/.test(text);
}

function remarksOf(text: string, claims: Claim[]): string[] {
  if (claims.every(({ action }) => action.kind === 'remark')) return [text];
  return claims.flatMap(({ action }) => (action.kind === 'remark' && action.text) || []);
}

const QUALIFIES =
  /\d|[,;]|\b(?:not?|never|if|unless|when|while|only|all|every|each|and|but|without|before|after|until|later|again|always|instead|temporary|private|CB|AMT|references)\b/;

/** A short summary, such as "ungrab a socket", may leave the effect to the other sentences. */
function isTitle(text: string): boolean {
  const [, ...words] = text.replace(/ that may be dying$/, '').split(' ');
  const isKnown = (word: string): boolean =>
    /^[A-Z]/.test(word) || (isOrdinary(word) && !RELATIVE.test(word));
  return (
    words.length <= 7 &&
    words.every(isKnown) &&
    !/^(?:in|de)cre/.test(text) &&
    !QUALIFIES.test(text) &&
    !ALARMING.test(text)
  );
}

/** Reads the sentences of one function's entry, which must be given in order. */
export class SentenceReader {
  private readonly terms: Terms;
  private readonly signature: Signature;
  /** What "otherwise" refers to at the start of a sentence. */
  private last: Condition[] | undefined;
  /** The sentence before this one was a step. */
  private followsStep = false;

  constructor(symbol: DocSymbol) {
    this.terms = new Terms(symbol);
    const has = (role: ParamRole): boolean => paramsFor(symbol, role).length > 0;
    const initializes = /\b(?:init|set|prepar|start|ready)/i.test(symbol.summary[0]?.text ?? '');
    const tries =
      !isVoid(symbol) &&
      /\b(?:tr(?:y|ies)|attempts?|unless)\b/i.test(symbol.summary[0]?.text ?? '');
    this.signature = {
      hasCallback: has('callback'),
      hasLock: has('lock'),
      initializes,
      tries,
      returns: returnable(symbol),
    };
  }

  private claimsOf(text: string): Claim[] | undefined {
    if (text.length > LONGEST) return undefined;
    for (const pieces of parse(text, this.signature)) {
      const scoped = scope(pieces, this.last);
      if (!scoped || !isInOrder(scoped.claims)) continue;
      this.last = scoped.last;
      return scoped.claims;
    }
    return undefined;
  }

  /** `role` is that of the parameter which the sentence describes. */
  read(sentence: string, place: Place, role?: ParamRole): SentenceReading {
    const { text, functions } = this.terms.rewrite(sentence.slice(0, 5 * LONGEST));
    const wordings = role && text.length <= LONGEST ? sentencesFor(text, role) : [text];
    if (place === 'return' && this.signature.returns) wordings.unshift(`returns ${text}`);
    for (const wording of wordings) {
      // What the callback does, it does when it is called.
      const claims = this.claimsOf(
        wording.replace(
          /^CB (?:free|destroy|release|clean|tear|dispose)s?(?: up| down| of)? (?:OBJ|it|CTR) (?=when|once|if|on|after)/,
          'call CB ',
        ),
      );
      if (!claims) continue;
      if (stepsTwice(wording, claims, this.followsStep)) return { functions, stops: true };
      this.followsStep = claims.some(isStep);
      return { claims, functions, remarks: remarksOf(text, claims) };
    }
    if (place === 'summary' && isTitle(text)) {
      return {
        claims: [{ action: { kind: 'remark', topic: 'title' }, when: [] }],
        functions,
        remarks: [text],
      };
    }
    return { functions, stops: speaksOfEffect(text, place, this.signature) };
  }
}
