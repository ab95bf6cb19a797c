import type { Api, ApiFunction, Promising } from '../ir/module/api.js';
import { sizeOf } from '../ir/layout.js';
import type { Refusal } from '../ir/statement.js';
import { clauseOf } from '../spec/contract.js';
import { describeProhibition } from '../spec/describe.js';
import type { Sentence } from '../spec/prose.js';
import { quote, safeName } from '../ir/names.js';
import { endsAt, type Check } from './contract/check.js';
import { checksOf } from './contract/clause-checks.js';
import { stepMeasure } from './contract/effect-checks.js';
import { fixtureOf, given, WARNINGS_OF } from './contract/fixture.js';
import { saturationChecks } from './contract/saturation-checks.js';
import { listChecks } from './contract/list-checks.js';
import { Subject, testedName } from './contract/subject.js';
import type { Coverage } from './coverage.js';
import type { Import } from './source-file.js';
import {
  CHECKER,
  RUNTIME,
  suitePieces,
  testFile,
  VITEST,
  type Suite,
  type TestCase,
} from './test-file.js';

const RUNTIME_BASIS = "as the runtime's counter does";

function refusalCheck({ prohibition, message }: Refusal, subject: Subject): Check {
  const value = prohibition.value === 'NULL' ? 'null!' : prohibition.value;
  const call = subject.call({ [prohibition.param]: value });
  const lines = [`expect(() => ${call}).toThrow(new TypeError(${quote(message)}));`, endsAt('2')];
  return [describeProhibition(prohibition), given(subject, '2', lines)];
}

/** Why the prose gives a function no tests, if it does not. */
function excuseFor({ symbol, promise, untested, builtFrom }: ApiFunction): string | undefined {
  if (!symbol) return 'it is not documented';
  if (!promise) return untested ?? 'the grammar reads no contract in its prose';
  const isUnlockUnknown =
    builtFrom === 'body' && clauseOf(promise.contract, 'lock-on-zero')?.assumed;
  return isUnlockUnknown ? 'its prose does not say who unlocks' : undefined;
}

function suiteOf(
  fn: ApiFunction,
  api: Api,
  note: (sentence: Sentence, title: string) => void,
): Suite & { subject?: Subject } {
  const { name, code } = fn;
  const casesFor = (sentence: Sentence, checks: Check[], isAssumed?: boolean): TestCase[] =>
    checks.map(([what, lines, basis]) => {
      const isMeasured = lines?.some((line) => /(?<![\w$"'])step\b/.test(line));
      const body = isMeasured ? ['const step = measureStep();', ...lines!] : lines;
      if (basis) return { title: `${what}, ${basis}`, body };
      if (body) note(sentence, `${name}: ${what}`);
      const title = `${what}${isAssumed && body ? ' (assumed)' : ''}: "${sentence.text}"`;
      return { title, position: sentence.position, body };
    });
  const list = listChecks(fn);
  if (list) {
    const cases = list.checks.flatMap(([sentence, checks]) => casesFor(sentence, checks));
    return { title: name, preamble: list.preamble, cases };
  }
  const excuse = excuseFor(fn);
  if (excuse) return { title: name, cases: [{ title: `no tests, because ${excuse}` }] };
  const subject = new Subject(fn as Promising);
  const { contract } = subject.fn.promise;
  // The runtime's counter saturates; a body need do so only if its prose says that it does.
  const stated = clauseOf(contract, 'saturates');
  const saturation = (subject.saturates ? saturationChecks(subject, api.warnsItself) : []).map(
    ([what, body]): Check => [what, body, stated ? undefined : RUNTIME_BASIS],
  );
  const cases = [
    ...contract.clauses.flatMap((clause) =>
      casesFor(
        clause.sentence,
        checksOf(clause, subject),
        clause.assumed && fn.builtFrom === 'contract',
      ),
    ),
    ...casesFor((stated ?? subject.effect).sentence, saturation),
    ...code.refusals.flatMap((refusal) =>
      casesFor(refusal.prohibition.sentence, [refusalCheck(refusal, subject)]),
    ),
  ];
  return { title: name, preamble: stepMeasure(subject), cases, subject };
}

function moduleImport({ name, structs, functions }: Api): Import {
  const exported = functions.filter(({ isExported }) => isExported).map((fn) => fn.name);
  const renamed = exported.map((own) =>
    testedName(own) === safeName(own) ? safeName(own) : `${safeName(own)} as ${testedName(own)}`,
  );
  return [`./${name}.js`, [...structs.map(({ view }) => view), ...renamed]];
}

export function emitContractTests(
  api: Api,
  file: string,
  coverage: Coverage,
  runtime?: string,
): string {
  const exported = api.functions.filter(({ isExported }) => isExported);
  const suites = exported.map((fn) =>
    suiteOf(fn, api, (sentence, title) => coverage.add(sentence, file, title)),
  );
  const pieces = suitePieces(suites);
  const uses = (name: string): boolean => pieces.some((piece) => piece.includes(name));
  const largest = Math.max(
    0,
    ...exported.map(({ promise }) => (promise ? sizeOf(promise.counter.type) : 0)),
  );
  const subjects = new Map(
    suites.flatMap(({ subject }) => (subject ? [[subject.fixture, subject] as const] : [])),
  );
  const fixtures = [...subjects.values()].map((subject) => fixtureOf(subject, pieces.join('\n')));
  const constants = [
    ...(fixtures.length > 0 || uses('(BYTES)') ? [`const BYTES = ${128 + largest};`] : []),
    ...(/[( ]SATURATED[\])]/.test(pieces.join('\n').replace(/^.*(?:conforms|test)\(.*$/gm, ''))
      ? ['const SATURATED = 0xc0000000;']
      : []),
  ];
  return testFile(
    'A test that quotes a sentence holds the module to it.',
    [VITEST, CHECKER, RUNTIME, moduleImport(api)],
    [constants.join('\n'), ...fixtures, uses('warningsOf(') ? WARNINGS_OF : '', ...pieces],
    runtime,
  );
}
