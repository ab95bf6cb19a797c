import type { CheckOptions, CheckResult } from '../../runtime/check/index.js';
import type { Api } from '../ir/module/api.js';
import { pagesOf } from '../ir/module/pages.js';
import type { Example, StatedScenario } from '../spec/example.js';
import type { Position } from '../spec/position.js';
import type { Spec } from '../spec/spec.js';
import { assemblers, NEVER_FOUND, type ExampleProgram } from '../plan/assemble.js';
import { categoryOf, type Category } from '../plan/category.js';
import { blocksOf } from '../plan/page-context.js';
import type { Assumption } from '../plan/plan.js';
import { Untranslatable } from '../c/ast.js';
import type { Diagnostics } from '../diagnostics.js';
import { tryRule } from '../plan/rules/try-rule.js';
import { runProgram } from './run.js';

export interface ReportedAssumption extends Omit<Assumption, 'otherwise'> {
  /** Set where the other reading of a helper gives another verdict. */
  otherwise?: { annotation: string; verdict: Verdict['verdict']; violation?: string };
}

export interface Verdict extends Omit<CheckResult, 'verdict' | 'outcomes'> {
  example: Example;
  verdict: CheckResult['verdict'] | 'untranslated';
  /** The place of what could not be translated. */
  position?: Position;
  /** For a block that is `untranslated`. */
  category?: Category;
  assumptions: ReportedAssumption[];
  plan?: StatedScenario;
}

type Assembler = ReturnType<typeof assemblers>[number];

/** Whether the verdict is what the text claims, down to the kind of violation if it names one. */
export function agrees({ example, verdict, violation }: Verdict): boolean {
  const kind = example.claim === 'violated' ? example.violation : undefined;
  return verdict === example.claim && (kind === undefined || kind === violation?.kind);
}

type Judgement = Omit<Verdict, 'example' | 'assumptions'> & { unreached?: Position[] };

function untranslated({ message, position }: Untranslatable): Judgement {
  return { verdict: 'untranslated', schedules: 0, states: 0, reason: message, position };
}

function judge(
  program: ExampleProgram | Untranslatable,
  api: Api,
  options: CheckOptions,
): Judgement {
  if (program instanceof Untranslatable) return untranslated(program);
  const { outcomes, ...result } = runProgram(program, api, options);
  if (result.verdict !== 'holds') return result;
  if (program.unchecked) return untranslated(program.unchecked);
  if (program.seeks && !outcomes) return { ...result, verdict: 'incomplete', reason: NEVER_FOUND };
  const idle = program.mustRun.find(({ at }) => result.unreached.includes(at));
  // One schedule is not expected to run everything.
  if (!idle || options.schedule) return result;
  const reason = `no schedule runs ${idle.name}(); state a scenario in which one does`;
  return { ...result, verdict: 'incomplete', reason };
}

function assumedOfUnreached(places: Position[]): ReportedAssumption[] {
  const lines = [...new Set(places.map(({ line }) => line))].sort((a, b) => a - b);
  const which =
    lines.length > 1
      ? `branches at lines ${lines.join(', ')} are`
      : `branch at line ${lines[0]} is`;
  return lines.length > 0
    ? [{ about: 'unreached', text: `the ${which} right, though never taken in any schedule` }]
    : [];
}

function verifyExample(
  example: Example,
  build: Assembler,
  api: Api,
  options: CheckOptions,
  spec: Spec,
): Verdict {
  const program = build();
  const { unreached = [], ...judgement } = judge(program, api, options);
  if (program instanceof Untranslatable) return { example, ...judgement, assumptions: [] };
  const assumptions = program.assumptions.map(
    ({ otherwise, ...assumption }): ReportedAssumption => {
      if (!otherwise || options.schedule || judgement.verdict === 'untranslated') return assumption;
      const { key, name } = otherwise;
      const names = [...(example[key] ?? []), name];
      const { verdict, violation } = judge(build({ [key]: names }), api, options);
      if (verdict === judgement.verdict || verdict === 'untranslated') return assumption;
      return {
        ...assumption,
        otherwise: { annotation: `${key}=${names.join(',')}`, verdict, violation: violation?.kind },
      };
    },
  );
  const defines = (spec.defines ?? []).map((define) => `, -D ${define}`).join('');
  const text = `several processors, sequential consistency, no debugging options${defines}`;
  return {
    example,
    ...judgement,
    assumptions: [
      ...assumptions,
      ...(judgement.verdict === 'holds' && !options.schedule ? assumedOfUnreached(unreached) : []),
      { about: 'configuration', text },
    ],
    plan: program.scenario,
  };
}

/** The verdicts, in document order. `optionsFor` gives nothing for an example that is not wanted. */
export function* verifyExamples(
  spec: Spec,
  apis: Api[],
  optionsFor: (example: Example) => CheckOptions | undefined,
): Generator<Verdict> {
  for (const { api, examples } of pagesOf(spec, apis)) {
    let blocks: ReturnType<typeof blocksOf> | undefined;
    for (const [index, build] of assemblers(examples, api).entries()) {
      const example = examples[index]!;
      const options = optionsFor(example);
      if (!options) continue;
      const verdict = verifyExample(example, build, api, options, spec);
      if (verdict.verdict === 'untranslated')
        verdict.category = categoryOf(example, (blocks ??= blocksOf(examples, api))[index]!);
      yield verdict;
    }
  }
}

/** Warns of the rules that their own programs do not bear out. A usual obligation is known to be sound. */
export function verifyRules(spec: Spec, apis: Api[], log: Diagnostics): void {
  for (const { api, rules } of pagesOf(spec, apis)) {
    for (const rule of rules.filter(({ obligation, parts }) => !obligation && parts?.length))
      tryRule(rule, api, (program) => runProgram(program, api, {}), log);
  }
}
