// The tests of a document's examples and rules, and the programs that they run.
import type { Api } from '../ir/module/api.js';
import type { Diagnostics } from '../diagnostics.js';
import type { Example } from '../spec/example.js';
import type { Position } from '../spec/position.js';
import type { Rule } from '../spec/rule.js';
import { assemble, NEVER_FOUND, type ExampleProgram } from '../plan/assemble.js';
import { ruleScenarios } from '../plan/rule-scenarios.js';
import { Untranslatable } from '../c/ast.js';
import { quote } from '../ir/names.js';
import type { CheckOptions, CheckResult } from '../../runtime/check/index.js';
import type { Coverage } from './coverage.js';
import { emitProgram } from './program.js';
import type { Import } from './source-file.js';
import {
  CHECKER,
  placeOf,
  suitePieces,
  testFile,
  VITEST,
  type Suite,
  type TestCase,
} from './test-file.js';

export interface EmitOptions {
  log: Diagnostics;
  /** The package that the output imports, if it is not krefgen. */
  runtime?: string;
  /** Checks an example, to learn the kind of violation that its test is to expect. */
  run(program: ExampleProgram, api: Api, options: CheckOptions): CheckResult;
}

export interface Emission extends EmitOptions {
  api: Api;
  files: Map<string, string>;
  coverage: Coverage;
}

/** Bounds the search for a kind of violation that the document does not name. */
const STATES_AT_GENERATION = 200_000;

/** One test file, and the folder of its programs. */
class ScenarioFile {
  readonly name: string;
  private readonly imports: Import[] = [];

  constructor(
    private readonly emission: Emission,
    private readonly folder: string,
  ) {
    this.name = `${emission.api.name}.${folder}.test.ts`;
  }

  /** Writes the program, and returns the name under which the tests import its scenario. */
  private addProgram(title: string, text: string): string {
    const { files, api } = this.emission;
    const words =
      title
        .toLowerCase()
        .match(/[a-z\d]+/g)
        ?.slice(0, 9) ?? [];
    if (!/^[a-z]/.test(words[0] ?? '')) words.unshift('example');
    const stem = words.join('-').slice(0, 80);
    const pathOf = (slug: string): string => `${api.name}.${this.folder}/${slug}`;
    let slug = stem;
    for (let n = 2; files.has(`${pathOf(slug)}.ts`); n++) slug = `${stem}-${n}`;
    files.set(`${pathOf(slug)}.ts`, text);
    const name = `${slug.replace(/-(\d)/g, '_$1').replace(/-(.?)/g, (_, next: string) => next.toUpperCase())}Scenario`;
    this.imports.push([`./${pathOf(slug)}.js`, [`scenario as ${name}`]]);
    return name;
  }

  /** The test of what is claimed of `example`. */
  caseFor(
    example: Example,
    program: ExampleProgram,
    position: Position,
    title = example.title,
  ): TestCase {
    const { api, log, run, runtime } = this.emission;
    const text = emitProgram(
      program,
      `${title}, translated from ${placeOf(position)}.`,
      api,
      runtime,
    );
    const result = `check(${this.addProgram(title, text)})`;
    const { claim, violation, erratum, evidence } = example;
    const found = (): string | undefined =>
      run(program, api, { maxStates: STATES_AT_GENERATION }).violation?.kind;
    if (erratum && claim === 'holds' && found() === erratum.violation) {
      log.warn(
        'known-erratum',
        `this example is presented as right, and is known not to be: ${erratum.reason}`,
        position,
      );
      const body = [`assertViolated(${result}, ${quote(erratum.violation)});`];
      return {
        title: `is known to be wrong (${erratum.violation}): ${erratum.reason}`,
        position,
        body,
      };
    }
    if (erratum)
      log.warn('unused-override', `the erratum for this example no longer describes it`, position);
    if (claim === 'holds') {
      const { unreached } = program;
      if (unreached) log.warn('untranslated', unreached.message, unreached.position);
      return {
        title: 'holds in every schedule',
        position,
        body: program.seeks
          ? [
              `const result = ${result};`,
              'assertHolds(result);',
              `expect(result.outcomes, ${quote(NEVER_FOUND)}).toEqual(['found']);`,
            ]
          : [`assertHolds(${result});`],
        thenSkip: unreached?.message,
      };
    }
    const kind = violation ?? found();
    const quoted = evidence ? `: "${evidence.text}"` : '';
    if (kind)
      return {
        title: `is caught (${kind})${quoted}`,
        position,
        body: [`assertViolated(${result}, ${quote(kind)});`],
      };
    log.warn(
      'unshown-fault',
      'this example is presented as wrong, and no schedule shows why',
      position,
    );
    return {
      title: `is caught${quoted}`,
      position,
      body: [`expect(${result}.verdict).toBe('violated');`],
    };
  }

  write(about: string, suites: Suite[]): void {
    if (suites.length === 0) return;
    const { files, runtime } = this.emission;
    files.set(
      this.name,
      testFile(about, [VITEST, CHECKER, ...this.imports], suitePieces(suites), runtime),
    );
  }
}

export function emitExampleTests(emission: Emission, pages: Example[][]): void {
  const { api, coverage, log } = emission;
  const file = new ScenarioFile(emission, 'examples');
  const suites = pages.flatMap((examples) =>
    assemble(examples, api).map((program, index): Suite => {
      const example = examples[index]!;
      const { title } = example;
      if (program instanceof Untranslatable) {
        log.warn('untranslated', `this example is not run: ${program.message}`, program.position);
        coverage.excuse(example, program.message);
        return { title, cases: [{ title: `is not run: ${program.message}`, position: example }] };
      }
      const test = file.caseFor(example, program, example);
      coverage.add(example, file.name, title);
      for (const { sentence } of program.prohibitions) coverage.add(sentence, file.name, title);
      return { title, cases: [test] };
    }),
  );
  file.write("Each test runs one of the document's examples under every interleaving.", suites);
}

export function emitRuleTests(emission: Emission, rules: Rule[]): void {
  const { api, coverage, log } = emission;
  const file = new ScenarioFile(emission, 'rules');
  const casesOf = (rule: Rule): TestCase[] => {
    if (!rule.obligation)
      throw new Untranslatable('the grammar cannot tell what it asks for', rule.position);
    const scenarios = ruleScenarios(rule, rule.obligation, api).map((example) => {
      const [program] = assemble([example], api);
      if (program instanceof Untranslatable) throw program;
      return [example, program!] as const;
    });
    return scenarios.map(([example, program]) => {
      const name = `Rule ${rule.number}, ${example.title}`;
      const test = file.caseFor(example, program, rule.position, name);
      coverage.add(rule, file.name, name);
      return { ...test, title: `${example.title} ${test.title}` };
    });
  };
  const suites = rules.map((rule): Suite => {
    const title = `Rule ${rule.number}: "${rule.text[0]?.map(({ text }) => text).join(' ') ?? ''}"`;
    try {
      return { title, cases: casesOf(rule) };
    } catch (error) {
      if (!(error instanceof Untranslatable)) throw error;
      log.warn(
        'untested-rule',
        `rule ${rule.number} gets no tests: ${error.message}`,
        rule.position,
      );
      coverage.excuse(rule, error.message);
      return {
        title,
        cases: [{ title: `no tests, because ${error.message}`, position: rule.position }],
      };
    }
  });
  file.write('For each rule, code that obeys it holds, and code that breaks it is caught.', suites);
}
