// Atomic operations on any integer or pointer. Every ordering is served by sequential consistency.
import type * as c from '../../c/ast.js';
import { unsupported } from '../../c/ast.js';
import { constant, locationOf, NOTHING, type Expression, type Location } from '../expression.js';
import { alignOf, sizeOf } from '../layout.js';
import type { AtomicOperation, Builtin } from '../primitive.js';
import { BOOL, describeType, isScalar, pointerTo, sameType, UNSIGNED, type Type } from '../type.js';
import { store } from './assignment.js';
import { expectArguments, type Call } from './call.js';
import { convert, not } from './convert.js';
import { lowerAll } from './expression.js';
import { addressOf, load, targetOf } from './location.js';
import { binary, knownSize } from './operators.js';
import type { Scope } from './scope.js';

const OPERATORS: Record<AtomicOperation, string> = {
  add: '+',
  sub: '-',
  and: '&',
  or: '|',
  xor: '^',
};
type Result = 'old' | 'new';

function fetch(
  target: Location,
  operation: AtomicOperation,
  given: Expression,
  result: Result,
  { frame }: Scope,
  at: c.Place,
): Expression {
  const { type } = target;
  if (type.kind === 'bool') throw unsupported('atomic arithmetic on a bool', at);
  const integer = type.kind === 'pointer' ? UNSIGNED : type;
  // C11 counts a pointer's elements, where the builtins count bytes.
  const step = type.kind === 'pointer' && target.qualifiers.atomic ? knownSize(type.to, at) : 1;
  const amount = convert(
    step === 1 ? given : binary('*', given, constant(step), at),
    integer,
    at,
    true,
  );
  const operand = result === 'new' ? frame.repeatable(amount) : amount;
  const pointer = convert(addressOf(target, at), pointerTo(integer), at, true);
  const old: Expression = { kind: 'atomic', operation, pointer, args: [operand], type: integer };
  return convert(
    result === 'old' ? old : binary(OPERATORS[operation], old, operand, at),
    type,
    at,
    true,
  );
}

/** `target op= operand` on an `_Atomic` object. `target` can be evaluated twice. */
export function updateAtomically(
  target: Location,
  operator: string,
  operand: Expression,
  result: Result,
  scope: Scope,
  at: c.Place,
): Expression {
  const { frame } = scope;
  const { type } = target;
  const operation = (Object.keys(OPERATORS) as AtomicOperation[]).find(
    (each) => OPERATORS[each] === operator,
  );
  if (operation && type.kind !== 'bool')
    return fetch(target, operation, operand, result, scope, at);
  const amount = frame.saved(operand);
  const old = locationOf(frame.temporary(type, load(target, at), 'old'));
  const next = convert(binary(operator, load(old, at), amount, at), type, at);
  const args = [addressOf(old, at), next];
  const stored: Expression = {
    kind: 'atomic',
    operation: 'try-exchange',
    pointer: addressOf(target, at),
    args,
    type: BOOL,
  };
  frame.add({ kind: 'loop', target: { name: 'retry' }, test: not(stored), step: [], body: [] });
  return result === 'old' ? load(old, at) : next;
}

/** The target as the type that `expected` points to, which may differ from its own in sign. */
function typeOfExpected(expected: Expression, own: Type, at: c.Place): Type {
  const { type } = targetOf(expected, at);
  if (type.kind === own.kind && sizeOf(type) === sizeOf(own)) return type;
  throw unsupported(`comparing a ${describeType(own)} with a ${describeType(type)} atomically`, at);
}

/** The arguments after the operands give orderings, and are not looked at. */
export function lowerAtomic(
  builtin: Builtin,
  call: Call,
  scope: Scope,
  isUsed: boolean,
): Expression {
  const { at } = call;
  const count = builtin === 'atomic-load' ? 1 : /compare|try/.test(builtin) ? 3 : 2;
  expectArguments(call, count, true);
  const [pointer, ...values] = lowerAll(call.args.slice(0, count), scope) as [
    Expression,
    ...Expression[],
  ];
  const target = targetOf(pointer, at);
  const { type } = target;
  // A struct is copied in pieces, which are words if it is made of whole ones.
  const isOneStep =
    type.kind !== 'struct' || sizeOf(type) === 1 || (sizeOf(type) === 4 && alignOf(type) === 4);
  if (!isOneStep && !scope.program.example)
    throw unsupported(`an atomic operation on a ${describeType(type)}`, at);
  const marked: Location = { ...target, qualifiers: { ...target.qualifiers, volatile: true } };
  if (builtin === 'atomic-load') return load(marked, at);
  if (builtin === 'atomic-store')
    return (store(marked, convert(values[0]!, type, at, true), scope, at), NOTHING);
  if (!isScalar(type) || sizeOf(type) > 8)
    throw unsupported(`an atomic operation on a ${describeType(type)}`, at);
  if (builtin === 'atomic-try-exchange') {
    const compared = typeOfExpected(values[0]!, type, at);
    const cell = sameType(compared, type)
      ? pointer
      : convert(pointer, pointerTo(compared), at, true);
    const args = [values[0]!, convert(values[1]!, compared, at, true)];
    return { kind: 'atomic', operation: 'try-exchange', pointer: cell, args, type: BOOL };
  }
  if (builtin === 'atomic-exchange' || builtin === 'atomic-compare-exchange') {
    const args = values.map((value) => convert(value, type, at, true));
    return {
      kind: 'atomic',
      operation: args.length === 1 ? 'exchange' : 'compare-exchange',
      pointer,
      args,
      type,
    };
  }
  const operation = builtin.replace(/atomic|fetch|-/g, '') as AtomicOperation;
  return fetch(
    target,
    operation,
    values[0]!,
    isUsed && builtin.endsWith('-fetch') ? 'new' : 'old',
    scope,
    at,
  );
}
