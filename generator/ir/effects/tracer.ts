// Follows a function's paths, through its calls, with each loop taken at most once.
import type { Contract } from '../../spec/contract.js';
import type { Callee } from '../expression.js';
import type { Program } from '../program.js';
import type { IrFunction, Statement, Target } from '../statement.js';
import { pointedStruct, type Type } from '../type.js';
import { evaluate, locate, store, test } from './evaluate.js';
import { number, start, type Comparison, type Path, type Referent, type Value } from './path.js';
import { assigning, INITIAL, chain, type Outcomes, type State } from './state.js';

export interface Surroundings {
  program: Program;
  /** The code of a function that can be looked into. */
  codeOf(callee: Callee): IrFunction | undefined;
  /** What a documented function promises, and the names of its parameters. */
  contractOf(name: string): { contract: Contract; params: (string | undefined)[] } | undefined;
  /** Whether the page defines this struct. */
  isOwn(struct: string): boolean;
}

export interface Trace {
  paths: Path[];
  referents: Referent[];
  comparisons: Comparison[];
  /** The loaded pointers that some path follows without a test. */
  trusted: Set<Referent>;
}

type Exit =
  undefined | { kind: 'return'; value?: Value } | { kind: 'break' | 'continue'; target: Target };

/** Bounds the statements followed for one function. */
const MOST_STEPS = 100_000;

export class Tracer {
  readonly referents = new Map<unknown, Referent>();
  readonly comparisons: Comparison[] = [];
  readonly trusted = new Set<Referent>();
  isInLoopTest = false;
  private readonly stack: Callee[] = [];
  private names = 0;
  private steps = 0;

  constructor(readonly surroundings: Surroundings) {}

  /** The one referent for `key`. */
  referent(key: unknown, details: Omit<Referent, 'id'>): Referent {
    const id = typeof key === 'string' ? key : `#${this.referents.size}`;
    if (!this.referents.has(key)) this.referents.set(key, { id, ...details });
    return this.referents.get(key)!;
  }

  unknown(): Value {
    return { kind: 'unknown', id: `?${this.names++}`, offset: 0 };
  }

  /** Notes what a pointer of this type says of the object that it leads to. */
  typed(value: Value, type: Type): Value {
    const struct = pointedStruct(type);
    if (value.kind === 'address' && !value.path && struct && this.surroundings.isOwn(struct.name))
      value.base.struct ??= struct;
    return value;
  }

  call(state: State, callee: Callee, args: Value[]): Outcomes {
    const code = this.stack.includes(callee) ? undefined : this.surroundings.codeOf(callee);
    if (!code) return [[state, this.unknown()]];
    this.stack.push(callee);
    const entered = code.params.reduce(
      (each, param, index) => assigning(each, param, args[index] ?? this.unknown()),
      state,
    );
    const exits = this.run(entered, code.body.statements);
    this.stack.pop();
    return exits.map(([end, exit]) => [end, (exit?.kind === 'return' && exit.value) || number(0)]);
  }

  run(state: State, statements: Statement[]): Outcomes<Exit> {
    return statements.reduce<Outcomes<Exit>>(
      (outcomes, statement) =>
        chain(outcomes, (each, exit) => (exit ? [[each, exit]] : this.step(each, statement))),
      [[state, undefined]],
    );
  }

  private step(state: State, node: Statement): Outcomes<Exit> {
    if (this.steps++ > MOST_STEPS) return [[state, { kind: 'return' }]];
    const goOn = (each: State): Outcomes<Exit> => [[each, undefined]];
    const leaving = (outcomes: Outcomes<Exit>, target: Target): Outcomes<Exit> =>
      outcomes.map(([each, exit]) => [
        each,
        exit && 'target' in exit && exit.target === target ? undefined : exit,
      ]);
    switch (node.kind) {
      case 'declare':
        if (!node.value) return goOn(assigning(state, node.variable, number(0)));
        return chain(evaluate(this, state, node.value), (each, value) =>
          goOn(assigning(each, node.variable, value)),
        );
      case 'store':
        return chain(evaluate(this, state, node.value), (valued, value) =>
          chain(locate(this, valued, node.to), (each, at) => goOn(store(each, at, value))),
        );
      case 'evaluate':
        return chain(evaluate(this, state, node.expression), goOn);
      case 'if':
        return chain(test(this, state, node.test), (each, holds) =>
          this.run(each, holds ? node.then : node.otherwise),
        );
      case 'loop': {
        this.isInLoopTest = true;
        const entries: Outcomes<boolean> =
          node.test && !node.testsLast ? test(this, state, node.test) : [[state, true]];
        this.isInLoopTest = false;
        return chain(entries, (each, enters) =>
          enters ? leaving(this.run(each, node.body), node.target) : goOn(each),
        );
      }
      case 'switch':
        return chain(evaluate(this, state, node.subject), (each, subject) => {
          for (const value of node.cases.flatMap(({ values = [] }) => values)) {
            if (value.kind === 'constant') this.compare(subject, '==', number(Number(value.value)));
          }
          return node.cases.flatMap((_, index) => {
            const rest = node.cases.slice(index).flatMap(({ body }) => body);
            return leaving(this.run(each, rest), node.target);
          });
        });
      case 'block':
        return leaving(this.run(state, node.body), node.target);
      case 'scope':
        return chain(this.run(state, node.body), (each, exit) =>
          this.run(each, node.cleanup).map(([cleaned]) => [cleaned, exit]),
        );
      case 'return':
        if (!node.value) return [[state, { kind: 'return' }]];
        return chain(evaluate(this, state, node.value), (each, value) => [
          [each, { kind: 'return', value }],
        ]);
      default:
        return [[state, node]];
    }
  }

  compare(subject: Value, operator: string, other: Value): void {
    if (subject.kind === 'unknown')
      this.comparisons.push({ subject, operator, other, boundsLoop: this.isInLoopTest });
  }
}

export function traceFunction(code: IrFunction, surroundings: Surroundings): Trace {
  const tracer = new Tracer(surroundings);
  const args = code.params.map(({ type }, index): Value => {
    const id = `$${index}`;
    if (type.kind !== 'pointer') return { kind: 'unknown', id, offset: 0 };
    return tracer.typed(start(tracer.referent(id, { origin: 'parameter', index })), type);
  });
  const paths = tracer
    .call(INITIAL, code.callee, args)
    .map(([{ events, failures }, result]) => ({ events, failures, result }));
  const { referents, comparisons, trusted } = tracer;
  return { paths, referents: [...referents.values()], comparisons, trusted };
}
