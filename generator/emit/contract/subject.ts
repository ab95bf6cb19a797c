// The fixture through which a function's contract tests call it.
import { resultConstant } from '../../ir/module/from-contract.js';
import { clauseOf, effectOf, type ResultValue } from '../../spec/contract.js';
import type { Promising } from '../../ir/module/api.js';
import { indent, safeName } from '../../ir/names.js';
import { pointedStruct } from '../../ir/type.js';

/** What tests pass for a parameter that holds an amount. */
const GIVEN_AMOUNT = 3;
const COUNTER_AT = 64;

/** What the tests call a function. Their own words have no underscore, or are the runtime's. */
export function testedName(cName: string): string {
  const name = safeName(cName);
  return /^[^_]+$|^(?:atomic|mutex|spin)_/.test(name) ? `${name}$` : name;
}

export class Subject {
  readonly effect;
  readonly callback;
  readonly lock;
  readonly result;
  /** The step, or the value that is set. */
  readonly amount: number;
  /** `mutex` or `spin`: how the names of the lock's functions start. */
  readonly locking: string;
  private readonly lockView: string | undefined;

  constructor(readonly fn: Promising) {
    const { contract } = fn.promise;
    const effect = (this.effect = effectOf(contract));
    this.callback = clauseOf(contract, 'call-on-zero');
    this.lock = clauseOf(contract, 'lock-on-zero');
    this.result = clauseOf(contract, 'result');
    const amount = 'by' in effect ? effect.by : 'value' in effect ? effect.value : 0;
    this.amount = typeof amount === 'number' ? amount : GIVEN_AMOUNT;
    const lockType =
      fn.signature.params[fn.symbol.params!.findIndex(({ name }) => name === this.lock?.lock)];
    this.lockView = lockType && pointedStruct(lockType)?.view;
    this.locking = this.lockView === 'Mutex' ? 'mutex' : 'spin';
  }

  /** The class of what the counter parameter points to. */
  get view(): string {
    const { type } = this.fn.promise.counter;
    return type.kind === 'struct'
      ? type.view
      : type.kind === 'int' && type.signed
        ? 'C.Int32'
        : 'C.Uint32';
  }

  private literal(value: ResultValue): string {
    const { returns } = this.fn.signature;
    const { value: number } = resultConstant(value, returns);
    return String(returns.kind === 'bool' ? number !== 0n : number);
  }

  /** A test of whether the result `code` is `value`. */
  is(code: string, value: ResultValue): string {
    const isOpen = value === 'non-zero' && this.fn.signature.returns.kind !== 'bool';
    return isOpen ? `${code} !== 0` : `${code} === ${this.literal(value)}`;
  }

  expectResult(code: string, value: ResultValue): string {
    const isOpen = value === 'non-zero' && this.fn.signature.returns.kind !== 'bool';
    return isOpen
      ? `expect(Math.abs(${code})).toBeGreaterThan(0);`
      : `expect(${code}).toBe(${this.literal(value)});`;
  }

  /** A call from inside the fixture's scope, or with `owner`, through a fixture. */
  invocation(owner = '', replaced: Record<string, string> = {}): string {
    const { symbol, promise } = this.fn;
    const args = symbol.params!.map(({ name }) => {
      if (Object.hasOwn(replaced, name)) return replaced[name];
      if (name === promise.contract.counter) return `${owner}counter`;
      if (name === this.callback?.callback) return `${owner}callback`;
      return name === this.lock?.lock ? `${owner}lock` : GIVEN_AMOUNT;
    });
    // The tests' callbacks return nothing, and no contract looks at what one returns.
    const fitted = args.map((arg, index) => {
      const type = this.fn.signature.params[index];
      const callback = type?.kind === 'pointer' && type.to.kind === 'function' && type.to;
      return callback && callback.returns.kind !== 'void' ? `(${arg}) as never` : arg;
    });
    return `${testedName(this.fn.name)}(${fitted.join(', ')})`;
  }

  /** Defines `withCount`. Everything that threads share is in the buffer, as the checker needs. */
  fixture(): string[] {
    const { callback, lock, locking, result } = this;
    const { offset } = this.fn.promise.counter;
    const unlock = `${locking}_unlock(lock);`;
    const onZero = ['atomic_fetch_add(1, zeros);'];
    const callerUnlocks = lock?.unlockedBy === 'caller' && result;
    const call = callerUnlocks
      ? [
          'const call = (spy?: () => void) => {',
          `  const result = ${this.invocation()};`,
          `  if (${this.is('result', result.then)}) {`,
          ...indent(indent(['spy?.();', ...(callback ? [] : onZero), unlock])),
          '  }',
          '  return result;',
          '};',
        ]
      : [`const call = () => ${this.invocation()};`];
    const members = [
      'counter',
      'count',
      'zeros',
      ...(lock ? ['lock'] : []),
      ...(callback ? ['callback'] : []),
      'call',
    ];
    return [
      'function withCount(start: number, buffer = new SharedArrayBuffer(BYTES)) {',
      ...indent([
        `const counter = ${this.view}.at(buffer, ${COUNTER_AT});`,
        `const count = Atomic.at(buffer, ${COUNTER_AT + offset});`,
        'const zeros = Atomic.at(buffer, 0);',
        ...(lock ? [`const lock = ${this.lockView}.at(buffer, 16);`] : []),
        ...(callback
          ? [
              'const callback = (): void => {',
              ...indent([...onZero, ...(lock?.unlockedBy === 'callback' ? [unlock] : [])]),
              '};',
            ]
          : []),
        ...call,
        'atomic_set(count, start);',
        `return { ${members.join(', ')} };`,
      ]),
      '}',
    ];
  }
}
