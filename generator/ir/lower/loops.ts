// Loops and switches.
import type * as c from '../../c/ast.js';
import { unsupported, Untranslatable } from '../../c/ast.js';
import { findAll } from '../../c/walk.js';
import { constant, valueOf, type Expression } from '../expression.js';
import { endsInJump, type Statement, type Target } from '../statement.js';
import { nodesIn } from '../walk.js';
import { integerConstant } from './constants.js';
import { convert, not, promote } from './convert.js';
import { lowerEffects, lowerExpression, lowerTest } from './expression.js';
import type { Frame, Scope } from './scope.js';
import { hoistDeclarations, lowerBlock } from './statement.js';

const LONGEST_CASE_RANGE = 1024;

/** `body`, in a block only if something leaves it by `target`. */
export function leavable(target: Target, body: Statement[], frame: Frame): Statement[] {
  const isLeft = nodesIn(body).some((node) => node.kind === 'break' && node.target === target);
  return isLeft ? [{ kind: 'block', target, body, at: frame.at }] : body;
}

export function lowerLoop(node: c.StatementOf<'loop' | 'do'>, outer: Scope): void {
  const scope = outer.nested();
  const { frame } = scope;
  const [target, round] = [{ name: 'loop' }, { name: 'round' }];
  const leave = { kind: 'break', target } as const;
  if (node.kind === 'loop') lowerBlock(node.init, scope);
  const [before, test] = frame.capture(() => {
    if (node.test) frame.at = node.test.at;
    return node.test && lowerTest(node.test, scope);
  });
  const [step] = frame.capture(
    () => node.kind === 'loop' && node.step && lowerEffects(node.step, scope),
  );
  const at = node.test?.at ?? node.at;
  const known = test ? valueOf(test) : 1n;
  const exit: Statement[] =
    known === 1n
      ? []
      : [{ kind: 'if', test: not(test!), then: [{ ...leave, at }], otherwise: [], at }];
  const testsLast = node.kind === 'do';
  const runsOnce = testsLast && known === 0n && before.length === 0;
  const isInHead = before.length === 0 && known !== 1n;
  const isStepInHead = step.every(({ kind }) => kind === 'store' || kind === 'evaluate');
  // What cannot stand in the loop's head ends its body, and `continue` must not skip it.
  const ending = testsLast ? (isInHead ? [] : [...before, ...exit]) : isStepInHead ? [] : step;
  const next = runsOnce
    ? leave
    : ending.length > 0
      ? ({ kind: 'break', target: round } as const)
      : ({ kind: 'continue', target } as const);
  const jumps = { ...frame.jumps, break: leave, continue: next };
  const [inner] = frame.capture(() => lowerBlock(node.body, scope.nested()), jumps);
  if (runsOnce)
    return frame.addAll(leavable(Object.assign(target, { name: 'once' }), inner, frame));
  const opening = testsLast || isInHead ? [] : [...before, ...exit];
  const body = [...opening, ...leavable(round, inner, frame), ...ending];
  frame.statements.push({
    kind: 'loop',
    target,
    test: isInHead ? test : undefined,
    testsLast,
    step: isStepInHead ? step : [],
    body,
    at,
  });
}

function caseValues(
  { value, to }: c.Case,
  subject: Expression,
  scope: Scope,
): Expression[] | undefined {
  if (!value) return undefined;
  const first = integerConstant(value, scope);
  if (!to) return [convert(lowerExpression(value, scope), subject.type, value.at)];
  const length = Number(integerConstant(to, scope) - first) + 1;
  if (length < 1) throw new Untranslatable('this range of cases is empty', to.at);
  if (length > LONGEST_CASE_RANGE)
    throw unsupported(`a range of more than ${LONGEST_CASE_RANGE} cases`, to.at);
  return Array.from({ length }, (_, index) => constant(first + BigInt(index), subject.type));
}

export function lowerSwitch(node: c.StatementOf<'switch'>, outer: Scope): void {
  const scope = outer.nested();
  const { frame } = scope;
  const target = { name: 'cases' };
  const jumps = { ...frame.jumps, break: { kind: 'break', target } as const };
  const subject = promote(lowerExpression(node.subject, scope), node.at);
  const lower = (body: c.Statement[]): Statement[] =>
    frame.capture(() => lowerBlock(body, scope), jumps)[0];
  // Nothing before the first case runs, but what it declares is in scope.
  hoistDeclarations(lower(node.before), frame);
  const values = node.cases.map((each) => caseValues(each, subject, scope));
  const all = values.flatMap((each) => each?.map(valueOf) ?? [undefined]);
  if (new Set(all).size < all.length)
    throw new Untranslatable('this switch has a case twice', node.at);
  const isKnown = subject.kind === 'constant' && findAll([node], 'label').length === 0;
  if (!isKnown) {
    const cases = node.cases.map(({ body }, index) => ({
      values: values[index],
      body: hoistDeclarations(lower(body), frame),
    }));
    return frame.add({ kind: 'switch', target, subject, cases });
  }
  // The other cases may name what does not exist for this size or this configuration.
  const matching = values.findIndex((each) =>
    each?.some((value) => valueOf(value) === valueOf(subject)),
  );
  const first = matching < 0 ? values.indexOf(undefined) : matching;
  const body: Statement[] = [];
  for (const each of first < 0 ? [] : node.cases.slice(first)) {
    if (!endsInJump(body)) body.push(...lower(each.body));
  }
  frame.addAll(leavable(target, body, frame));
}
