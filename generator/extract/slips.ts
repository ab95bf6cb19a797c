// Small faults of a document that do not stop the run.
import type { Diagnostics } from '../diagnostics.js';
import { clauseOf, isEffect } from '../spec/contract.js';
import type { Sentence, SentenceFate } from '../spec/prose.js';
import type { Spec } from '../spec/spec.js';
import { describeClause } from '../spec/describe.js';
import { hasBody } from './bodies.js';
import { sentencesOfSymbol } from './norms.js';

function warnOfDanglingReferences(spec: Spec, prose: Sentence[], diagnostics: Diagnostics): void {
  // A header refers freely to functions of other files; a page is meant to be whole.
  const sources = new Set(spec.sources.map(({ file }) => file));
  const entries = spec.symbols.filter(({ position }) => !sources.has(position.file));
  const sentences = [...prose, ...entries.flatMap(sentencesOfSymbol)];
  if (sentences.length === 0) return;
  const names = spec.symbols.map(({ name }) => name);
  const families = new Set(names.map((name) => name.split('_')[0]));
  const code = [...spec.examples.map(({ code }) => code), ...spec.sources.map(({ text }) => text)];
  const known = new Set([...names, ...code.flatMap((text) => text.match(/\w+/g) ?? [])]);
  for (const { text, position } of sentences) {
    for (const [, name, family] of text.matchAll(/\b(([A-Za-z0-9]+)_\w+)`?\(\)/g)) {
      if (known.has(name!) || !families.has(family!)) continue;
      diagnostics.warn('unknown-reference', `${name}() is not a documented function`, position);
    }
  }
}

function warnOfAssumptions(spec: Spec, diagnostics: Diagnostics): void {
  for (const { name, contract, position } of spec.symbols) {
    for (const clause of contract?.clauses ?? []) {
      if (!clause.assumed || isEffect(clause)) continue;
      const [rule, gap] =
        clause.kind === 'result'
          ? ['undocumented-result', 'what it returns']
          : ['undocumented-unlock', 'who unlocks'];
      const message = `the entry for ${name} does not say ${gap}; assuming that it ${describeClause(clause)}`;
      diagnostics.warn(rule, message, position);
    }
  }
}

/** A sentence about NULL or kfree beside a callback is likely meant to forbid them. */
function warnOfUnreadProhibitions({ symbols, prohibitions }: Spec, diagnostics: Diagnostics): void {
  for (const symbol of symbols) {
    if (!symbol.contract || !clauseOf(symbol.contract, 'call-on-zero')) continue;
    const forbidden = prohibitions.flatMap((p) =>
      p.function === symbol.name && 'value' in p ? p.value : [],
    );
    for (const { text, position } of sentencesOfSymbol(symbol)) {
      const value = text.match(/\b(?:NULL|kfree)\b/g)?.find((word) => !forbidden.includes(word));
      if (!value || !/\b(?:not|never|no|neither|avoid|illegal|invalid|wrong)\b/i.test(text))
        continue;
      const message = `if this forbids ${value}, the grammar cannot read it; write "must not be ${value}"`;
      diagnostics.warn('unread-prohibition', message, position);
    }
  }
}

/** A body says for itself what the function does, so only prose that is compiled must all be read. */
function warnOfUnreadSentences({ symbols, rules, sources }: Spec, diagnostics: Diagnostics): void {
  const warn = (subject: string, fates: SentenceFate[]): void => {
    for (const { sentence, detail } of fates) {
      const message = `${subject} without this sentence: ${detail}; reword it, or accept it as a remark (see docs/phrase-grammar.md)`;
      diagnostics.warn('unread-sentence', message, sentence.position);
    }
  };
  const unread = (fates: SentenceFate[] = []): SentenceFate[] =>
    fates.filter(({ fate }) => fate === 'unread');
  for (const { name, sentences } of symbols) {
    const fates = unread(sentences);
    if (fates.length > 0 && !hasBody(sources, name)) warn(`${name} is built`, fates);
  }
  for (const { number, parts, sentences } of rules) {
    if (parts?.length) warn(`rule ${number} is tested`, unread(sentences));
  }
}

export function warnOfSlips(spec: Spec, prose: Sentence[], diagnostics: Diagnostics): void {
  warnOfDanglingReferences(spec, prose, diagnostics);
  warnOfAssumptions(spec, diagnostics);
  warnOfUnreadSentences(spec, diagnostics);
  warnOfUnreadProhibitions(spec, diagnostics);
}
