import { formatCType } from '../../spec/c-type.js';
import {
  clauseOf,
  effectOf,
  isEffect,
  type Clause,
  type Contract,
  type Unread,
} from '../../spec/contract.js';
import type { DocSymbol } from '../../spec/symbol.js';
import { paramsFor, returnable, type ParamRole } from '../grammar/vocabulary.js';

const returnTypeOf = ({ returns }: DocSymbol): string => (returns ? formatCType(returns) : 'void');

function paramsUsed(clause: Clause): [ParamRole, string][] {
  if (clause.kind === 'call-on-zero') return [['callback', clause.callback]];
  if (clause.kind === 'lock-on-zero') return [['lock', clause.lock]];
  const amount = 'by' in clause ? clause.by : 'value' in clause ? clause.value : 0;
  return typeof amount === 'string' ? [['number', amount]] : [];
}

/** What keeps `clause` from standing beside the others, if anything. */
function conflict(clause: Clause, contract: Contract, symbol: DocSymbol): string | undefined {
  const returns = returnTypeOf(symbol);
  const effect = effectOf(contract);
  const guarded = 'unless' in effect || 'onlyIf' in effect;
  const reachesZero = effect.kind === 'decrement' && effect.unless === undefined;
  switch (clause.kind) {
    case 'read':
      return returns === 'void' ? 'the function returns void' : undefined;
    case 'increment':
    case 'decrement':
      if (clause.by === 0) return 'a step of 0 changes nothing';
      return clause.kind === 'decrement' && guarded && clause.by !== 1
        ? 'a conditional decrement must be by 1'
        : undefined;
    case 'call-on-zero':
      return reachesZero ? undefined : 'this function never takes the count to zero';
    case 'lock-on-zero':
      if (!reachesZero || guarded || effect.by !== 1) return 'a lock needs a plain decrement by 1';
      return clause.unlockedBy === 'caller' || clauseOf(contract, 'call-on-zero')
        ? undefined
        : 'no sentence says when the callback runs';
    case 'result':
      if (returns === 'void') return 'the function returns void';
      if (Boolean(clause.then) === Boolean(clause.otherwise) && returns === 'bool') {
        return 'both results are the same bool';
      }
      return (clause.when === 'zero' ? reachesZero : guarded)
        ? undefined
        : 'the condition of this result never varies';
    case 'returns': {
      const isObject = clause.what === 'object';
      if (clauseOf(contract, 'result')) return 'the function has two results';
      if (returnable(symbol) !== (isObject ? 'object' : 'count'))
        return `the function returns ${returns}`;
      if (isObject)
        return effect.kind === 'increment' || effect.kind === 'set'
          ? undefined
          : 'only a get or an initializer can return the object';
      return 'by' in effect && !guarded && !clauseOf(contract, 'lock-on-zero')
        ? undefined
        : 'only a plain increment or decrement can return a count';
    }
    default:
      return undefined;
  }
}

/** Says why `contract` does not fit the function's signature, or makes no sense; else nothing. */
export function checkContract(symbol: DocSymbol, contract: Contract): Unread | undefined {
  const { clauses, counter } = contract;
  const effects = clauses.filter(isEffect);
  if (effects.length !== 1 || new Set(clauses.map(({ kind }) => kind)).size < clauses.length) {
    const reason = 'a contract needs exactly one effect, and at most one clause of each other kind';
    return { sentence: clauses[0]!.sentence, reason };
  }
  const unused = new Set((symbol.params ?? []).map(({ name }) => name));
  const { sentence } = effects[0]!;
  if (!paramsFor(symbol, 'counter').includes(counter)) {
    return { sentence, reason: `${counter} is not a parameter that points to a counter` };
  }
  unused.delete(counter);
  for (const clause of clauses) {
    for (const [role, name] of paramsUsed(clause)) {
      if (!paramsFor(symbol, role).includes(name)) {
        return { sentence: clause.sentence, reason: `${name} is not a ${role} parameter` };
      }
      unused.delete(name);
    }
    const reason = conflict(clause, contract, symbol);
    if (reason) return { sentence: clause.sentence, reason };
  }
  const [idle] = unused;
  if (idle !== undefined) {
    return { sentence, reason: `no sentence says what the function does with ${idle}` };
  }
  const explained =
    returnTypeOf(symbol) === 'void' ||
    clauses.some(({ kind }) => ['read', 'result', 'returns'].includes(kind));
  return explained ? undefined : { sentence, reason: 'no sentence says what the function returns' };
}
