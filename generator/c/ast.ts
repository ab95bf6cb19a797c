// C as the parser gives it, as plain data. Valid C that has no node becomes an `unsupported` one.
import type { Position } from '../spec/position.js';

/** A position, with the text of its line as the author wrote it. */
export interface Place extends Position {
  text: string;
}

export interface Qualifiers {
  const?: true;
  volatile?: true;
  atomic?: true;
}

/** A type as it is written. It extends the Spec's `CType`, so either serves where that is wanted. */
export type TypeSyntax =
  | (Qualifiers & {
      kind: 'named';
      name: string;
      /** Set where the name alone would not find it: inside a function, or with no tag. */
      definition?: DefinitionOf<'struct' | 'enum'>;
      /** The operand of `typeof` or `_Atomic`. */
      of?: Expression;
    })
  | (Qualifiers & { kind: 'pointer'; to: TypeSyntax })
  | { kind: 'array'; of: TypeSyntax; length?: string; size?: Expression }
  | FunctionSyntax;

export interface FunctionSyntax {
  kind: 'function';
  returns: TypeSyntax;
  params: { name?: string; type: TypeSyntax }[];
  variadic?: true;
}

/** The attributes that change what a declaration means. */
export interface Attributes {
  packed?: true;
  aligned?: Expression[];
  cleanup?: string;
  /** A word that may be an attribute, and whose meaning is not known. */
  unknown?: string;
}

interface Unsupported {
  kind: 'unsupported';
  what: string;
}

export type Designator = { member: string } | { from: Expression; to?: Expression };

/** `spelling` is the macro that the whole expression came from. */
export type Expression = { at: Place; spelling?: string } & (
  | { kind: 'name'; name: string }
  | { kind: 'number'; value: bigint; suffix: string; isDecimal: boolean }
  /** One character for each byte. */
  | { kind: 'string' | 'character'; value: string }
  /** A call by name. `invoke` is any other. */
  | { kind: 'call'; callee: string; args: Expression[] }
  | { kind: 'invoke'; target: Expression; args: Expression[] }
  | { kind: 'member'; object: Expression; name: string; arrow: boolean }
  | { kind: 'index'; array: Expression; index: Expression }
  | { kind: 'unary'; operator: string; operand: Expression }
  | { kind: 'binary'; operator: string; left: Expression; right: Expression }
  /** `operator` is empty for `=`, and `+` for both `+=` and `++`. */
  | { kind: 'assign'; operator: string; target: Expression; value: Expression; postfix?: true }
  | { kind: 'conditional'; test: Expression; then?: Expression; otherwise: Expression }
  /** A cast of `initializers` is a compound literal. */
  | { kind: 'cast'; type: TypeSyntax; operand: Expression }
  | { kind: 'sizeof' | 'alignof'; operand: Expression }
  | { kind: 'type'; type: TypeSyntax }
  | { kind: 'initializers'; items: { designators: Designator[]; value: Expression }[] }
  | { kind: 'generic'; subject: Expression; arms: { type?: TypeSyntax; value: Expression }[] }
  | { kind: 'statements'; body: Statement[] }
  | Unsupported
);

export type ExpressionOf<Kind> = Expression & { kind: Kind };

export interface Case {
  /** Absent for `default`. With `to`, a range. */
  value?: Expression;
  to?: Expression;
  body: Statement[];
}

export type Statement = { at: Place } & (
  | {
      kind: 'declare';
      name: string;
      type: TypeSyntax;
      init?: Expression;
      /** It outlives a call. That includes one that `isExtern`. */
      isStatic?: boolean;
      isExtern?: boolean;
      attributes?: Attributes;
    }
  /** A typedef, a prototype or a type inside a function. */
  | { kind: 'define'; definition: Definition }
  | { kind: 'expression'; expression: Expression }
  | { kind: 'if'; test: Expression; then: Statement[]; otherwise?: Statement[] }
  | { kind: 'loop'; init: Statement[]; test?: Expression; step?: Expression; body: Statement[] }
  | { kind: 'do'; test: Expression; body: Statement[] }
  /** `before` stands ahead of the first case. */
  | { kind: 'switch'; subject: Expression; before: Statement[]; cases: Case[] }
  | { kind: 'return'; value?: Expression }
  | { kind: 'break' | 'continue' }
  | { kind: 'goto'; label: string }
  | { kind: 'label'; label: string }
  /** `leave` runs however the block is left. With `enter`, the two share their arguments' values. */
  | { kind: 'block'; body: Statement[]; enter?: ExpressionOf<'call'>; leave?: ExpressionOf<'call'> }
  /** A line of dots, with the words on it. */
  | { kind: 'omitted'; words: string[] }
  | Unsupported
);

export type StatementOf<Kind> = Statement & { kind: Kind };

/** An anonymous struct or union, and a bit-field that only pads, have an empty name. */
export interface Field {
  name: string;
  type: TypeSyntax;
  width?: Expression;
  attributes?: Attributes;
}

/** The name of a struct, union or enum has its keyword: `struct kref`. A union is a `struct`. */
export type Definition = { name: string; at: Place; attributes?: Attributes } & (
  | { kind: 'struct'; members: (Field | 'omitted')[]; pack?: number }
  | { kind: 'enum'; underlying?: TypeSyntax; enumerators: { name: string; value?: Expression }[] }
  | { kind: 'enumerator'; of: DefinitionOf<'enum'> }
  | { kind: 'typedef'; type: TypeSyntax }
  | { kind: 'variable'; type: TypeSyntax; init?: Expression }
  | { kind: 'function'; type: FunctionSyntax; isStatic: boolean; body?: Statement[] }
);

export type DefinitionOf<Kind> = Definition & { kind: Kind };

export type Definitions = Map<string, Definition>;

/** A code block. */
export interface Unit {
  definitions: Definition[];
  /** Those that stand outside any function. */
  statements: Statement[];
}

/** C that is outside the supported subset, or is not valid. */
export class Untranslatable extends Error {
  readonly position: Position;

  constructor(message: string, { file, line, column }: Position) {
    super(message);
    this.position = { file, line, column };
  }
}

/** The error for valid C that is outside the subset. `what` is a noun phrase. */
export function unsupported(what: string, position: Position): Untranslatable {
  return new Untranslatable(`${what} is not supported`, position);
}

/** What `action` gives, or why it cannot. */
export function attempt<T>(action: () => T): T | Untranslatable {
  try {
    return action();
  } catch (error) {
    if (error instanceof Untranslatable) return error;
    throw error;
  }
}

/** Whether the definition only announces a function or a variable. */
export function isForward(definition: Definition): boolean {
  const { kind } = definition;
  return (kind === 'function' && !definition.body) || (kind === 'variable' && !definition.init);
}

/** Adds to `into`. A prototype does not displace the function that it declares. */
export function define(into: Definitions, definitions: Iterable<Definition>): Definitions {
  for (const definition of definitions) {
    if (definition.kind === 'function' && !definition.body && into.has(definition.name)) continue;
    // Deleting first keeps the map in the order of the latest definitions.
    into.delete(definition.name);
    into.set(definition.name, definition);
  }
  return into;
}

/** A `_Static_assert`. */
export interface Assertion {
  condition: Expression;
  at: Place;
}
