// The values that expressions may have along a path, and the memory that they touch.
import type { Expression, ExpressionOf, Location } from '../expression.js';
import { pointedStruct, type Type } from '../type.js';
import { applyCall } from './calls.js';
import { number, spell, start, type Address, type Value } from './path.js';
import { assigning, either, noting, chain, type Outcomes, type State } from './state.js';
import type { Tracer } from './tracer.js';

const COMPARISONS: Record<string, ((a: number, b: number) => boolean) | undefined> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

export function evaluateAll(tracer: Tracer, state: State, nodes: Expression[]): Outcomes<Value[]> {
  return nodes.reduce<Outcomes<Value[]>>(
    (outcomes, node) =>
      chain(outcomes, (before, values) =>
        evaluate(tracer, before, node).map(([each, value]) => [each, [...values, value]]),
      ),
    [[state, []]],
  );
}

/** A path that follows NULL ends here. */
export function locate(tracer: Tracer, state: State, node: Location): Outcomes<Address> {
  const { type } = node;
  const local = (key: unknown): Address => ({
    ...start(tracer.referent(key, { origin: 'local' })),
    type,
  });
  switch (node.kind) {
    case 'variable': {
      const address = local(node.variable);
      address.base.variable = node.variable;
      return [[state, address]];
    }
    case 'target':
      return chain(evaluate(tracer, state, node.pointer), (each, pointer): Outcomes<Address> => {
        if (pointer.kind === 'number') return [];
        if (pointer.kind !== 'address') return [[each, local(node)]];
        if (!each.facts.has(pointer.base.id)) tracer.trusted.add(pointer.base);
        return [[each, { ...pointer, type }]];
      });
    case 'member':
    case 'element': {
      const step = node.kind === 'element' ? '[0]' : node.member.name && `.${node.member.name}`;
      return locate(tracer, state, node.of).map(([each, of]) => [
        each,
        { ...of, path: of.path + step, type },
      ]);
    }
    default:
      return [[state, local(node)]];
  }
}

/** What lies at `at`, with no access noted. */
export function peek(tracer: Tracer, state: State, at: Address, type: Type): Value {
  const { base, path } = at;
  const id = spell(at);
  const known = base.variable && !path ? state.variables.get(base.variable) : state.memory.get(id);
  if (known) return known;
  if (type.kind !== 'pointer') return { kind: 'unknown', id, offset: 0, from: at };
  return tracer.typed(start(tracer.referent(id, { origin: 'loaded', from: at })), type);
}

export function store(state: State, at: Address, value: Value): State {
  const { base, path } = at;
  if (base.variable && !path) return assigning(state, base.variable, value);
  const id = spell(at);
  const stored = noting(
    { ...state, memory: new Map(state.memory).set(id, value) },
    { kind: 'write', at },
  );
  if (value.kind === 'unknown' && value.id === id && value.offset !== 0)
    return noting(stored, { kind: 'count', at, step: value.offset, isAtomic: false });
  if (at.type?.kind !== 'pointer' || base.origin === 'local') return stored;
  if (value.kind === 'number') return noting(stored, { kind: 'unlink', at });
  return value.kind === 'address' && !value.path
    ? noting(stored, { kind: 'publish', at: value, into: at, isPointer: true })
    : stored;
}

function truth(tracer: Tracer, state: State, value: Value): Outcomes<boolean> {
  if (value.kind === 'number') return [[state, value.value !== 0]];
  if (value.kind === 'function') return [[state, true]];
  if (value.kind === 'address')
    return value.base.origin === 'loaded' ? either(state, value.base.id) : [[state, true]];
  tracer.compare(value, '!=', number(0));
  return either(state, `${value.id}+${value.offset}`);
}

export function test(tracer: Tracer, state: State, node: Expression): Outcomes<boolean> {
  return chain(evaluate(tracer, state, node), (each, value) => truth(tracer, each, value));
}

function compare(tracer: Tracer, state: State, operator: string, a: Value, b: Value): Outcomes {
  const asNumbers = (outcomes: Outcomes<boolean>, flip = false): Outcomes =>
    outcomes.map(([each, holds]) => [each, number(holds !== flip)]);
  if (a.kind === 'number' && b.kind === 'number')
    return [[state, number(COMPARISONS[operator]!(a.value, b.value))]];
  if (a.kind === 'number') {
    const mirrored = operator.replace(/[<>]/, (sign) => (sign === '<' ? '>' : '<'));
    return compare(tracer, state, mirrored, b, a);
  }
  if (b.kind === 'number' && /^[=!]=$/.test(operator)) {
    if (b.value === 0) return asNumbers(truth(tracer, state, a), operator === '==');
    if (a.kind === 'address') return [[state, number(operator === '!=')]];
  }
  tracer.compare(a, operator, b);
  tracer.compare(b, operator, a);
  const [left, right] = [a, b].map((side) =>
    side.kind === 'address'
      ? spell(side)
      : side.kind === 'number'
        ? side.value
        : 'id' in side && side.id,
  );
  const question = `${left} ${operator.replace('!', '=')} ${right}`;
  return asNumbers(either(state, question), operator === '!=');
}

function binary(tracer: Tracer, state: State, node: ExpressionOf<'binary'>): Outcomes {
  const { operator, left, right } = node;
  if (operator === '&&' || operator === '||') {
    return chain(test(tracer, state, left), (each, holds) =>
      holds === (operator === '||') ? [[each, holds]] : test(tracer, each, right),
    ).map(([each, holds]) => [each, number(holds)]);
  }
  return chain(evaluateAll(tracer, state, [left, right]), (each, values): Outcomes => {
    const [a, b] = values as [Value, Value];
    if (COMPARISONS[operator]) return compare(tracer, each, operator, a, b);
    if (b.kind === 'number' && operator === '&') tracer.compare(a, '==', b);
    if (b.kind !== 'number' || !/^[+-]$/.test(operator)) return [[each, tracer.unknown()]];
    const step = operator === '+' ? b.value : -b.value;
    if (a.kind === 'unknown') return [[each, { ...a, offset: a.offset + step }]];
    return [[each, a.kind === 'number' ? number(a.value + step) : a]];
  });
}

/** The object whose member `link` lies at `pointer`. */
export function enclosing(tracer: Tracer, pointer: Value, type: Type, link: string): Value {
  if (pointer.kind !== 'address') return pointer;
  if (!pointer.path && pointedStruct(type)) pointer.base.link ??= link;
  const path = pointer.path.endsWith(link) ? pointer.path.slice(0, -link.length) : pointer.path;
  return tracer.typed({ kind: 'address', base: pointer.base, path }, type);
}

export function evaluate(tracer: Tracer, state: State, node: Expression): Outcomes {
  const mapped = (operand: Expression, change: (value: Value) => Value): Outcomes =>
    evaluate(tracer, state, operand).map(([each, value]) => [each, change(value)]);
  switch (node.kind) {
    case 'constant': {
      const isPointer = node.type.kind === 'pointer';
      return [[state, number(Number(isPointer ? BigInt.asIntN(32, node.value) : node.value))]];
    }
    case 'function':
      return [[state, node]];
    case 'address':
      return locate(tracer, state, node.of);
    case 'load':
      return locate(tracer, state, node.from).map(([each, at]) => [
        at.base.origin === 'local' ? each : noting(each, { kind: 'read', at }),
        peek(tracer, each, at, node.type),
      ]);
    case 'unary':
      if (node.operator === '!')
        return test(tracer, state, node.operand).map(([each, holds]) => [each, number(!holds)]);
      return mapped(node.operand, (value) =>
        value.kind === 'number' && node.operator === '-' ? number(-value.value) : tracer.unknown(),
      );
    case 'binary':
      return binary(tracer, state, node);
    case 'conditional':
      return chain(test(tracer, state, node.test), (each, holds) =>
        evaluate(tracer, each, holds ? node.then : node.otherwise),
      );
    case 'convert':
      if (node.type.kind === 'bool')
        return test(tracer, state, node.operand).map(([each, holds]) => [each, number(holds)]);
      return mapped(node.operand, (value) => tracer.typed(value, node.type));
    case 'present':
      return evaluate(tracer, state, node.operand);
    case 'offset':
      return mapped(node.pointer, (value) => tracer.typed(value, node.type));
    case 'container':
      return mapped(node.pointer, (value) =>
        enclosing(tracer, value, node.type, `.${node.path.join('.')}`),
      );
    case 'call':
    case 'atomic':
    case 'support':
      return applyCall(tracer, state, node);
    default:
      return [[state, tracer.unknown()]];
  }
}
