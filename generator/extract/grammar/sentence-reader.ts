import type { DocSymbol } from '../../spec/symbol.js';
import { ANY_FUNCTION, NAMELESS, Pattern } from './pattern.js';
import { phrasesOf, type Fact, type Phrase } from './phrases.js';
import { paramsFor, plain, PRONOUN, Vocabulary } from './vocabulary.js';

/** `unreadable`: the sentence speaks of the effect in a way that the grammar does not know. */
export type SentenceReading = Fact[] | 'remark' | 'unreadable';

export type Part = 'summary' | 'description' | 'return';

/** Longer sentences are never parsed as phrases, which keeps the search quick. */
const LONGEST_PHRASED = 400;

const COUNT_VERB =
  '(?:(?:in|de)crement|(?:in|de)creas|subtract|bump|doubl|halv|multipl)(?:e|es|s|ed|ing|y|ies)?\\b';
const NEGATION = /\b(?:not|never|no|nothing|without|neither|nor)\b/;
const QUALIFIER = /\b(?:if|unless|when|whenever|only|except|until|while|twice|instead|but|also)\b/;
const LIMIT =
  /\b(?:above|below|exceeds?|at most|at least|cap(?:s|ped)?|clamp\w*|limit\w*|stays?|stops?)\b/;
/** Marks a sentence that tells callers what to do, or compares the function with others. */
const ADVICE =
  /\b(?:callers?|you|should|must|may not|recommended|intended|useful|provides|assumed|similar|counterpart|like|bug|error|illegal|undefined|safe|used)\b|^(?:only |never |do not )?(?:use|call (?:this|it))\b/;
const NO_EFFECT =
  /\b(?:do(?:es)? nothing|nothing (?:happens|is (?:done|called))|no effect|no-?op|unchanged|left (?:alone|as is|untouched)|(?:is|are) (?:skipped|ignored)|wraps?)\b/;

const DEFERRED =
  /^(?:the (?:call|callback|release\w*|decrement|increment)|it|this)\b.*\b(?:deferred|delayed|asynchronous\w*|workqueue)\b/;
const HOLDING =
  /\b(?:hold(?:s|ing)?|held|(?:un)?lock(?:s|ed|ing))\b.*\b(?:lock|mutex|spinlock)\b|\b(?:lock|mutex|spinlock)\b.*\b(?:held|(?:un)?locked)\b/;
const OPTIONAL =
  /\b(?:may|can) (?:also )?(?:be|pass) null\b|\bis optional\b|^optional\b|\bif (?:\w+ is )?null\b/;
/** Negations that say nothing of the count. */
const HARMLESS = /\b(?:never|not) (?:sleep|block|fail)s?\b/g;

const phraseLists = new WeakMap<Vocabulary, Phrase[]>();

function phraseAt(index: number, v: Vocabulary): Phrase {
  if (!phraseLists.has(v)) phraseLists.set(v, phrasesOf(v));
  return phraseLists.get(v)![index]!;
}

const PHRASES = phrasesOf(ANY_FUNCTION).map(
  (_, index) => new Pattern((v) => `(?:${phraseAt(index, v)[0]})(?![\\w'-])`, 'y'),
);

const jointWith = (subject: string): RegExp =>
  new RegExp(
    `[,; ]*(?:(?:and|or|then),? )*(?:(?:${subject}) (?!is\\b))?(?:(?:will|simply|just|then|always|tr(?:y|ies) to|attempts? to) )*`,
    'y',
  );
const JOINT = jointWith(PRONOUN);

/** The function is said to do something to the count, the callback or the lock. */
const ACTIVE = new Pattern(({ subject, callback, count, lock }) => {
  const opening = `(?:^|^(?:if|when|unless|note|however|but)\\b[^,]*, |^note that )(?:${subject} )?(?:(?:will|may|might|can|does|do|not|never|only|also|then|always|sometimes|\\w+ly) )*`;
  const verbs =
    `${COUNT_VERB}|(?:set|reset|clear|add|raise|lower|reduce|change)s? .*${count}|` +
    `(?:take|drop|acquire|release)s? .*references?\\b|returns?\\b(?! value)|` +
    `(?:call|invoke|run)s? ${callback}|(?:take|hold|lock|unlock|release)s? ${lock}`;
  return `${opening}(?:${verbs})`;
});
const PASSIVE = new Pattern(
  ({ callback, lock }) =>
    `\\b(?:is|are|be|gets?) (?:\\w+ ){0,2}(?:in|de)(?:crement|creas)ed\\b|` +
    `\\b${callback} (?:is|will|may|must|should|shall|can(?:not)?|need|does|never) (?:\\w+ ){0,2}(?:called|invoked|run|unlock|release)|` +
    `\\b${lock} (?:is|will be) (?:\\w+ )?(?:held|taken|released|unlocked|dropped)`,
);
const ON_ZERO = new Pattern(({ onZero }) => `\\b${onZero}\\b`);
const HAS_COUNT_VERB = new RegExp(`\\b${COUNT_VERB}`);

/** Reads the sentences of one function's entry. */
export class SentenceReader {
  private own: Vocabulary | undefined;

  constructor(private readonly symbol: DocSymbol) {}

  private get vocabulary(): Vocabulary {
    return (this.own ??= new Vocabulary(this.symbol));
  }

  /** The function's own words matter to a text that has a name, or a count that may have an owner. */
  private readonly vocabularyFor = (text: string): Vocabulary => {
    const words = new Set(text.match(/[\w$]+/g));
    const named = [this.symbol, ...(this.symbol.params ?? [])].some(({ name }) =>
      words.has(name.toLowerCase()),
    );
    return named || /(?:count|reference).* (?:for|of|in|on|to|from) /.test(text)
      ? this.vocabulary
      : NAMELESS;
  };

  /** In "the old value of v" the name is only an owner, and an owner needs a count before it. */
  private readonly vocabularyForPhrase = (phrase: string): Vocabulary =>
    this.vocabularyFor(phrase.replace(/(?<!(?:the|current) value) of \w+$/, ' of '));

  /** The facts of `text` if phrases cover all of it. */
  private parse(text: string, from = 0): Fact[] | undefined {
    if (from === text.length) return [];
    const namesItself = text.includes(this.symbol.name.toLowerCase());
    const joint = namesItself ? jointWith(this.vocabulary.subject) : JOINT;
    joint.lastIndex = from;
    const start = from + joint.exec(text)![0].length;
    for (const [index, pattern] of PHRASES.entries()) {
      const match = pattern.exec(text, this.vocabularyForPhrase, start);
      if (!match) continue;
      const [, meaning] = phraseAt(index, this.vocabulary);
      const facts = meaning(...match.slice(1));
      if (facts.includes(undefined)) continue;
      const rest = this.parse(text, start + match[0].length);
      if (rest) return [...(facts as Fact[]), ...rest];
    }
    return undefined;
  }

  /** Whether a sentence that did not parse may still change what the function does. */
  private bearsOnEffect(text: string, part: Part): boolean {
    const has = (pattern: Pattern): boolean => pattern.test(text, () => this.vocabularyFor(text));
    if (NO_EFFECT.test(text) || has(ACTIVE) || has(PASSIVE)) return true;
    if (DEFERRED.test(text) || (paramsFor(this.symbol, 'lock').length > 0 && HOLDING.test(text)))
      return true;
    if (paramsFor(this.symbol, 'callback').length > 0 && OPTIONAL.test(text)) return true;
    if (part === 'return' && /^(?:true|false|nonzero|-?\d|otherwise\b)/.test(text)) return true;
    const qualified = NEGATION.test(text) || QUALIFIER.test(text);
    if (part === 'summary') return qualified;
    if (ADVICE.test(text)) return false;
    return (
      HAS_COUNT_VERB.test(text) ||
      ((qualified || LIMIT.test(text)) && /\b(?:ref)?count(?:er)?s?\b/.test(text)) ||
      /^(?:only|except|unless|but)\b|^(?:this|that|it) (?:\w+ )?(?:only|not|never|fails)\b/.test(
        text.replace(HARMLESS, ''),
      )
    );
  }

  read(sentence: string, part: Part): SentenceReading {
    const text = plain(sentence);
    if (text.length <= LONGEST_PHRASED) {
      const facts = this.parse(text) ?? (part === 'return' && this.parse(`returns ${text}`));
      if (facts) return facts;
    }
    if (/\b(?:will |it )?(?:saturates?\b|warns? (?:on|if|when)\b|will warn\b)/.test(text)) {
      const denied =
        /\b(?:not|never|without|instead of|than) (?:\w+ )?(?:saturat|warn)|saturates? at (?!0x)\d/.test(
          text,
        );
      const leadsWithEffect = new RegExp(`^(?:${COUNT_VERB}|sets?\\b|adds?\\b)`).test(text);
      return denied || leadsWithEffect ? 'unreadable' : [{ kind: 'saturates' }];
    }
    return this.bearsOnEffect(text.slice(0, 5 * LONGEST_PHRASED), part) ? 'unreadable' : 'remark';
  }

  /** A parameter's text adds one thing: that a callback is for the last reference. */
  readParam(sentence: string, name: string, isCallback: boolean): SentenceReading {
    const text = plain(sentence);
    const zero = isCallback && ON_ZERO.exec(text, () => this.vocabulary);
    if (!zero) {
      const deniesEffect = new RegExp(`\\b(?:not|never) (?:\\w+ )?(?:${COUNT_VERB}|called)`);
      const otherOccasion = isCallback && /\b(?:called|runs?|invoked) (?:on|if|when|for)\b/;
      const unknown =
        deniesEffect.test(text) ||
        (isCallback && OPTIONAL.test(text)) ||
        (otherOccasion && otherOccasion.test(text));
      return unknown ? 'unreadable' : 'remark';
    }
    const rest = text.replace(zero[0], '');
    if (NEGATION.test(rest) || QUALIFIER.test(rest)) return 'unreadable';
    return [{ kind: 'call-on-zero', callback: name }];
  }
}
