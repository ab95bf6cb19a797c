// Statements and functions. Control is structured: every jump leaves or repeats what encloses it.
import type { Place, Qualifiers } from '../c/ast.js';
import type { ForbiddenArgument } from '../spec/prohibition.js';
import type { Callee, Expression, Location } from './expression.js';
import type { Type } from './type.js';

export interface Variable {
  /** As in the C. Two variables of one function may share it. */
  name: string;
  type: Type;
  qualifiers: Qualifiers;
  /** In bytes, if its declaration or its typedef states one. */
  align?: number;
  /** The C takes its address somewhere, so a call may change it. */
  isAliased: boolean;
  /** Set for a `static const`: what gives it its value, once on each thread. */
  initializer?: Body;
  /** That value, if it is a constant number. */
  known?: Expression;
}

/** What a `break` or `continue` refers to. */
export interface Target {
  name: string;
}

export type Statement = { at: Place } &
  /** With no value, the variable is zeroed. */
  (
    | { kind: 'declare'; variable: Variable; value?: Expression }
    | { kind: 'store'; to: Location; value: Expression; isMarked?: boolean }
    | { kind: 'evaluate'; expression: Expression }
    | { kind: 'if'; test: Expression; then: Statement[]; otherwise: Statement[] }
    /** `step` has only stores and evaluations. With `testsLast`, there is none. */
    | {
        kind: 'loop';
        target: Target;
        test?: Expression;
        testsLast?: boolean;
        step: Statement[];
        body: Statement[];
      }
    /** A case with no `values` is the default. Each falls through to the next. */
    | {
        kind: 'switch';
        target: Target;
        subject: Expression;
        cases: { values?: Expression[]; body: Statement[] }[];
      }
    | { kind: 'block'; target: Target; body: Statement[] }
    /** `cleanup` runs however `body` is left. */
    | { kind: 'scope'; body: Statement[]; cleanup: Statement[] }
    | { kind: 'break' | 'continue'; target: Target }
    | { kind: 'return'; value?: Expression }
  );

export type StatementOf<Kind> = Statement & { kind: Kind };

/** Code, with the variables that last as long as one run of it. */
export interface Body {
  statements: Statement[];
  variables: Variable[];
}

/** An argument that a function refuses before it does anything. */
export interface Refusal {
  prohibition: ForbiddenArgument;
  message: string;
}

export interface IrFunction {
  callee: Callee;
  params: Variable[];
  body: Body;
  refusals: Refusal[];
  /** The numbers that a contract promises as its results. It is empty if one is only non-zero. */
  results?: bigint[];
}

/** Whether control cannot run off the end of `statements`. */
export function endsInJump(statements: Statement[]): boolean {
  const last = statements.at(-1);
  if (last?.kind === 'if') return endsInJump(last.then) && endsInJump(last.otherwise);
  if (last?.kind === 'scope') return endsInJump(last.body);
  return last?.kind === 'return' || last?.kind === 'break' || last?.kind === 'continue';
}
