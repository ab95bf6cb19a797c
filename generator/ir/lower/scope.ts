// The state of lowering: the function at hand, and the names of each block within it.
import type * as c from '../../c/ast.js';
import { unsupported, Untranslatable } from '../../c/ast.js';
import { SYNTHETIC } from '../../c/library.js';
import { addressed, nameOf, walk } from '../../c/walk.js';
import { locationOf, type Expression } from '../expression.js';
import type { Program } from '../program.js';
import type { Statement, Target, Variable } from '../statement.js';
import type { Qualified, Type } from '../type.js';
import { touchesMemory } from '../walk.js';

const DEEPEST_LOWERING = 450;

type Unplaced<S> = S extends Statement ? Omit<S, 'at'> : never;
type Jump = { kind: 'break' | 'continue'; target: Target };

/** Where each of C's jumps leads from the statement at hand. */
export interface Jumps {
  break?: Jump;
  continue?: Jump;
  labels: Map<string, Jump>;
}

/** One function's body, or one thread of a scenario, while it is lowered. */
export class Frame {
  readonly variables: Variable[] = [];
  /** The names whose address the code takes. */
  readonly aliased: Set<string>;
  /** Where statements go. An expression's side effects go here too, ahead of its use. */
  statements: Statement[] = [];
  at: c.Place = { ...SYNTHETIC, text: '' };
  jumps: Jumps = { labels: new Map() };
  /** False inside `sizeof` and `typeof`. */
  isEvaluated = true;

  /** `name` is empty for a scenario's own code. With no `returns`, any result is dropped. */
  constructor(
    readonly program: Program,
    readonly name: string,
    code: c.Statement[],
    readonly returns?: Type,
  ) {
    this.aliased = new Set(walk(code).flatMap((node) => nameOf(addressed(node)) ?? []));
  }

  add(statement: Unplaced<Statement>): void {
    this.statements.push({ ...statement, at: this.at } as Statement);
  }

  addAll(statements: Statement[]): void {
    for (const statement of statements) this.statements.push(statement);
  }

  /** Runs `lower`, and keeps the statements that it adds apart. */
  capture<T>(lower: () => T, jumps = this.jumps): [Statement[], T] {
    const { statements, at, jumps: outer } = this;
    [this.statements, this.jumps] = [[], jumps];
    try {
      const result = lower();
      return [this.statements, result];
    } finally {
      [this.statements, this.at, this.jumps] = [statements, at, outer];
    }
  }

  /** Runs `lower` for its result's type or constant value, and keeps nothing that it adds. */
  unevaluated<T>(lower: () => T): T {
    const [{ isEvaluated }, { length }] = [this, this.variables];
    this.isEvaluated = false;
    try {
      return this.capture(lower)[1];
    } finally {
      [this.isEvaluated, this.variables.length] = [isEvaluated, length];
    }
  }

  /** Bounds the recursion of lowering, which follows typedefs and members as well as operands. */
  nested<T>(at: c.Place, lower: () => T): T {
    const { program } = this;
    try {
      if (++program.depth <= DEEPEST_LOWERING) return lower();
      throw unsupported(`code or a type nested more than ${DEEPEST_LOWERING} deep`, at);
    } finally {
      program.depth--;
    }
  }

  variable(name: string, { type, qualifiers, align }: Qualified): Variable {
    const variable = { name, type, qualifiers, align, isAliased: this.aliased.has(name) };
    this.variables.push(variable);
    return variable;
  }

  temporary(type: Type, value?: Expression, name = 'value'): Variable {
    const variable = Object.assign(this.variable(name, { type, qualifiers: {} }), {
      isAliased: false,
    });
    this.add({ kind: 'declare', variable, value });
    return variable;
  }

  /** The value as it is now, whatever statements come before its use. */
  saved(value: Expression): Expression {
    if (value.kind === 'constant' || value.kind === 'function') return value;
    return { kind: 'load', from: locationOf(this.temporary(value.type, value)), type: value.type };
  }

  /** The value, in a form that can be evaluated twice. */
  repeatable(value: Expression): Expression {
    return touchesMemory(value) ? this.saved(value) : value;
  }

  /** Evaluates `value` for its effects. A read of memory is one, since it may be a fault. */
  discard(value: Expression): void {
    if (value.kind === 'convert') this.discard(value.operand);
    else if (touchesMemory(value)) this.add({ kind: 'evaluate', expression: value });
  }
}

/** What a name means, and the scope in which its definition is to be read. */
export type Meaning = { scope: Scope } & (
  | { variable: Variable; definition?: undefined }
  | { definition: c.Definition; variable?: undefined }
);

export class Scope {
  private readonly meanings = new Map<string, Meaning>();

  constructor(
    readonly frame: Frame,
    /** The scope around this one, or for the outermost, what each global name means. */
    private readonly outer: Scope | ((name: string) => Meaning | undefined) = frame.program.scope,
  ) {}

  get program(): Program {
    return this.frame.program;
  }

  nested(): Scope {
    return new Scope(this.frame, this);
  }

  local(name: string): Meaning | undefined {
    return (
      this.meanings.get(name) ?? (this.outer instanceof Scope ? this.outer.local(name) : undefined)
    );
  }

  find(name: string): Meaning | undefined {
    const { outer } = this;
    return this.meanings.get(name) ?? (outer instanceof Scope ? outer.find(name) : outer(name));
  }

  define(definition: c.Definition): void {
    this.meanings.set(definition.name, { definition, scope: this });
  }

  declare(variable: Variable, at: c.Place, name = variable.name): void {
    if (this.meanings.get(name)?.variable)
      throw new Untranslatable(`${name} is declared twice`, at);
    this.meanings.set(name, { variable, scope: this });
  }
}
