// Reads rules, and the Context sections of entries, into their parts.
import { clauseOf, effectOf } from '../../spec/contract.js';
import type { Sentence, SentenceFate } from '../../spec/prose.js';
import type { Rule, RuleAction, RuleCondition, RulePart } from '../../spec/rule.js';
import type { SpecSymbol } from '../../spec/spec.js';
import { covers, matcherOf } from '../grammar/cover.js';
import { spelledOut } from '../grammar/vocabulary.js';
import { obligationOf } from './obligation.js';
import { partsOf } from './parts.js';
import { RULE_PHRASES, type Act, type RulePhrase } from './phrases.js';

type Functions = Map<string, SpecSymbol>;

const LONGEST = 400;
const KIND_OF_EFFECT = { set: 'init', increment: 'get', decrement: 'put', read: 'call' } as const;
const phrases = matcherOf(RULE_PHRASES);

function joints(rest: string): string[] {
  const link = /^[,;:() ]*(?:(?:and|or|but|so|where|also|note that),? )*/.exec(rest)![0];
  return [...new Set([link, /^[,;:() ]*/.exec(rest)![0]])];
}

/** The sentence in lower case, with FN0, LOCK1 and so on for its `names`, and NOUN for the counted type. */
function rewrite(
  sentence: string,
  functions: Functions,
  nouns: Set<string>,
): { text: string; names: string[] } {
  const names: string[] = [];
  const words = sentence.replace(/^rule \d+\W*/i, '').replace(/`[^`]*`|\w+(?:\(\))?/g, (word) => {
    const name = word.replace(/[`&]|\(\)/g, '');
    if (name === 'rcu_read_lock') return name;
    if (functions.has(name) || word.includes('()')) return `FN${names.push(name) - 1}`;
    if (name !== word || name.includes('_'))
      return /lock|mutex/.test(name) ? `LOCK${names.push(name) - 1}` : 'CODE';
    const lower = word.toLowerCase().replace(/(?<=initiali|seriali)s/, 'z');
    return nouns.has(lower) ? 'NOUN' : lower;
  });
  return { text: spelledOut(words), names };
}

function resolve(
  { name, ...act }: Act,
  named: string | undefined,
  functions: Functions,
): RuleAction {
  if (named === undefined) return act;
  if (act.kind === 'hold-lock' && name !== undefined) return { ...act, lock: named };
  const contract = functions.get(named)?.contract;
  const kind = act.kind === 'call' && contract ? KIND_OF_EFFECT[effectOf(contract).kind] : act.kind;
  return { kind, function: named };
}

function read(
  sentences: Sentence[],
  functions: Functions,
  isAccepted: (sentence: Sentence) => boolean,
  self?: string,
): { parts: RulePart[]; fates: SentenceFate[] } {
  const families = self ? [self] : [...functions.keys()];
  const nouns = new Set(
    families
      .map((name) => name.split('_')[0]!)
      .filter((it) => !/ref|count|lock|get|put|use|read/.test(it)),
  );
  const parts: RulePart[] = [];
  let conditions: RuleCondition[] = [];
  const fates = sentences.map((sentence): SentenceFate => {
    if (isAccepted(sentence)) return { sentence, fate: 'remark', detail: 'accepted' };
    const { text, names } = rewrite(sentence.text.slice(0, LONGEST + 1), functions, nouns);
    if (text === '') return { sentence, fate: 'remark', detail: 'naming' };
    const setting = {
      sentence,
      self,
      conditions,
      previous: parts[0]?.action,
      resolve: (act: Act) =>
        resolve(act, names[act.name!] ?? (act.kind === 'call' ? self : undefined), functions),
    };
    const readings =
      sentence.text.length > LONGEST
        ? []
        : covers<RulePhrase>(text, joints, (at) => phrases(text, at));
    for (const pieces of readings) {
      const found = partsOf(pieces, setting);
      if (!found) continue;
      parts.push(...found.parts);
      ({ conditions } = found);
      return { sentence, fate: 'read' };
    }
    return { sentence, fate: 'unread', detail: 'the grammar of rules cannot read it' };
  });
  // A condition that no later sentence took up may be meant for an earlier one.
  const last = fates.findLast(({ fate }) => fate === 'read');
  if (conditions.length > 0 && last)
    Object.assign(last, { fate: 'unread', detail: 'its condition applies to nothing' });
  return { parts, fates };
}

/** The plainest function with this effect, which is the one that the tests of an obligation call. */
function usualFor(kind: RuleAction['kind'], functions: Functions): string | undefined {
  const plain = [...functions.values()].filter(({ contract }) => {
    const effect = contract && effectOf(contract);
    const isGuarded =
      effect && ('unless' in effect || 'onlyIf' in effect || clauseOf(contract, 'lock-on-zero'));
    return effect && !isGuarded && KIND_OF_EFFECT[effect.kind] === kind;
  });
  const rank = ({ contract, params = [] }: SpecSymbol): number =>
    params.length - (clauseOf(contract!, 'call-on-zero') ? 10 : 0);
  return plain.sort((a, b) => rank(a) - rank(b))[0]?.name;
}

/** Sets the rule's parts and its obligation. One that an override has stated stands, whatever the text. */
export function readRule(rule: Rule, functions: Functions, accepted: Set<Sentence>): void {
  if (rule.obligation) return;
  const isAccepted = (sentence: Sentence): boolean =>
    Boolean(sentence.remark) || accepted.has(sentence);
  const { parts, fates } = read(rule.text.flat(), functions, isAccepted);
  const isUsual = (action: RuleAction): boolean =>
    action.lock !== 'spinlock' &&
    (action.function === undefined || action.function === usualFor(action.kind, functions));
  const obligation = obligationOf(parts, isUsual);
  Object.assign(rule, { parts, sentences: fates }, obligation && { obligation });
}

export function readContext(symbol: SpecSymbol, functions: Functions): void {
  const sentences = symbol.sections.find(({ title }) => title === 'Context')?.text.flat() ?? [];
  const { parts } = read(sentences, functions, ({ remark }) => Boolean(remark), symbol.name);
  if (parts.length > 0) symbol.context = parts;
}
