// The C that the translator sees, as plain data. Any other C becomes an `unsupported` node.
import type { CType, FunctionType } from '../spec/c-type.js';
import type { Position } from '../spec/position.js';

/** A position, with the text of its line as the author wrote it. */
export interface Place extends Position {
  text: string;
}

interface Unsupported {
  kind: 'unsupported';
  what: string;
}

export type Expression = { at: Place } & (
  | { kind: 'name'; name: string }
  | { kind: 'number'; value: number; unsigned: boolean; hex: boolean }
  | { kind: 'string'; value: string }
  | { kind: 'call'; callee: string; args: Expression[] }
  | { kind: 'member'; object: Expression; name: string; arrow: boolean }
  | { kind: 'index'; array: Expression; index: Expression }
  | { kind: 'unary'; operator: string; operand: Expression }
  | { kind: 'binary'; operator: string; left: Expression; right: Expression }
  /** `operator` is empty for `=`, and `+` for both `+=` and `++`. */
  | { kind: 'assign'; operator: string; target: Expression; value: Expression; postfix?: true }
  | { kind: 'conditional'; test: Expression; then: Expression; otherwise: Expression }
  | { kind: 'cast'; type: CType; operand: Expression }
  | { kind: 'sizeof'; operand: Expression }
  | { kind: 'type'; type: CType }
  | { kind: 'initializers'; values: Expression[] }
  | Unsupported
);

export type ExpressionOf<Kind> = Extract<Expression, { kind: Kind }>;

export type Statement = { at: Place } & (
  | { kind: 'declare'; name: string; type: CType; init?: Expression }
  | { kind: 'expression'; expression: Expression }
  | { kind: 'if'; test: Expression; then: Statement[]; otherwise?: Statement[] }
  | { kind: 'loop'; init: Statement[]; test?: Expression; step?: Expression; body: Statement[] }
  | { kind: 'do'; test: Expression; body: Statement[] }
  | { kind: 'switch'; subject: Expression; cases: { value?: Expression; body: Statement[] }[] }
  | { kind: 'return'; value?: Expression }
  | { kind: 'break' | 'continue' }
  | { kind: 'goto'; label: string }
  | { kind: 'label'; label: string }
  /** `leave` runs however the block is left. */
  | { kind: 'block'; body: Statement[]; leave?: Statement }
  /** A line of dots, with the words on it. */
  | { kind: 'omitted'; words: string[] }
  | Unsupported
);

export type StatementOf<Kind> = Extract<Statement, { kind: Kind }>;

export interface Field {
  name: string;
  type: CType;
}

/** A struct's `name` has its keyword: `struct kref`. */
export type Definition = { name: string; at: Place } & (
  | { kind: 'struct'; members: (Field | 'omitted')[] }
  | { kind: 'typedef'; type: CType }
  | { kind: 'constant'; value: Expression }
  | { kind: 'variable'; type: CType; init?: Expression }
  | { kind: 'function'; type: FunctionType; isStatic: boolean; body?: Statement[] }
);

export type DefinitionOf<Kind> = Extract<Definition, { kind: Kind }>;

export type Definitions = Map<string, Definition>;

/** A file or a code block. */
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

/** Adds to `into`. A prototype does not displace the function that it declares. */
export function define(into: Definitions, definitions: Iterable<Definition>): Definitions {
  for (const definition of definitions) {
    const isPrototype = definition.kind === 'function' && !definition.body;
    if (isPrototype && into.has(definition.name)) continue;
    // Deleting first keeps the map in the order of the latest definitions.
    into.delete(definition.name);
    into.set(definition.name, definition);
  }
  return into;
}
