import type { Api, ApiFunction, Promising } from '../ir/module/api.js';
import { sizeOf } from '../ir/layout.js';
import type { Refusal } from '../ir/statement.js';
import { clauseOf } from '../spec/contract.js';
import { describeProhibition } from '../spec/describe.js';
import type { Sentence } from '../spec/prose.js';
import { quote, safeName } from '../ir/names.js';
import type { Check } from './contract/check.js';
import { checksOf } from './contract/clause-checks.js';
import { saturationChecks } from './contract/effect-checks.js';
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

const WARNINGS_OF = `/** The kinds of the warnings that a handler gets during \`call\`, which then does not throw. */
function warningsOf(call: () => unknown): string[] {
  const kinds: string[] = [];
  const previous = setRefcountHandler(({ kind }) => kinds.push(kind));
  try {
    call();
  } finally {
    setRefcountHandler(previous);
  }
  return kinds;
}`;

function refusalCheck({ prohibition, message }: Refusal, subject: Subject): Check {
  const value = prohibition.value === 'NULL' ? 'null!' : prohibition.value;
  const call = subject.invocation('subject.', { [prohibition.param]: value });
  return [
    describeProhibition(prohibition),
    [
      'const subject = withCount(2);',
      `expect(() => ${call}).toThrow(new TypeError(${quote(message)}));`,
      'expect(atomic_read(subject.count)).toBe(2);',
    ],
  ];
}

function suiteOf(
  fn: ApiFunction,
  api: Api,
  note: (sentence: Sentence, title: string) => void,
): Suite {
  const { name, symbol, promise, code } = fn;
  const casesFor = (sentence: Sentence, checks: Check[], isAssumed?: boolean): TestCase[] =>
    checks.map(([what, body]) => {
      note(sentence, `${name}: ${what}`);
      return {
        title: `${what}${isAssumed ? ' (assumed)' : ''}: "${sentence.text}"`,
        position: sentence.position,
        body,
      };
    });
  const list = listChecks(fn);
  if (list) {
    const cases = list.checks.flatMap(([sentence, checks]) => casesFor(sentence, checks));
    return { title: name, preamble: list.preamble, cases };
  }
  if (!promise) {
    const reason = symbol ? 'the grammar reads no contract in its prose' : 'it is not documented';
    return {
      title: name,
      cases: [{ title: `no tests, because ${reason}`, position: code.callee.definition.at }],
    };
  }
  const subject = new Subject(fn as Promising);
  // The runtime's counter saturates; a body need do so only if its prose says that it does.
  const saturates =
    clauseOf(promise.contract, 'saturates') ??
    (fn.builtFrom === 'contract' ? subject.effect : undefined);
  const cases = [
    ...promise.contract.clauses.flatMap((clause) =>
      casesFor(clause.sentence, checksOf(clause, subject), clause.assumed),
    ),
    ...(saturates ? casesFor(saturates.sentence, saturationChecks(subject, api.warnsItself)) : []),
    ...code.refusals.flatMap((refusal) =>
      casesFor(refusal.prohibition.sentence, [refusalCheck(refusal, subject)]),
    ),
  ];
  return { title: name, preamble: subject.fixture(), cases };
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
  const constants = [
    ...(uses('(BYTES)') ? [`const BYTES = ${128 + largest};`] : []),
    ...(/[( ]SATURATED[\])]/.test(pieces.join('\n').replace(/^.*conforms\(.*$/gm, ''))
      ? ['const SATURATED = 0xc0000000;']
      : []),
  ];
  return testFile(
    'Each test names the sentence that it holds the module to.',
    [VITEST, CHECKER, RUNTIME, moduleImport(api)],
    [constants.join('\n'), uses('warningsOf(') ? WARNINGS_OF : '', ...pieces],
    runtime,
  );
}
