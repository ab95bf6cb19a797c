// What a call does along a path: by its contract, by its primitive's effect, or by its body.
import { clauseOf, effectOf, type Contract, type ResultValue } from '../../spec/contract.js';
import type { ExpressionOf } from '../expression.js';
import { enclosing, evaluateAll, peek, store } from './evaluate.js';
import { number, spell, start, type Address, type Value } from './path.js';
import { applyEffect } from './primitive-effects.js';
import { failing, noting, chain, type Outcomes, type State } from './state.js';
import type { Tracer } from './tracer.js';

const ERROR = number(-1);

const addressIn = (value: Value | undefined): Address | undefined =>
  value?.kind === 'address' ? value : undefined;

function applyContract(
  tracer: Tracer,
  state: State,
  name: string,
  contract: Contract,
  argument: (param: string | undefined) => Value | undefined,
): Outcomes {
  const at = addressIn(argument(contract.counter));
  const effect = effectOf(contract);
  if (!at || effect.kind === 'read') return [[state, tracer.unknown()]];
  if (effect.kind === 'set') return [[noting(state, { kind: 'initialize', at }), number(0)]];
  const given = typeof effect.by === 'number' ? number(effect.by) : argument(effect.by);
  const step =
    (given?.kind === 'number' ? given.value : 1) * (effect.kind === 'increment' ? 1 : -1);
  const release = argument(clauseOf(contract, 'call-on-zero')?.callback);
  const callee = release?.kind === 'function' ? release.callee : undefined;
  const lock = addressIn(argument(clauseOf(contract, 'lock-on-zero')?.lock));
  const call = { name, callback: callee?.name, lock };
  const changed = noting(state, { kind: 'count', at, step, isAtomic: true, call });
  const { when, then: yes = 1, otherwise: no = 0 } = clauseOf(contract, 'result') ?? {};
  const result = (value: ResultValue): Value => number(value === 'non-zero' || value);
  if (step > 0 || when === 'changed') {
    const isGuarded = 'unless' in effect || 'onlyIf' in effect;
    const withheld: Outcomes = isGuarded ? [[failing(state), result(no)]] : [];
    return [[changed, result(yes)], ...withheld];
  }
  const last: Outcomes = callee
    ? tracer
        .call(noting(changed, { kind: 'releasing' }), callee, [at])
        .map(([each]) => [noting(each, { kind: 'released' }), result(yes)])
    : [[changed, result(yes)]];
  return [[changed, result(no)], ...last];
}

function applyAtomic(
  tracer: Tracer,
  state: State,
  { operation, type }: ExpressionOf<'atomic'>,
  [pointer, ...args]: Value[],
): Outcomes {
  const [at, value] = [addressIn(pointer), args.at(-1)];
  if (!at || !value) return [[state, tracer.unknown()]];
  if ((operation === 'add' || operation === 'sub') && value.kind === 'number') {
    const step = operation === 'add' ? value.value : -value.value;
    return [[noting(state, { kind: 'count', at, step, isAtomic: true }), tracer.unknown()]];
  }
  const exchanged = noting(state, { kind: 'exchange', at });
  if (at.type?.kind !== 'pointer') return [[exchanged, tracer.unknown()]];
  if (operation === 'exchange')
    return [[store(exchanged, at, value), peek(tracer, state, at, type)]];
  const tells = operation === 'try-exchange';
  return [
    [store(exchanged, at, value), tells ? number(1) : args[0]!],
    [failing(exchanged), tells ? number(0) : peek(tracer, state, at, type)],
  ];
}

/** The calls that lowering itself writes. */
function applySupport(
  tracer: Tracer,
  state: State,
  node: ExpressionOf<'support'>,
  args: Value[],
): Outcomes | undefined {
  const [first, second] = args;
  const at = addressIn(first);
  const labels = (node.args ?? []).flatMap((arg) => (arg.kind === 'label' ? arg.text : []));
  const plain = (each: State): Outcomes => [[each, number(0)]];
  if (node.name === 'statics') return [[state, start(tracer.referent('', { origin: 'statics' }))]];
  if (node.name === 'kmalloc' || node.name === 'allocate') {
    const object = start(tracer.referent(node, { origin: 'allocated' }));
    const made = noting(state, { kind: 'allocate', at: object });
    const failed: Outcomes = node.name === 'kmalloc' ? [[failing(state), number(0)]] : [];
    return [[made, tracer.typed(object, node.type)], ...failed];
  }
  if (node.name === 'kthread_run') {
    const data = addressIn(second);
    const task = start(tracer.referent(node, { origin: 'local' }));
    return [
      [data ? noting(state, { kind: 'start', at: data }) : state, task],
      [failing(state), number(-12)],
    ];
  }
  if (node.name === 'undeclared') {
    const isTested = node.type.kind !== 'void';
    const objects = args.flatMap((arg) => addressIn(arg) ?? []);
    const event = {
      kind: 'undeclared',
      name: labels[0]!,
      objects,
      hasArguments: args.length > 1,
      isTested,
    } as const;
    const failed: Outcomes = [[failing(noting(state, { ...event, fails: true })), ERROR]];
    return [...plain(noting(state, { ...event, fails: false })), ...(isTested ? failed : [])];
  }
  if (node.name === 'use') return plain(at ? noting(state, { kind: 'read', at }) : state);
  if (node.name === 'rcu_read_lock') return plain(noting(state, { kind: 'read-section' }));
  if (node.name === 'WARN') return [[noting(state, { kind: 'assert' }), first!]];
  if (at && node.owner === 'runtime' && node.type.kind === 'pointer' && labels[0]) {
    // The first entry of a list, or NULL.
    const next = peek(tracer, state, { ...at, path: `${at.path}.next` }, node.type);
    return [[state, enclosing(tracer, next, node.type, `.${labels[0]}`)]];
  }
  return undefined;
}

/** The runtime's functions on error pointers and `atomic_t`, which have no effect of their own. */
function applyValue(tracer: Tracer, state: State, name: string, args: Value[]): Outcomes {
  const [first, second] = args;
  const isError = first?.kind === 'number' && first.value < 0;
  const counted = (counter: Value | undefined, by: Value | undefined, sign = 1): State => {
    const at = addressIn(counter);
    const step = by?.kind === 'number' ? by.value * sign : 0;
    return at ? noting(state, { kind: 'count', at, step, isAtomic: true }) : state;
  };
  const at = addressIn(first);
  switch (name) {
    case 'ERR_PTR':
    case 'PTR_ERR':
      return [[state, first?.kind === 'number' ? first : ERROR]];
    case 'IS_ERR':
      return [[state, number(isError)]];
    case 'IS_ERR_OR_NULL':
      return [[state, number(first?.kind === 'number')]];
    case 'atomic_fetch_add':
    case 'atomic_fetch_sub':
      return [[counted(second, first, name.endsWith('add') ? 1 : -1), tracer.unknown()]];
    case 'atomic_add_unless':
      return [
        [counted(first, second), number(1)],
        [failing(state), number(0)],
      ];
    case 'atomic_set':
    case 'refcount_set':
      return [[at ? noting(state, { kind: 'write', at }) : state, number(0)]];
    case 'atomic_xchg':
    case 'atomic_cmpxchg':
      return [[at ? noting(state, { kind: 'exchange', at }) : state, tracer.unknown()]];
    default: {
      const read = at ? noting(state, { kind: 'read', at }) : state;
      return [
        [read, at ? { kind: 'unknown', id: `${name}(${spell(at)})`, offset: 0 } : tracer.unknown()],
      ];
    }
  }
}

export function applyCall(
  tracer: Tracer,
  before: State,
  node: ExpressionOf<'call' | 'atomic' | 'support'>,
): Outcomes {
  const { program, contractOf } = tracer.surroundings;
  const head = node.kind === 'call' ? [node.target] : node.kind === 'atomic' ? [node.pointer] : [];
  return chain(evaluateAll(tracer, before, [...head, ...(node.args ?? [])]), (state, values) => {
    if (node.kind === 'atomic') return applyAtomic(tracer, state, node, values);
    if (node.kind === 'support') {
      return (
        applySupport(tracer, state, node, values) ??
        applyEffect(tracer, state, node.name, values, node.type) ??
        applyValue(tracer, state, node.name, values)
      );
    }
    const [target, ...args] = values;
    if (target?.kind !== 'function') return [[state, tracer.unknown()]];
    const { name, isRuntime } = target.callee;
    const promise = contractOf(name);
    if (promise) {
      const argument = (param?: string): Value | undefined =>
        param === undefined ? undefined : args[promise.params.indexOf(param)];
      return applyContract(tracer, state, name, promise.contract, argument);
    }
    const stated =
      program.primitives.supplies(target.callee.definition) &&
      applyEffect(tracer, state, name, args, node.type);
    return (
      stated ||
      (isRuntime ? applyValue(tracer, state, name, args) : tracer.call(state, target.callee, args))
    );
  });
}
