import type { Diagnostics } from '../diagnostics.js';
import { SPEC_VERSION, type Spec, type SpecSymbol } from '../spec/spec.js';
import type { Reading } from '../read/reading.js';
import { examplesOf, numberTitles } from './examples.js';
import { readFunctions } from './functions.js';
import { distinctNorms, pageNorms, symbolNorms } from './norms.js';
import { overrideExamples, overrideFunctions, overrideRules, type Overrides } from './overrides.js';
import { sentencesAboutFunctions } from './page-facts.js';
import { blocksOf, paragraphsOf } from './page.js';
import { prohibitionsOf } from './prohibitions.js';
import { readContext, readRule } from './rule/read.js';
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
  readFunctions(documented, about, remarks);

  const rules = pages.flatMap((blocks) => rulesOf(blocks, functions));
  const accepted = overrideRules(overrides, rules, log);
  for (const rule of rules) readRule(rule, functions, accepted);
  for (const symbol of documented) readContext(symbol, functions);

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
    sources: reading.sources,
    ...(reading.headers.length > 0 && { headers: reading.headers }),
  };
  warnOfSlips(spec, prose, log);
  return spec;
}
