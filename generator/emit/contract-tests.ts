import type { Api, ApiFunction } from '../api/api.js';
import { isGuarded, refusal } from '../api/guards.js';
import { clauseOf } from '../spec/contract.js';
import { describeProhibition } from '../spec/describe.js';
import type { ForbiddenArgument } from '../spec/prohibition.js';
import type { Sentence } from '../spec/prose.js';
import type { Promising } from '../scenario/counting.js';
import { quote } from '../translate/names.js';
import type { Check } from './contract/check.js';
import { checksOf } from './contract/clause-checks.js';
import { saturationChecks } from './contract/effect-checks.js';
import { listChecks } from './contract/list-checks.js';
import { Subject, testedName } from './contract/subject.js';
import type { Coverage } from './coverage.js';
import { moduleImport, RUNTIME, sourceFile } from './source-file.js';
import { CHECKER, suitePieces, VITEST, type Suite, type TestCase } from './test-file.js';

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

function refusalCheck(prohibition: ForbiddenArgument, subject: Subject): Check {
  const value = prohibition.value === 'NULL' ? 'null!' : prohibition.value;
  const call = subject.invocation('subject.', { [prohibition.param]: value });
  return [
    describeProhibition(prohibition),
    [
      'const subject = withCount(2);',
      `expect(() => ${call}).toThrow(new TypeError(${quote(refusal(prohibition))}));`,
      'expect(atomic_read(subject.count)).toBe(2);',
    ],
  ];
}

function suiteOf(
  fn: ApiFunction,
  api: Api,
  note: (sentence: Sentence, title: string) => void,
): Suite {
  const { name, symbol, promise, prohibitions, signature } = fn;
  const casesFor = (sentence: Sentence, checks: Check[], isAssumed?: boolean): TestCase[] =>
    checks.map(([what, body]) => {
      note(sentence, `${name}: ${what}`);
      return {
        title: `${what}${isAssumed ? ' (assumed)' : ''}: "${sentence.text}"`,
        position: sentence.position,
        body,
      };
    });
  const list = listChecks(fn, api.program.types);
  if (list) {
    const cases = list.checks.flatMap(([sentence, checks]) => casesFor(sentence, checks));
    return { title: name, preamble: list.preamble, cases };
  }
  if (!promise) {
    const reason = symbol ? 'the grammar reads no contract in its prose' : 'it is not documented';
    return {
      title: name,
      cases: [
        { title: `no tests, because ${reason}`, position: api.program.definitions.get(name)!.at },
      ],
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
    ...prohibitions.flatMap((p) =>
      isGuarded(p, signature) ? casesFor(p.sentence, [refusalCheck(p, subject)]) : [],
    ),
  ];
  return { title: name, preamble: subject.fixture(), cases };
}

export function emitContractTests(api: Api, file: string, coverage: Coverage): string {
  const exported = api.functions.filter(({ isExported }) => isExported);
  const suites = exported.map((fn) =>
    suiteOf(fn, api, (sentence, title) => coverage.add(sentence, file, title)),
  );
  const pieces = suitePieces(suites);
  const uses = (name: string): boolean => pieces.some((piece) => piece.includes(name));
  const largest = Math.max(0, ...api.classes.map(({ struct }) => api.program.types.sizeOf(struct)));
  const constants = [
    ...(uses('(BYTES)') ? [`const BYTES = ${128 + largest};`] : []),
    ...(/[( ]SATURATED[\])]/.test(pieces.join('\n').replace(/^.*conforms\(.*$/gm, ''))
      ? ['const SATURATED = 0xc0000000;']
      : []),
  ];
  return sourceFile(
    'Each test names the sentence that it holds the module to.',
    [VITEST, CHECKER, RUNTIME, moduleImport(api, '.', testedName)],
    [constants.join('\n'), uses('warningsOf(') ? WARNINGS_OF : '', ...pieces],
  );
}
