// Typed expressions. Every conversion is explicit, and only calls and atomic operations have effects.
import type { DefinitionOf, Qualifiers } from '../c/ast.js';
import type { Member } from './layout.js';
import type { AtomicOperation } from './primitive.js';
import type { Body, Variable } from './statement.js';
import { INT, VOID, wrapped, type Signature, type StructType, type Type } from './type.js';

/** Somewhere that holds a value: C's lvalue. */
export type Location = { type: Type; qualifiers: Qualifiers } & (
  | { kind: 'variable'; variable: Variable }
  | { kind: 'target'; pointer: Expression }
  | { kind: 'member'; of: Location; member: Member }
  /** An element of an array whose length is known, so that the index is checked. */
  | { kind: 'element'; of: Location; index: Expression }
  /** A struct that a call or a conditional gave. */
  | { kind: 'result'; value: Expression }
);

/** A function that code names. */
export interface Callee {
  name: string;
  signature: Signature;
  definition: DefinitionOf<'function'>;
  /** `krefgen/runtime` exports it. Any other is translated. */
  isRuntime: boolean;
  /** For each parameter, whether its TypeScript type admits null. */
  nullable: boolean[];
}

/** Where a function that no C declares is found: exported by the runtime, or in one of its objects. */
export type Owner = 'runtime' | 'C' | 'kernel';

export type Expression = { type: Type } &
  /** An integer, a truth value or a pointer. `spelling` is its name in the C. */
  (
    | { kind: 'constant'; value: bigint; spelling?: string; isHex?: boolean }
    /** A pointer to a string literal, given as one character for each byte. */
    | { kind: 'text'; bytes: string }
    /** `isMarked` where the C asks for one indivisible access. */
    | { kind: 'load'; from: Location; isMarked?: boolean }
    | { kind: 'address'; of: Location }
    | { kind: 'function'; callee: Callee }
    | { kind: 'unary'; operator: '-' | '~' | '!'; operand: Expression }
    /** Arithmetic or a comparison on two operands of one type, a shift, `&&` or `||`. */
    | { kind: 'binary'; operator: string; left: Expression; right: Expression }
    | { kind: 'conditional'; test: Expression; then: Expression; otherwise: Expression }
    | { kind: 'convert'; operand: Expression }
    /** The pointer that lies `bytes` after another. */
    | { kind: 'offset'; pointer: Expression; bytes: Expression }
    | { kind: 'container'; pointer: Expression; struct: StructType; path: string[] }
    | { kind: 'call'; target: Expression; args: Expression[] }
    /** Each gives the old value, but for `try-exchange`, which tells whether it stored. */
    | {
        kind: 'atomic';
        operation: AtomicOperation | 'exchange' | 'compare-exchange' | 'try-exchange';
        pointer: Expression;
        args: Expression[];
      }
    /** With no `args`, a property. */
    | { kind: 'support'; owner: Owner; name: string; args?: Expression[] }
    /** The next four are only arguments of a `support`. `present` is a pointer that must not be null. */
    | { kind: 'label'; text: string }
    | { kind: 'class'; of: Type }
    | { kind: 'closure'; body: Body }
    | { kind: 'present'; operand: Expression }
  );

export type ExpressionOf<Kind> = Expression & { kind: Kind };

export function constant(
  value: bigint | number | boolean,
  type: Type = INT,
): ExpressionOf<'constant'> {
  const exact = BigInt(value);
  const inRange =
    type.kind === 'bool'
      ? BigInt(exact !== 0n)
      : wrapped(exact, type.kind === 'int' ? type : { bits: 32, signed: false });
  return { kind: 'constant', value: inRange, type };
}

/** The value of an expression of type `void`. */
export const NOTHING = constant(0, VOID);

export function valueOf(expression: Expression): bigint | undefined {
  return expression.kind === 'constant' ? expression.value : undefined;
}

export function support(owner: Owner, name: string, type: Type, args?: Expression[]): Expression {
  return { kind: 'support', owner, name, type, args };
}

export const label = (text: string): Expression => ({ kind: 'label', text, type: VOID });
export const classOf = (of: Type): Expression => ({ kind: 'class', of, type: VOID });
export const present = (operand: Expression): Expression => ({
  kind: 'present',
  operand,
  type: operand.type,
});

export function locationOf(variable: Variable): Location {
  return { kind: 'variable', variable, type: variable.type, qualifiers: variable.qualifiers };
}
