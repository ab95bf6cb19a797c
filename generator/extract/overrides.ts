// Applies overrides files. An entry that matches nothing is a warning.
import { InputError, type Diagnostics } from '../diagnostics.js';
import type { Clause } from '../spec/contract.js';
import { describeClause } from '../spec/describe.js';
import type { Example } from '../spec/example.js';
import type { Position } from '../spec/position.js';
import type { Prohibition } from '../spec/prohibition.js';
import type { Sentence } from '../spec/prose.js';
import type { Rule } from '../spec/rule.js';
import type { SpecSymbol } from '../spec/spec.js';
import type { OverridesData } from '../spec/schemas.js';
import { checkContract } from './contract/check.js';
import { paramsFor, plain } from './grammar/vocabulary.js';
import { sentencesOfSymbol } from './norms.js';
import { forbid } from './prohibitions.js';

export interface Overrides {
  data: OverridesData;
  locate(...path: PropertyKey[]): Position;
  /** The packaged errata are tried on every document, so they need not match. */
  packaged?: boolean;
}

export interface FunctionOverrides {
  remarks: Set<Sentence>;
  prohibitions: Prohibition[];
}

function unmatched(file: Overrides, what: string, path: PropertyKey[], log: Diagnostics): void {
  if (file.packaged) return;
  log.warn('unused-override', `this override matches nothing: ${what}`, file.locate(...path));
}

function sentencesWith(words: string, sentences: Sentence[]): Sentence[] {
  return sentences.filter(({ text }) => plain(text).includes(plain(words)));
}

/** Sets the stated contracts, and returns what bears on reading the prose. */
export function overrideFunctions(
  files: Overrides[],
  functions: Map<string, SpecSymbol>,
  log: Diagnostics,
): FunctionOverrides {
  const result: FunctionOverrides = { remarks: new Set(), prohibitions: [] };
  for (const file of files) {
    for (const [name, entry] of Object.entries(file.data.functions ?? {})) {
      const symbol = functions.get(name);
      const path = ['functions', name];
      const stated = (text: string, ...rest: PropertyKey[]): Sentence => ({
        text,
        position: file.locate(...path, ...rest),
      });
      if (!symbol) {
        unmatched(file, `no function is named ${name}`, path, log);
        continue;
      }
      if (entry.contract) {
        const clauses = entry.contract.map((clause, index): Clause => ({
          ...clause,
          sentence: stated(`${name} ${describeClause(clause)}.`, 'contract', index),
        }));
        symbol.contract = { counter: paramsFor(symbol, 'counter')[0] ?? 'none', clauses };
        const fault = checkContract(symbol, symbol.contract);
        if (fault) {
          const message = `this contract does not fit ${name}: ${fault.reason}`;
          throw new InputError('bad-overrides', message, fault.sentence.position);
        }
      }
      for (const [index, words] of (entry.remarks ?? []).entries()) {
        const found = sentencesWith(words, sentencesOfSymbol(symbol));
        found.forEach((sentence) => result.remarks.add(sentence));
        if (found.length > 0) continue;
        unmatched(file, `${name} has no such sentence`, [...path, 'remarks', index], log);
      }
      if (entry.mustCheck) {
        const sentence = stated('The result must be checked.', 'mustCheck');
        result.prohibitions.push({ kind: 'unchecked-result', function: name, sentence });
      }
      for (const [paramName, values] of Object.entries(entry.forbid ?? {})) {
        const param = symbol.params?.find((candidate) => candidate.name === paramName);
        const sentence = stated(`\`${paramName}\` must not be ${values.join(' or ')}.`, 'forbid');
        if (param)
          result.prohibitions.push(...values.map((v) => forbid(symbol, param, v, sentence)));
        else unmatched(file, `${name} has no ${paramName}`, [...path, 'forbid', paramName], log);
      }
    }
  }
  return result;
}

/** Sets the stated obligations, and returns the sentences that need no reading. */
export function overrideRules(files: Overrides[], rules: Rule[], log: Diagnostics): Set<Sentence> {
  const accepted = new Set<Sentence>();
  for (const file of files) {
    for (const [number, { obligation, remarks = [] }] of Object.entries(file.data.rules ?? {})) {
      const found = rules.filter((rule) => String(rule.number) === number);
      const sentences = found.flatMap(({ text }) => text.flat());
      if (obligation) found.forEach((rule) => (rule.obligation = obligation));
      if (found.length === 0) unmatched(file, `there is no rule ${number}`, ['rules', number], log);
      for (const [index, words] of found.length > 0 ? remarks.entries() : []) {
        const having = sentencesWith(words, sentences);
        having.forEach((sentence) => accepted.add(sentence));
        if (having.length > 0) continue;
        unmatched(
          file,
          `rule ${number} has no such sentence`,
          ['rules', number, 'remarks', index],
          log,
        );
      }
    }
  }
  return accepted;
}

/** Amends the examples, and returns those that are not to be ignored. */
export function overrideExamples(files: Overrides[], all: Example[], log: Diagnostics): Example[] {
  const squeeze = (code: string): string => code.replace(/\s+/g, ' ');
  const ignored = new Set<Example>();
  for (const file of files) {
    for (const [index, { containing, ignore, ...stated }] of (file.data.examples ?? []).entries()) {
      const found = all.filter(({ code }) =>
        containing.every((part) => squeeze(code).includes(squeeze(part))),
      );
      for (const example of found) {
        Object.assign(example, stated);
        if (stated.violation && !stated.claim) example.claim = 'violated';
        if (example.claim === 'holds') delete example.evidence;
        if (ignore) ignored.add(example);
      }
      if (found.length > 0) continue;
      unmatched(file, `no example contains ${containing.join(' and ')}`, ['examples', index], log);
    }
  }
  return all.filter((example) => !ignored.has(example));
}
