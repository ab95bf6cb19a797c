import type { Diagnostics } from '../diagnostics.js';
import { SPEC_VERSION, type Spec, type SpecSymbol } from '../spec/spec.js';
import type { Reading } from '../read/reading.js';
import { readContract } from './contract.js';
import { examplesOf, numberTitles } from './examples.js';
import { listPromisesOf } from './list-promises.js';
import { distinctNorms, pageNorms, symbolNorms } from './norms.js';
import { overrideExamples, overrideFunctions, overrideRules, type Overrides } from './overrides.js';
import { sentencesAboutFunctions } from './page-facts.js';
import { blocksOf, paragraphsOf } from './page.js';
import { prohibitionsOf } from './prohibitions.js';
import { rulesOf } from './rules.js';
import { warnOfSlips } from './slips.js';

/** Turns what the readers found into the Spec. Prose that gives no contract is recorded as such. */
export function extractSpec(reading: Reading, overrides: Overrides[], log: Diagnostics): Spec {
  const symbols: SpecSymbol[] = reading.symbols.map((symbol) => ({ ...symbol }));
  const documented = symbols.filter(({ kind }) => kind === 'function');
  const functions = new Map(documented.map((symbol) => [symbol.name, symbol]));
  const pages = reading.pages.map(blocksOf);
  const prose = pages.flatMap(paragraphsOf).flat();

  const { remarks, prohibitions } = overrideFunctions(overrides, functions, log);
  const about = pages.flatMap((blocks) => sentencesAboutFunctions(blocks, functions));
  for (const symbol of documented.filter(({ contract }) => !contract)) {
    const fromPage = about.filter(([name]) => name === symbol.name).map(([, sentence]) => sentence);
    const read = readContract(symbol, fromPage, remarks);
    if ('clauses' in read) symbol.contract = read;
    else symbol.unread = read;
    const listPromises = symbol.unread ? listPromisesOf(symbol) : [];
    if (listPromises.length > 0) symbol.listPromises = listPromises;
  }

  const rules = pages.flatMap((blocks) => rulesOf(blocks, functions));
  overrideRules(overrides, rules, log);

  const found = pages.flatMap((blocks) => [...examplesOf(blocks)]);
  const examples = overrideExamples(
    overrides,
    found.map(([, example]) => example),
    log,
  );
  numberTitles(examples);
  const exampleAt = new Map(found.filter(([, example]) => examples.includes(example)));

  const spec: Spec = {
    version: SPEC_VERSION,
    symbols,
    topics: reading.topics,
    rules,
    prohibitions: prohibitionsOf(functions, prose, prohibitions),
    examples,
    norms: distinctNorms([
      ...pages.flatMap((blocks) => pageNorms(blocks, exampleAt, examples)),
      ...symbols.flatMap(symbolNorms),
    ]),
    sources: [...reading.includes, ...reading.sources],
  };
  warnOfSlips(spec, prose, log);
  return spec;
}
