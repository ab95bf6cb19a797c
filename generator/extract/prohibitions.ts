import { formatCType } from '../spec/c-type.js';
import type { ForbiddenArgument, Prohibition } from '../spec/prohibition.js';
import type { Sentence } from '../spec/prose.js';
import type { DocSymbol, Param } from '../spec/symbol.js';
import { paramsFor, plain } from './grammar/vocabulary.js';
import { sentencesOfSymbol } from './norms.js';
import { mentioned } from './page.js';

const FORBIDS =
  '(?:(?:may|must|shall|should) (?:not|never)|cannot|can not|never|do not|not (?:acceptable|allowed|permitted|valid|legal)|(?<!(?:not|never|no longer) )(?:illegal|forbidden|an error|a bug))';
const RESULT = '(?:the |its )?(?:result|return value)(?: of \\w+)?';
/** In "it never fails, so you may ignore the result", the denial is of something else. */
const SAME_CLAUSE = '(?:(?!\\b(?:so|may|can|but|safe|safely|fine|free to)\\b)[^;])*';
const MUST_CHECK = new RegExp(
  [
    `\\b${FORBIDS} ${SAME_CLAUSE}\\b(?:without (?:checking|testing)|(?:ignore|discard)) ${RESULT}`,
    `(?<!\\b(?:not|never|no longer) (?:always )?)\\b(?:must|always|have to|has to) (?:always )?(?:check|test) ${RESULT}`,
    `\\b${RESULT} (?:must (?:always )?be (?:checked|tested)|${FORBIDS} be (?:ignored|discarded))`,
  ].join('|'),
);
const VALUE = '(?:null|[kv]+free\\w*)';
const VALUES = `${VALUE}(?:(?:,|,? (?:or|and|nor)) ${VALUE})*`;
const FORBIDS_VALUES = new RegExp(
  `\\b${FORBIDS} (?:to )?(?:pass|use|give|supply|be)(?: in)?(?: either| a)? (${VALUES})\\b|` +
    `\\b(${VALUES}) (?:(?:is|are) ${FORBIDS}|${FORBIDS} be (?:passed|used))|` +
    `\\bbe neither (${VALUES})\\b|\\b(?:passing|using) (${VALUES})(?: (?:as|for) (?:\\w+ ){0,2}\\w+)? is ${FORBIDS}`,
);

function forbiddenValues(text: string): string[] {
  if (!/null|free|required/i.test(text)) return [];
  const words = plain(text);
  const match = FORBIDS_VALUES.exec(words);
  // What is said of the result, or has an exception, does not forbid an argument on every call.
  const isOther =
    match &&
    (/\b(?:result|return value|returned \w+) (?:is |will )?$/.test(words.slice(0, match.index)) ||
      /^,? (?:unless|except)\b/.test(words.slice(match.index + match[0].length)));
  const list = isOther ? undefined : match?.slice(1).find(Boolean);
  const values = list?.match(new RegExp(VALUE, 'g')) ?? [];
  const required =
    /(?<!\bno (?:\w+ )?)\b(?:pointer|function|callback) is required\b|\bmust be non-?null\b|^\(not nullable\)$/.test(
      words,
    );
  return [...(required ? ['null'] : []), ...values].map((v) => (v === 'null' ? 'NULL' : v));
}

function paramMeant(symbol: DocSymbol, sentence: Sentence): Param | undefined {
  const pointers = (symbol.params ?? []).filter(({ type }) => type?.kind === 'pointer');
  const words = new Set(sentence.text.match(/\w+/g));
  const callbacks = paramsFor(symbol, 'callback');
  const named = pointers.filter(({ name }) => words.has(name));
  return (
    pointers.find(({ text }) => text.flat().includes(sentence)) ??
    named.find(({ name }) => callbacks.includes(name)) ??
    named[0] ??
    (callbacks.length === 1 ? pointers.find(({ name }) => name === callbacks[0]) : undefined)
  );
}

function statedOf(symbol: DocSymbol, sentence: Sentence): Prohibition[] {
  const found: Prohibition[] = [];
  if (/result|return/i.test(sentence.text) && MUST_CHECK.test(plain(sentence.text))) {
    found.push({ kind: 'unchecked-result', function: symbol.name, sentence });
  }
  for (const value of forbiddenValues(sentence.text)) {
    const param = paramMeant(symbol, sentence);
    if (param) found.push(forbid(symbol, param, value, sentence));
  }
  return found;
}

export function forbid(
  symbol: DocSymbol,
  param: Param,
  value: string,
  sentence: Sentence,
): ForbiddenArgument {
  const index = symbol.params!.indexOf(param);
  const { name } = symbol;
  return { kind: 'forbidden-argument', function: name, param: param.name, index, value, sentence };
}

/** What is forbidden of a callback is forbidden wherever a sibling takes the same callback. */
function inherited(stated: Prohibition[], functions: Map<string, DocSymbol>): Prohibition[] {
  const shape = (symbol: DocSymbol, { name, type }: Param): string | undefined =>
    paramsFor(symbol, 'callback').includes(name)
      ? `${symbol.position.file} ${formatCType(type!, name).replace(/\w+(?=[,)]+$|,)/g, '')}`
      : undefined;
  return stated.flatMap((prohibition) => {
    if (prohibition.kind !== 'forbidden-argument') return [];
    const origin = functions.get(prohibition.function)!;
    const wanted = shape(origin, origin.params![prohibition.index]!);
    if (!wanted) return [];
    return [...functions.values()].flatMap((symbol) =>
      (symbol.params ?? [])
        .filter((param) => param.name === prohibition.param && shape(symbol, param) === wanted)
        .map((param) => forbid(symbol, param, prohibition.value, prohibition.sentence)),
    );
  });
}

/** `added` are those of the overrides. Each prohibition is listed once, under its first sentence. */
export function prohibitionsOf(
  functions: Map<string, DocSymbol>,
  pageSentences: Sentence[],
  added: Prohibition[],
): Prohibition[] {
  const symbols = [...functions.values()];
  const stated = [
    ...pageSentences.flatMap((sentence) => {
      const [name] = mentioned(sentence.text, functions);
      return name ? statedOf(functions.get(name)!, sentence) : [];
    }),
    ...symbols.flatMap((symbol) => sentencesOfSymbol(symbol).flatMap((s) => statedOf(symbol, s))),
    ...added,
  ];
  const attributed = symbols
    .filter(({ attributes }) => attributes.includes('__must_check'))
    .map(({ name, position }): Prohibition => {
      const sentence = { text: 'The function is declared `__must_check`.', position };
      return { kind: 'unchecked-result', function: name, sentence };
    });
  const distinct = new Map<string, Prohibition>();
  for (const p of [...stated, ...attributed, ...inherited(stated, functions)]) {
    const key = p.kind === 'unchecked-result' ? p.function : `${p.function} ${p.index} ${p.value}`;
    if (!distinct.has(key)) distinct.set(key, p);
  }
  return [...distinct.values()];
}
