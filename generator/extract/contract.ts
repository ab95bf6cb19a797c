// Joins the facts of a function's sentences into its contract.
import type { Clause, Contract, Result, ResultValue, Unread } from '../spec/contract.js';
import type { Sentence } from '../spec/prose.js';
import type { DocSymbol } from '../spec/symbol.js';
import { checkContract } from './contract-check.js';
import { EFFECT_WORD, type Fact } from './grammar/phrases.js';
import { SentenceReader, type Part, type SentenceReading } from './grammar/sentence-reader.js';
import { paramsFor } from './grammar/vocabulary.js';

const NO_EFFECT = 'no sentence says what happens to the count';

type Stated = Fact & { sentence: Sentence };

/** Thrown for most functions of a kernel header, so it is no Error: a stack costs too much. */
class Unreadable implements Unread {
  constructor(
    readonly sentence: Sentence,
    readonly reason: string,
  ) {}
}

export function headline(symbol: DocSymbol): Sentence {
  return symbol.summary[0] ?? { text: symbol.name, position: symbol.position };
}

function factsOf(symbol: DocSymbol, fromPage: Sentence[], ignored: Set<Sentence>): Stated[] {
  const reader = new SentenceReader(symbol);
  const facts: Stated[] = [];
  const add = (sentence: Sentence, reading: SentenceReading): void => {
    if (reading === 'remark' || ignored.has(sentence)) return;
    if (reading === 'unreadable') {
      throw new Unreadable(sentence, 'the phrase grammar cannot read this sentence');
    }
    facts.push(...reading.map((fact) => ({ ...fact, sentence })));
  };
  const read = (sentences: Sentence[], part: Part): void =>
    sentences.forEach((sentence) => add(sentence, reader.read(sentence.text, part)));

  read(symbol.summary.slice(0, 1), 'summary');
  read(symbol.summary.slice(1), 'description');
  for (const { title, text } of symbol.sections) {
    read(text.flat(), title === 'Return' ? 'return' : 'description');
  }
  const callbacks = paramsFor(symbol, 'callback');
  for (const { name, text } of symbol.params ?? []) {
    for (const sentence of text.flat()) {
      add(sentence, reader.readParam(sentence.text, name, callbacks.includes(name)));
    }
  }
  read(fromPage, 'description');
  const results = symbol.sections.flatMap(({ title, text }) =>
    title === 'Return' ? text.flat() : [],
  );
  const saysResult = facts.some(({ kind }) => ['result', 'otherwise', 'read'].includes(kind));
  const isVoid = symbol.returns?.kind === 'named' && symbol.returns.name === 'void';
  if (results[0] && !saysResult && !isVoid) add(results[0], 'unreadable');
  return facts;
}

/** The first of `facts` to give `detail`, else the first of all. Those that give it must agree. */
function agreed<T extends Stated>(facts: T[], detail: (fact: T) => unknown): T | undefined {
  const [first, ...others] = facts.filter((fact) => detail(fact) !== undefined);
  const differing = others.find((fact) => detail(fact) !== detail(first!));
  if (differing) {
    throw new Unreadable(differing.sentence, `it contradicts "${first!.sentence.text}"`);
  }
  return first ?? facts[0];
}

function ofKind<Kind extends Fact['kind']>(
  facts: Stated[],
  ...kinds: Kind[]
): (Stated & { kind: Kind })[] {
  return facts.filter((fact): fact is Stated & { kind: Kind } => kinds.includes(fact.kind as Kind));
}

function effectClause(symbol: DocSymbol, facts: Stated[]): Clause {
  const effects = ofKind(facts, 'set', 'read', 'increment', 'decrement');
  agreed(effects, (fact) => fact.kind);
  const effect = agreed(effects, (f) => (f.kind === 'set' ? f.value : (f as { by?: unknown }).by));
  if (!effect) throw new Unreadable(headline(symbol), NO_EFFECT);
  const guard = agreed(ofKind(facts, 'unless', 'only-if'), (fact) => fact.kind + fact.count);
  const { sentence } = guard ?? effect;
  const condition = guard && `${effect.kind} ${guard.kind} ${guard.count}`;
  if (effect.kind === 'read' && !guard) return { kind: 'read', sentence };
  if (effect.kind === 'set' && !guard) {
    return effect.value === undefined
      ? { kind: 'set', value: 1, sentence, assumed: true }
      : { kind: 'set', value: effect.value, sentence };
  }
  const by = ('by' in effect ? effect.by : undefined) ?? 1;
  if (!guard) return { kind: effect.kind as 'increment' | 'decrement', by, sentence };
  if (condition === 'increment unless 0') return { kind: 'increment', by, unless: 0, sentence };
  if (condition === 'decrement unless 1') return { kind: 'decrement', by, unless: 1, sentence };
  if (condition === 'decrement only-if 1') return { kind: 'decrement', by, onlyIf: 1, sentence };
  throw new Unreadable(sentence, `the runtime has no "${condition!.replace('-', ' ')}"`);
}

function opposite(value: ResultValue): ResultValue {
  return typeof value === 'boolean' ? !value : value === 0 ? 1 : 0;
}

function resultClause(symbol: DocSymbol, facts: Stated[], effect: Clause): Clause | undefined {
  const guarded = 'unless' in effect || 'onlyIf' in effect;
  const cases = ofKind(facts, 'result').map((fact) => {
    if (fact.when !== 'found-zero') return fact;
    // "If the count is zero" means before an increment, and after a decrement.
    return effect.kind === 'increment'
      ? { ...fact, when: 'changed' as const, holds: !fact.holds }
      : { ...fact, when: 'zero' as const };
  });
  const first = agreed(cases, (fact) => fact.when);
  const rest = agreed(ofKind(facts, 'otherwise'), (fact) => fact.value);
  if (!first && rest) throw new Unreadable(rest.sentence, 'no sentence gives the other case');
  if (!first) {
    const isVoid = symbol.returns?.kind === 'named' && symbol.returns.name === 'void';
    if (isVoid || !(guarded || effect.kind === 'decrement')) return undefined;
    const when = guarded ? 'changed' : 'zero';
    return {
      kind: 'result',
      when,
      then: 1,
      otherwise: 0,
      sentence: effect.sentence,
      assumed: true,
    };
  }
  const valueIf = (holds: boolean): ResultValue | undefined =>
    agreed(
      cases.filter((fact) => fact.holds === holds),
      (fact) => fact.value,
    )?.value;
  const other = valueIf(!first.holds) ?? rest?.value ?? opposite(first.value);
  const [then, otherwise] = first.holds ? [valueIf(true)!, other] : [other, valueIf(false)!];
  const when = first.when as Result['when'];
  return { kind: 'result', when, then, otherwise, sentence: first.sentence };
}

function clausesOf(symbol: DocSymbol, facts: Stated[]): Clause[] {
  const effect = effectClause(symbol, facts);
  const call = agreed(ofKind(facts, 'call-on-zero'), (fact) => fact.callback);
  const locks = ofKind(facts, 'lock-on-zero');
  agreed(locks, (fact) => fact.lock);
  const unlockedBy = agreed(locks, (fact) => fact.unlockedBy)?.unlockedBy;
  const lock: Clause | undefined = locks[0] && {
    ...locks[0],
    unlockedBy: unlockedBy ?? (call ? 'callback' : 'caller'),
    ...(unlockedBy ? {} : { assumed: true }),
  };
  const saturates = ofKind(facts, 'saturates')[0];
  return [effect, call, lock, resultClause(symbol, facts, effect), saturates].filter(
    (clause) => clause !== undefined,
  );
}

/** Why no reading could give a contract. This spares most of a kernel's functions the grammar. */
function hopeless(symbol: DocSymbol, counter: string, fromPage: Sentence[]): string | undefined {
  const [, idle] = [...paramsFor(symbol, 'counter'), ...paramsFor(symbol, 'other')];
  if (idle !== undefined) return `no contract has a part for the parameter ${idle}`;
  const name = counter.toLowerCase();
  const sentences = [
    ...symbol.summary,
    ...symbol.sections.flatMap(({ text }) => text.flat()),
    ...fromPage,
  ];
  const mayState = ({ text }: Sentence): boolean =>
    EFFECT_WORD.test(text) || text.toLowerCase().split(/\W+/).includes(name);
  return sentences.some(mayState) ? undefined : NO_EFFECT;
}

/** `fromPage` has the page's sentences about the function; `ignored` count as remarks. */
export function readContract(
  symbol: DocSymbol,
  fromPage: Sentence[],
  ignored: Set<Sentence>,
): Contract | Unread {
  const [counter] = paramsFor(symbol, 'counter');
  if (counter === undefined) {
    return { sentence: headline(symbol), reason: 'no parameter points to a counter' };
  }
  const reason = hopeless(symbol, counter, fromPage);
  if (reason) return { sentence: headline(symbol), reason };
  try {
    const contract = { counter, clauses: clausesOf(symbol, factsOf(symbol, fromPage, ignored)) };
    return checkContract(symbol, contract) ?? contract;
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    return { sentence: error.sentence, reason: error.reason };
  }
}
