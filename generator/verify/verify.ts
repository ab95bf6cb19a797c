import type { CheckOptions, CheckResult } from '../../runtime/check/index.js';
import type { Api } from '../ir/module/api.js';
import { pagesOf } from '../ir/module/pages.js';
import type { Example } from '../spec/example.js';
import type { Position } from '../spec/position.js';
import type { Spec } from '../spec/spec.js';
import { assemble, NEVER_FOUND } from '../plan/assemble.js';
import { Untranslatable } from '../c/ast.js';
import { runProgram } from './run.js';

export interface Verdict extends Omit<CheckResult, 'verdict' | 'outcomes'> {
  example: Example;
  verdict: CheckResult['verdict'] | 'untranslated';
  /** The place of what could not be translated. */
  position?: Position;
}

/** Whether the verdict is what the text claims, down to the kind of violation if it names one. */
export function agrees({ example, verdict, violation }: Verdict): boolean {
  const kind = example.claim === 'violated' ? example.violation : undefined;
  return verdict === example.claim && (kind === undefined || kind === violation?.kind);
}

function untranslated(example: Example, { message, position }: Untranslatable): Verdict {
  return { example, verdict: 'untranslated', schedules: 0, states: 0, reason: message, position };
}

/** The verdicts, in document order. `optionsFor` gives nothing for an example that is not wanted. */
export function* verifyExamples(
  spec: Spec,
  apis: Api[],
  optionsFor: (example: Example) => CheckOptions | undefined,
): Generator<Verdict> {
  for (const { api, examples } of pagesOf(spec, apis)) {
    for (const [index, program] of assemble(examples, api).entries()) {
      const example = examples[index]!;
      const options = optionsFor(example);
      if (!options) continue;
      if (program instanceof Untranslatable) {
        yield untranslated(example, program);
        continue;
      }
      const { outcomes, ...result } = runProgram(program, api, options);
      if (result.verdict !== 'holds') yield { example, ...result };
      else if (program.unreached) yield untranslated(example, program.unreached);
      else if (program.seeks && !outcomes)
        yield { example, ...result, verdict: 'incomplete', reason: NEVER_FOUND };
      else yield { example, ...result };
    }
  }
}
