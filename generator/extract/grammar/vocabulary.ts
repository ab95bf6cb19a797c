import { formatCType, type CType } from '../../spec/c-type.js';
import type { Amount, ResultValue } from '../../spec/contract.js';
import { ERROR_NUMBERS } from '../../spec/error-numbers.js';
import type { DocSymbol } from '../../spec/symbol.js';

type Named = Pick<DocSymbol, 'name' | 'params'>;

export type ParamRole = 'counter' | 'callback' | 'lock' | 'number' | 'other';

const NUMBER_WORDS = 'zero one two three four five six seven eight nine ten'.split(' ');
const LOCK_TYPES = ['struct mutex', 'spinlock_t', 'struct spinlock'];
const INTEGER = /^(?:(?:un)?signed\b|int$|long$|short$|size_t$|[us]32$|u?int32_t$)/;

function roleOfType(type: CType | undefined): ParamRole {
  if (type?.kind === 'named') return INTEGER.test(type.name) ? 'number' : 'other';
  if (type?.kind === 'function') return 'callback';
  if (type?.kind !== 'pointer') return 'other';
  if (type.to.kind === 'function') return 'callback';
  if (type.to.kind !== 'named') return 'other';
  if (LOCK_TYPES.includes(type.to.name)) return 'lock';
  return /^struct |_t$/.test(type.to.name) && !INTEGER.test(type.to.name) ? 'counter' : 'other';
}

/** The parameters whose type suits them to `role`. */
export function paramsFor(symbol: Named, role: ParamRole): string[] {
  return (symbol.params ?? []).filter((p) => roleOfType(p.type) === role).map((p) => p.name);
}

/** A sentence as the grammar reads it: lower case, with no markup and no final stop. */
export function plain(text: string): string {
  return text
    .toLowerCase()
    .replace(/[`@%]|\(\)/g, '')
    .replace(/’/g, "'")
    .replace(/\bnon[- ]?zero\b/g, 'nonzero')
    .replace(/\bzero\b/g, '0')
    .replace(/\bit's\b/g, 'it is')
    .replace(/\bcan't\b/g, 'cannot')
    .replace(/\bwon't\b/g, 'will not')
    .replace(/n't\b/g, ' not')
    .replace(/\s+/g, ' ')
    .replace(/[ .!:]+$/, '')
    .trim();
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

export function resultValue(word: string): ResultValue {
  if (word === 'true' || word === 'false') return word === 'true';
  if (/^-e/.test(word)) return -ERROR_NUMBERS[word.slice(1).toUpperCase()]!;
  return word === 'nonzero' ? 'non-zero' : word === 'one' ? 1 : Number(word);
}

const QUALIFIER =
  'if|unless|when|only|not|never|twice|by|to|and|with|except|until|but|each|every|nothing|no';

const ANY_NAME = '[\\w$]+';
/** What a function is called, other than by its name. */
export const PRONOUN =
  '(?:this|the) (?:function|call|routine|helper|(?:variant|version|form)(?: of \\w+)?)|it|this';

const literal = (name: string): string => escapeRegExp(name.toLowerCase());

/** The words that an entry has for the object whose count it changes. */
function nounsOf(symbol: Named): string[] {
  const [name] = paramsFor(symbol, 'counter');
  const counter = symbol.params?.find((param) => param.name === name);
  const about = [
    symbol.name,
    counter?.type && formatCType(counter.type, counter.name),
    counter?.text[0]?.[0]?.text,
  ];
  const own = about
    .join(' ')
    .toLowerCase()
    .split(/[^\w]+/)
    .flatMap((word) => [word, ...word.split('_')]);
  return [
    ...new Set(['object', 'structure', 'entry', 'item', 'resource', 'it', ...own.filter(Boolean)]),
  ];
}

/** The noun phrases of one function's prose, as regular expressions without groups. */
export class Vocabulary {
  readonly object = `(?:(?:the|an?|this|that|its) )?(?:given )?(?!(?:${QUALIFIER})\\b)[a-z_]\\w*`;
  /** As `object`, but only by a word that the entry itself has for it: not "on Tuesdays". */
  readonly owner: string;
  readonly subject: string;
  readonly count: string;
  readonly callback: string;
  readonly lock: string;
  readonly amount: string;
  /** "if it reaches zero" and its like. */
  readonly onZero: string;

  /** With no symbol, any word counts as a name: the phrases match all that any function's do. */
  constructor(private readonly symbol?: Named) {
    const or = (role: ParamRole): string =>
      symbol
        ? paramsFor(symbol, role)
            .map((name) => `${literal(name)}|`)
            .join('')
        : `${ANY_NAME}|`;
    this.subject = `(?:${PRONOUN}|${symbol ? literal(symbol.name) : ANY_NAME})`;
    const nouns = symbol ? nounsOf(symbol).join('|') : ANY_NAME;
    this.owner = `(?:(?:the|an?|this|that|its) )?(?:given )?(?!(?:${QUALIFIER})\\b)(?:${nouns})\\b`;
    this.count =
      `(?:(?:the|an?|its|this) )?(?:(?:\\w+'s|passed|current) )?` +
      `(?:(?:ref(?:erence)?|use|usage)[ -]?count(?:er)?|count(?:er)?|${or('counter')}number of references)` +
      `(?:'s value| value)?(?: (?:for|of|in|on) ${this.owner})?`;
    this.callback = `(?:(?:the|its) )?(?:${or('callback')}release|callback|destructor)(?: (?:function|routine|callback))?`;
    this.lock = `(?:the )?(?:given )?(?:${or('lock')}lock|mutex|spinlock)`;
    this.amount = `(?:\\d+|${or('number')}${NUMBER_WORDS.join('|')}|(?:a|the given) (?:value|amount))`;
    this.onZero =
      `(?:only )?(?:if|when|once) (?:0|(?:it|that|the result|${this.count}) ` +
      `(?:is|is now|reaches|has reached|hits|becomes|(?:drops|falls|goes|gets) to) 0|` +
      `(?:this|that|it) (?:is|was) the last(?: reference| one)?|no references (?:remain|are left)|` +
      `the (?:last|final) reference(?: to ${this.object})? ` +
      `(?:(?:is|has been) (?:released|dropped|put|gone)|goes away))`;
  }

  /** The parameter that `phrase` names, or else the only one that can play the role. */
  param(role: ParamRole, phrase = ''): string | undefined {
    const names = this.symbol ? paramsFor(this.symbol, role) : [];
    const words = phrase.split(' ');
    const named = names.find((name) => words.includes(name.toLowerCase()));
    return named ?? (names.length === 1 ? names[0] : undefined);
  }

  amountOf(phrase: string): Amount | undefined {
    if (/^\d+$/.test(phrase)) return Number(phrase) < 2 ** 30 ? Number(phrase) : undefined;
    if (/^(?:an?|another)$/.test(phrase)) return 1;
    const word = NUMBER_WORDS.indexOf(phrase);
    return word >= 0 ? word : this.param('number', phrase);
  }
}
