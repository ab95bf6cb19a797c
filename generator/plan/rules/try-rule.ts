// Runs a rule's programs, and reports a rule that they do not bear out.
import type { CheckResult } from '../../../runtime/check/index.js';
import { attempt, Untranslatable } from '../../c/ast.js';
import type { Diagnostics } from '../../diagnostics.js';
import type { Api } from '../../ir/module/api.js';
import type { Example } from '../../spec/example.js';
import type { Rule } from '../../spec/rule.js';
import { assemble, type ExampleProgram } from '../assemble.js';
import { rulePrograms } from './rule-programs.js';

export interface RuleTrial {
  /** A breach that is caught has the kind of violation that it gave. */
  example: Example;
  program: ExampleProgram;
  /** Set for a breach that does no harm. */
  isHarmless: boolean;
}

/** The trials, or why there are none. Each finding is a warning at the rule's line. */
export function tryRule(
  rule: Rule,
  api: Api,
  run: (program: ExampleProgram) => CheckResult,
  log: Diagnostics,
): RuleTrial[] | Untranslatable {
  const { number, position } = rule;
  const built = attempt(() =>
    rulePrograms(rule, api).map((example) => {
      const [program] = assemble([example], api);
      if (program instanceof Untranslatable) throw program;
      return { example, program: { ...program!, unchecked: undefined } };
    }),
  );
  if (built instanceof Untranslatable) {
    log.warn('untested-rule', `rule ${number} gets no tests: ${built.message}`, position);
    return built;
  }
  const trials: RuleTrial[] = [];
  for (const { example, program } of built) {
    const { violation, verdict } = run(program);
    if (verdict === 'incomplete') {
      const message = `rule ${number} is not borne out: the search of ${example.title} is incomplete`;
      log.warn('untested-rule', message, position);
    }
    const isHarmless = example.claim === 'violated' && verdict === 'holds';
    trials.push({ example: { ...example, violation: violation?.kind }, program, isHarmless });
    if (isHarmless)
      log.warn(
        'needless-rule',
        `rule ${number} may be needless: ${example.title} holds in every schedule`,
        position,
      );
    if (example.claim === 'violated' || !violation) continue;
    log.warn(
      'wrong-rule',
      `rule ${number} is wrong as it is stated: ${example.title} is violated (${violation.kind})`,
      position,
    );
    // Breaking a wrong rule shows nothing.
    break;
  }
  return trials;
}
