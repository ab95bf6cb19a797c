// Builds a function's body from its contract, on the runtime's saturating counter.
import {
  clauseOf,
  effectOf,
  type Amount,
  type Contract,
  type ResultValue,
} from '../spec/contract.js';
import type { TranslatedFunction } from '../translate/function.js';
import { indent } from '../translate/names.js';
import type { Signature } from '../translate/types.js';

export interface Surroundings {
  /** The TypeScript name of a C parameter. */
  param(name: string): string;
  /** The name under which the module imports a function of the runtime. */
  runtime(name: string): string;
  isMutex(lock: string): boolean;
  /** The expression for the `Refcount`. */
  count: string;
}

export function resultLiteral(value: ResultValue, { returns }: Signature): string {
  return returns.kind === 'bool'
    ? String(Boolean(value))
    : String(value === 'non-zero' ? 1 : Number(value));
}

/** The runtime call that has the effect. Where it can be withheld or reach zero, it says so. */
function effectCall(contract: Contract, { param, runtime, isMutex, count }: Surroundings): string {
  const effect = effectOf(contract);
  const amount = (n: Amount): string => (typeof n === 'number' ? String(n) : param(n));
  const call = (name: string, ...args: string[]): string =>
    `${runtime(`refcount_${name}`)}(${args.join(', ')})`;
  if (effect.kind === 'set') return call('set', count, amount(effect.value));
  if (effect.kind === 'read') return call('read', count);
  const step = (one: string, many: string): string =>
    effect.by === 1 ? call(one, count) : call(many, amount(effect.by), count);
  if (effect.kind === 'increment') {
    return effect.unless === 0 ? step('inc_not_zero', 'add_not_zero') : step('inc', 'add');
  }
  if (effect.unless) return call('dec_not_one', count);
  if (effect.onlyIf) return call('dec_if_one', count);
  const lock = clauseOf(contract, 'lock-on-zero')?.lock;
  if (lock) return call(isMutex(lock) ? 'dec_and_mutex_lock' : 'dec_and_lock', count, param(lock));
  return effect.by === 1 && !noticesZero(contract)
    ? call('dec', count)
    : step('dec_and_test', 'sub_and_test');
}

/** Whether anyone learns that a decrement reached zero. If not, reaching zero is a misuse. */
export function noticesZero({ clauses }: Contract): boolean {
  return clauses.some(({ kind }) => kind === 'call-on-zero' || kind === 'result');
}

function onZero(contract: Contract, { param, runtime, isMutex }: Surroundings): string[] {
  const callback = clauseOf(contract, 'call-on-zero')?.callback;
  if (!callback) return [];
  const call = `${param(callback)}(${param(contract.counter)});`;
  const lock = clauseOf(contract, 'lock-on-zero');
  if (lock?.unlockedBy !== 'function') return [call];
  const unlock = `${runtime(isMutex(lock.lock) ? 'mutex_unlock' : 'spin_unlock')}(${param(lock.lock)});`;
  return ['try {', ...indent([call]), '} finally {', ...indent([unlock]), '}'];
}

export function buildFromContract(
  contract: Contract,
  signature: Signature,
  surroundings: Surroundings,
): Pick<TranslatedFunction, 'body'> & { returns?: string } {
  const call = effectCall(contract, surroundings);
  if (effectOf(contract).kind === 'read') {
    const { returns } = signature;
    const conversion =
      returns.kind === 'bool' ? ' !== 0' : returns.kind === 'int' && returns.signed ? ' | 0' : '';
    return { body: [`return ${call}${conversion};`] };
  }
  const atZero = onZero(contract, surroundings);
  const result = clauseOf(contract, 'result');
  if (!result)
    return { body: atZero.length > 0 ? [`if (!${call}) return;`, ...atZero] : [`${call};`] };
  const [then, otherwise] = [result.then, result.otherwise].map((value) =>
    resultLiteral(value, signature),
  );
  const body =
    atZero.length > 0
      ? [`if (!${call}) return ${otherwise};`, ...atZero, `return ${then};`]
      : [then === 'true' ? `return ${call};` : `return ${call} ? ${then} : ${otherwise};`];
  // "Non-zero" promises no particular number.
  const isOpen =
    signature.returns.kind === 'bool' || [result.then, result.otherwise].includes('non-zero');
  return isOpen ? { body } : { body, returns: [...new Set([then, otherwise])].sort().join(' | ') };
}
