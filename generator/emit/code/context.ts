// What is known while one function is printed: where each variable lives, and under which name.
import { valueOf } from '../../ir/expression.js';
import { safeName } from '../../ir/names.js';
import type { Body, Variable } from '../../ir/statement.js';
import { isScalar } from '../../ir/type.js';
import { nodesIn } from '../../ir/walk.js';
import { Level, within, type Code } from './code.js';
import type { CodeFile } from './file.js';

/** A `box` is a plain `{ value }`, which is enough for the expected value of a compare-and-exchange. */
export type Storage = 'register' | 'box' | 'memory';

export class Context {
  /** Pointer variables whose TypeScript type does not admit null. */
  readonly present = new Set<Variable>();
  readonly assigned = new Set<Variable>();
  /** Pointers that are tested twice. TypeScript may hold the first outcome against the second. */
  readonly retested = new Set<Variable>();
  /** The view through which integers become pointers. */
  memory: string | undefined;
  /** Whether the steps of this code are tied to its lines. A primitive's belong to its caller's. */
  isTraced: boolean;
  private readonly storage = new Map<Variable, Storage>();
  private readonly names = new Map<Variable, string>();
  private readonly taken: Set<string>;
  /** For each variable or member, what it has been compared with. */
  private readonly compared = new Map<string, Set<string>>();

  /** A closure's context has that of the code around it as `outer`. */
  constructor(
    readonly file: CodeFile,
    { statements }: Body,
    private readonly outer?: Context,
  ) {
    this.memory = outer?.memory;
    this.isTraced = outer?.isTraced ?? true;
    this.taken = new Set(outer?.taken);
    const nodes = nodesIn(statements);
    const expected = new Set(
      nodes.map(
        (node) => node.kind === 'atomic' && node.operation === 'try-exchange' && node.args[0],
      ),
    );
    const tested = new Set<Variable>();
    for (const node of nodes) {
      const left =
        node.kind === 'binary' &&
        node.left.type.kind === 'pointer' &&
        valueOf(node.right) === 0n &&
        node.left;
      if (left && left.kind === 'load' && left.from.kind === 'variable') {
        (tested.has(left.from.variable) ? this.retested : tested).add(left.from.variable);
      }
      if (node.kind === 'constant' && node.spelling)
        this.taken.add(safeName(node.spelling.replace('-', '')));
      if (node.kind === 'store' && node.to.kind === 'variable') this.assigned.add(node.to.variable);
      if (node.kind !== 'address' || node.of.kind !== 'variable') continue;
      const isBox = expected.has(node) && this.storage.get(node.of.variable) !== 'memory';
      this.storage.set(node.of.variable, isBox ? 'box' : 'memory');
    }
  }

  storageOf(variable: Variable): Storage {
    if (variable.initializer || !isScalar(variable.type)) return 'memory';
    return this.outer?.storageOf(variable) ?? this.storage.get(variable) ?? 'register';
  }

  fresh(wanted: string): string {
    return this.file.fresh(safeName(wanted), this.taken);
  }

  private known(variable: Variable): string | undefined {
    return this.names.get(variable) ?? this.outer?.known(variable);
  }

  nameOf(variable: Variable): string {
    if (variable.initializer) return this.file.nameOf(variable);
    if (!this.known(variable)) this.names.set(variable, this.fresh(variable.name));
    return this.known(variable)!;
  }

  isPresent(variable: Variable): boolean {
    return this.present.has(variable) || !!this.outer?.isPresent(variable);
  }

  /**
   * An integer that is about to be tested for equality with `other`. TypeScript keeps `x === 1` in
   * mind across calls that change `x`, and then rejects `x === 2`, so a second test widens it again.
   */
  comparable(code: Code, other: string, type: string, isLiteral = false): string {
    const isReference = /^[\w$.!]+$/.test(code.text) && !/^\d/.test(code.text);
    const key = code.text.replaceAll('!', '');
    const others = this.compared.get(key) ?? new Set(this.outer?.compared.get(key));
    if (isReference) this.compared.set(key, others.add(other));
    const text = within(Level.sum, code);
    return isLiteral || others.size > 1 ? `(${text} as ${type})` : text;
  }
}
