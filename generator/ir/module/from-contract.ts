// Builds a function's body from its contract, on the runtime's saturating counter.
import type { DefinitionOf, Place } from '../../c/ast.js';
import {
  clauseOf,
  effectOf,
  noticesZero,
  type Amount,
  type Contract,
  type ResultValue,
} from '../../spec/contract.js';
import {
  constant,
  locationOf,
  type Expression,
  type ExpressionOf,
  type Location,
} from '../expression.js';
import { convert, not } from '../lower/convert.js';
import { addressOf, load, memberOf, targetOf } from '../lower/location.js';
import type { Program } from '../program.js';
import type { IrFunction, Statement, Variable } from '../statement.js';
import { BOOL, pointedFunction, pointedStruct, pointerTo, type Type } from '../type.js';
import type { Counter } from './counter.js';

export function resultConstant(value: ResultValue, returns: Type): ExpressionOf<'constant'> {
  return constant(value === 'non-zero' ? 1 : value, returns);
}

class Builder {
  readonly at: Place;

  /** `names` are those that the contract has for the parameters. */
  constructor(
    private readonly fn: IrFunction,
    private readonly names: string[],
    private readonly program: Program,
  ) {
    this.at = fn.callee.definition.at;
  }

  param(name: string): Expression {
    return load(locationOf(this.fn.params[this.names.indexOf(name)]!), this.at);
  }

  amount(n: Amount): Expression {
    return typeof n === 'number' ? constant(n) : this.param(n);
  }

  call(target: Expression, ...given: Expression[]): Expression {
    const { params, returns } = pointedFunction(target.type)!;
    const args = given.map((arg, index) =>
      convert(arg, params[index]!, this.at, !!pointedStruct(arg.type)?.isBareCounter),
    );
    return { kind: 'call', target, args, type: returns };
  }

  /** A call of the runtime's function, even if the module has one of the same name. */
  runtime(name: string, ...args: Expression[]): Expression {
    const { program } = this;
    const callee = program.calleeOf(
      program.primitives.definitions.get(name) as DefinitionOf<'function'>,
    );
    return this.call({ kind: 'function', callee, type: pointerTo(callee.signature) }, ...args);
  }

  isMutex(lock: string): boolean {
    return pointedStruct(this.param(lock).type)?.name === 'struct mutex';
  }

  evaluate(expression: Expression): Statement {
    return { kind: 'evaluate', expression, at: this.at };
  }
}

/** The runtime call that has the effect. Where it can be withheld or reach zero, it says so. */
function effectCall(contract: Contract, count: Expression, builder: Builder): Expression {
  const effect = effectOf(contract);
  const call = (name: string, ...args: Expression[]): Expression =>
    builder.runtime(`refcount_${name}`, ...args);
  if (effect.kind === 'set') return call('set', count, builder.amount(effect.value));
  if (effect.kind === 'read') return call('read', count);
  const step = (one: string, many: string): Expression =>
    effect.by === 1 ? call(one, count) : call(many, builder.amount(effect.by), count);
  if (clauseOf(contract, 'returns')?.what.endsWith('count')) {
    const name = effect.kind === 'increment' ? 'add_return' : 'sub_return';
    return call(name, builder.amount(effect.by), count);
  }
  if (effect.kind === 'increment') {
    return effect.unless === 0 ? step('inc_not_zero', 'add_not_zero') : step('inc', 'add');
  }
  if (effect.unless) return call('dec_not_one', count);
  if (effect.onlyIf) return call('dec_if_one', count);
  const lock = clauseOf(contract, 'lock-on-zero')?.lock;
  if (lock)
    return call(
      builder.isMutex(lock) ? 'dec_and_mutex_lock' : 'dec_and_lock',
      count,
      builder.param(lock),
    );
  return effect.by === 1 && !noticesZero(contract)
    ? call('dec', count)
    : step('dec_and_test', 'sub_and_test');
}

function onZero(contract: Contract, builder: Builder): Statement[] {
  const callback = clauseOf(contract, 'call-on-zero')?.callback;
  if (!callback) return [];
  const body = [
    builder.evaluate(builder.call(builder.param(callback), builder.param(contract.counter))),
  ];
  const lock = clauseOf(contract, 'lock-on-zero');
  if (lock?.unlockedBy !== 'function') return body;
  const unlock = builder.runtime(
    builder.isMutex(lock.lock) ? 'mutex_unlock' : 'spin_unlock',
    builder.param(lock.lock),
  );
  return [{ kind: 'scope', body, cleanup: [builder.evaluate(unlock)], at: builder.at }];
}

/** The statements of a function that returns the object or a count, from the `call` with the effect. */
function returning(
  contract: Contract,
  call: Expression,
  returns: Type,
  builder: Builder,
): Statement[] {
  const { at } = builder;
  const effect = effectOf(contract);
  const { what } = clauseOf(contract, 'returns')!;
  const giving = (result: Expression): Statement => ({
    kind: 'return',
    value: convert(result, returns, at),
    at,
  });
  const unless = (test: Expression, then: Statement[]): Statement => ({
    kind: 'if',
    test: not(test),
    then,
    otherwise: [],
    at,
  });
  if (what === 'object' || !('by' in effect)) {
    const first =
      'unless' in effect ? unless(call, [giving(constant(0, returns))]) : builder.evaluate(call);
    return [first, giving(builder.param(contract.counter))];
  }
  const { type } = call;
  const variable: Variable = { name: 'left', type, qualifiers: {}, isAliased: false };
  const left = load(locationOf(variable), at);
  const atZero = onZero(contract, builder);
  const operator = effect.kind === 'increment' ? '-' : '+';
  const right = convert(builder.amount(effect.by), type, at);
  return [
    { kind: 'declare', variable, value: call, at },
    ...(atZero.length > 0 ? [unless(convert(left, BOOL, at), atZero)] : []),
    giving(what === 'new-count' ? left : { kind: 'binary', operator, left, right, type }),
  ];
}

/** Gives `fn`, which has only its parameters, a body. `names` are the contract's for those. */
export function withContractBody(
  fn: IrFunction,
  names: string[],
  contract: Contract,
  counter: Counter,
  program: Program,
): IrFunction {
  const builder = new Builder(fn, names, program);
  const { at } = builder;
  const { returns } = fn.callee.signature;
  const count = counter.path!.reduce(
    (outer: Location, { name }) => memberOf(outer, name, at),
    targetOf(builder.param(contract.counter), at),
  );
  const call = effectCall(contract, addressOf(count, at), builder);
  if (clauseOf(contract, 'returns')) {
    const statements = returning(contract, call, returns, builder);
    const declared = statements.flatMap((it) => (it.kind === 'declare' ? it.variable : []));
    return { ...fn, body: { statements, variables: [...fn.body.variables, ...declared] } };
  }
  const atZero = onZero(contract, builder);
  const result = clauseOf(contract, 'result');
  const [then, otherwise] = result
    ? [result.then, result.otherwise].map((value) => resultConstant(value, returns))
    : [];
  const giving = (value?: Expression): Statement => ({ kind: 'return', value, at });
  const isPlain =
    result &&
    result.then &&
    !result.otherwise &&
    Number(result.then === 'non-zero' || result.then) === 1;
  let statements: Statement[];
  if (atZero.length > 0) {
    const early: Statement = {
      kind: 'if',
      test: not(call),
      then: [giving(otherwise)],
      otherwise: [],
      at,
    };
    statements = [early, ...atZero, ...(then ? [giving(then)] : [])];
  } else if (effectOf(contract).kind === 'read' || isPlain)
    statements = [giving(convert(call, returns, at))];
  else if (then)
    statements = [
      giving({ kind: 'conditional', test: call, then, otherwise: otherwise!, type: returns }),
    ];
  else statements = [builder.evaluate(call)];
  // "Non-zero" promises no particular number.
  const isOpen = !result || [result.then, result.otherwise].includes('non-zero');
  const results = isOpen ? [] : [then!.value, otherwise!.value];
  return { ...fn, body: { ...fn.body, statements }, results };
}
