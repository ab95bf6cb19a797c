// Reads a function's entry into its contract, and accounts for each of its sentences.
import type { Contract, Unread } from '../spec/contract.js';
import type { Sentence, SentenceFate } from '../spec/prose.js';
import type { DocSymbol } from '../spec/symbol.js';
import { checkContract } from './contract/check.js';
import { clausesOf } from './contract/clauses.js';
import { impliesOtherwise } from './contract/implied.js';
import { inherited } from './contract/inherit.js';
import { NO_EFFECT, ofKind, Unreadable, type Stated } from './contract/stated.js';
import type { Place } from './grammar/bearing.js';
import { SentenceReader } from './grammar/sentence-reader.js';
import { isVoid, paramsFor, type ParamRole } from './grammar/vocabulary.js';

export interface ReadEntry {
  contract: Contract;
  sentences: SentenceFate[];
}

export interface Surroundings {
  /** The page's sentences about the function. */
  fromPage: Sentence[];
  /** The sentences that an override accepts as remarks. */
  accepted: Set<Sentence>;
  /** The entry of another function, if it has a contract. */
  entryOf(name: string): ReadEntry | undefined;
}

const NOT_COVERED = 'the phrase grammar cannot read this sentence';
const ROLES: ParamRole[] = ['counter', 'callback', 'lock', 'number'];
/** Sections that are about the document or the project. */
const BOOKKEEPING = /^(?:Since|Author|Stability)$/;
/** Two plain words in a row make a statement, where a version or a name has none. */
const STATEMENT = /(?<![\w@.-])(?!(?:all )?rights|et al|van de)[a-z]+ [a-z]+\b(?![@.]\w)/;
/** Each way to state an effect has one of these in it. */
const EFFECT_WORD =
  /count|ref|init|crement|creas|owner|hold|retain|pin|prepare|set|ready|user|like|same|similar|equivalent|identical|analogous|variant|version|bump|\bas\b|zero|last|\d/i;

export function headline(symbol: DocSymbol): Sentence {
  return symbol.summary[0] ?? { text: symbol.name, position: symbol.position };
}

function* partsOf(
  symbol: DocSymbol,
  fromPage: Sentence[],
): Iterable<[Sentence, Place, string?, ParamRole?]> {
  for (const [index, sentence] of symbol.summary.entries())
    yield [sentence, index === 0 ? 'summary' : 'description'];
  for (const { title, text } of symbol.sections) {
    for (const sentence of text.flat())
      yield [sentence, title === 'Return' ? 'return' : 'description', title];
  }
  for (const { name, text } of symbol.params ?? []) {
    const role = ROLES.find((role) => paramsFor(symbol, role).includes(name));
    for (const sentence of text.flat())
      yield [sentence, role === 'callback' ? 'callback' : 'parameter', undefined, role];
  }
  for (const sentence of fromPage) yield [sentence, 'description'];
}

/** The topic of a sentence that needs no reading. */
function evidentTopic({ text }: Sentence, section = ''): string | undefined {
  if (
    (BOOKKEEPING.test(section) && !STATEMENT.test(text)) ||
    /^(?:Since|Added in|Available since):? (?:version |v)?[\d.]+$/i.test(text)
  )
    return 'history';
  // Code that changes a member shows what the function does, and not how to call it.
  if (/^`.*(?:->|\.)\w+ *(?:\+\+|--|[-+]=)/.test(text)) return undefined;
  if (/^`[^`]*[;{][^`]*`$/.test(text) || (section === 'Example' && text.endsWith(':')))
    return 'example';
  if (
    section === 'See' &&
    /^(?:`?\w+(?:\(\))?`?[,.]? ?(?:and )?)+$/.test(text.slice(0, 200)) &&
    !/\b[a-z]+ [a-z]+\b/.test(text)
  )
    return 'cross-reference';
  return section === 'Return' && /^(?:nothing|none|void|no (?:return )?value)\.?$/i.test(text)
    ? 'no result'
    : undefined;
}

function readEntry(symbol: DocSymbol, counter: string, surroundings: Surroundings): ReadEntry {
  const reader = new SentenceReader(symbol);
  const returnsValue = !isVoid(symbol);
  const fates = new Map<Sentence, SentenceFate>();
  const note = (sentence: Sentence, fate: SentenceFate['fate'], detail?: string): void =>
    void fates.set(sentence, { sentence, fate, ...(detail && { detail }) });
  const claims: Stated[] = [];
  const models: [name: string, Sentence][] = [];
  const asides: [remark: string, Sentence][] = [];
  let firstResult: Sentence | undefined;
  for (const [sentence, place, section, role] of partsOf(symbol, surroundings.fromPage)) {
    const topic =
      sentence.remark || surroundings.accepted.has(sentence)
        ? 'accepted'
        : evidentTopic(sentence, section);
    if (topic) {
      note(sentence, 'remark', topic);
      continue;
    }
    if (place === 'return') firstResult ??= sentence;
    const {
      claims: found,
      functions,
      stops,
      remarks: said = [],
    } = reader.read(sentence.text, place, role);
    if (stops) throw new Unreadable(sentence, NOT_COVERED);
    const stated = (found ?? []).map((claim) => ({ ...claim, sentence }));
    const remarks = ofKind(stated, 'remark');
    if (!found) note(sentence, 'unread', NOT_COVERED);
    else if (remarks.length < stated.length) note(sentence, 'read');
    else note(sentence, 'remark', remarks[0]?.action.topic ?? 'naming');
    for (const { action } of ofKind(stated, 'like'))
      models.push([functions[action.index]!, sentence]);
    for (const remark of said) asides.push([remark, sentence]);
    claims.push(...stated);
  }
  for (const [name, sentence] of models) {
    const model = surroundings.entryOf(name);
    if (model) claims.push(...inherited(model.contract, claims, sentence, returnsValue));
    if (!model) note(sentence, 'unread', `no input gives a contract for ${name}`);
    else if (model.sentences.some(({ fate }) => fate === 'unread'))
      note(sentence, 'unread', `the entry for ${name} is not all read`);
  }
  const clauses = clausesOf(symbol, claims, headline(symbol));
  if (firstResult && returnsValue && ofKind(claims, 'return', 'read', 'give').length === 0)
    throw new Unreadable(firstResult, NOT_COVERED);
  if (paramsFor(symbol, 'callback').length === 0) {
    for (const { sentence } of ofKind(claims, 'call', 'free')) {
      note(
        sentence,
        'unread',
        'it says that the object is released, but no parameter is a function that could do that',
      );
    }
  }
  const contract = { counter, clauses };
  for (const [remark, sentence] of asides) {
    if (impliesOtherwise(remark, contract))
      note(sentence, 'unread', 'it suggests another effect than the rest of the entry states');
  }
  return { contract, sentences: [...fates.values()] };
}

/** Why no reading could give a contract. This spares most of a kernel's functions the grammar. */
function hopeless(symbol: DocSymbol, fromPage: Sentence[]): string | undefined {
  const idle = [
    ...ROLES.flatMap((role) => paramsFor(symbol, role).slice(1)),
    ...paramsFor(symbol, 'other'),
  ][0];
  if (idle !== undefined) return `no contract has a part for the parameter ${idle}`;
  const sentences = [...partsOf(symbol, fromPage)];
  return sentences.some(([{ text }]) => EFFECT_WORD.test(text)) ? undefined : NO_EFFECT;
}

export function readContract(symbol: DocSymbol, surroundings: Surroundings): ReadEntry | Unread {
  const [counter] = paramsFor(symbol, 'counter');
  const reason =
    counter === undefined
      ? 'no parameter points to a counter'
      : hopeless(symbol, surroundings.fromPage);
  if (reason) return { sentence: headline(symbol), reason };
  try {
    const entry = readEntry(symbol, counter!, surroundings);
    return checkContract(symbol, entry.contract) ?? entry;
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    return { sentence: error.sentence, reason: error.reason };
  }
}
