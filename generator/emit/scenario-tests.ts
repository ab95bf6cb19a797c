// The tests of a document's examples and rules, and the programs that they run.
import type { Api } from '../ir/module/api.js';
import type { Diagnostics } from '../diagnostics.js';
import type { Example } from '../spec/example.js';
import type { Position } from '../spec/position.js';
import type { Rule } from '../spec/rule.js';
import { assemble, NEVER_FOUND, type ExampleProgram } from '../plan/assemble.js';
import { tryRule } from '../plan/rules/try-rule.js';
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
    const name = this.addProgram(title, text);
    // A race would hide the worse violation that a wrong example is there to show.
    const checking = (kind?: string): string =>
      `check(${name}${kind && kind !== 'data-race' ? '' : ', { races: true }'})`;
    const result = checking();
    const { claim, violation, erratum, evidence } = example;
    const found = (): string | undefined =>
      run(program, api, { maxStates: STATES_AT_GENERATION }).violation?.kind;
    if (erratum && claim === 'holds' && found() === erratum.violation) {
      log.warn(
        'known-erratum',
        `this example is presented as right, and is known not to be: ${erratum.reason}`,
        position,
      );
      const body = [`assertViolated(${checking(erratum.violation)}, ${quote(erratum.violation)});`];
      return {
        title: `is known to be wrong (${erratum.violation}): ${erratum.reason}`,
        position,
        body,
      };
    }
    if (erratum)
      log.warn('unused-override', `the erratum for this example no longer describes it`, position);
    if (claim === 'holds') {
      const { unchecked } = program;
      if (unchecked) log.warn('untranslated', unchecked.message, unchecked.position);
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
        thenSkip: unchecked?.message,
      };
    }
    const kind = violation ?? found();
    const quoted = evidence ? `: "${evidence.text}"` : '';
    if (kind)
      return {
        title: `is caught (${kind})${quoted}`,
        position,
        body: [`assertViolated(${checking(kind)}, ${quote(kind)});`],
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
  const run = (program: ExampleProgram): CheckResult =>
    emission.run(program, api, { maxStates: STATES_AT_GENERATION });
  const suites = rules.map((rule): Suite => {
    const { number, position } = rule;
    const title = `Rule ${number}: "${rule.text[0]?.map(({ text }) => text).join(' ') ?? ''}"`;
    const trials = tryRule(rule, api, run, log);
    if (trials instanceof Untranslatable) {
      coverage.excuse(rule, trials.message);
      return { title, cases: [{ title: `no tests, because ${trials.message}`, position }] };
    }
    const cases = trials.map(({ example, program, isHarmless }): TestCase => {
      if (isHarmless) return { title: `${example.title} does no harm`, position };
      const name = `Rule ${number}, ${example.title.replace(/ \(\w+\)/g, '')}`;
      const test = file.caseFor(example, program, position, name);
      coverage.add(rule, file.name, name);
      return { ...test, title: `${example.title} ${test.title}` };
    });
    return { title, cases };
  });
  file.write('For each rule, code that obeys it holds, and code that breaks it is caught.', suites);
}
