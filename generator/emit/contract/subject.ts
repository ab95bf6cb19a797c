// How a function's contract tests call it.
import { sentencesOfSymbol } from '../../extract/norms.js';
import { resultConstant } from '../../ir/module/from-contract.js';
import { clauseOf, effectOf, type ResultValue } from '../../spec/contract.js';
import type { Promising } from '../../ir/module/api.js';
import { indent, safeName } from '../../ir/names.js';
import { pointedFunction, pointedStruct } from '../../ir/type.js';

/** What tests pass for a parameter that holds an amount. */
const GIVEN_AMOUNT = 3;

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
  /** It has a body, and its text does not say what a reference is worth. */
  readonly isStepUnknown: boolean;
  /** Counts near the limit mean something only to a counter that saturates. */
  readonly saturates: boolean;
  /** The text or the counter's type says that threads may call it at once. */
  readonly isAtomic: boolean;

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
    this.locking = lockType && pointedStruct(lockType)?.view === 'Mutex' ? 'mutex' : 'spin';
    const isBuilt = fn.builtFrom === 'contract';
    this.isStepUnknown = !isBuilt && Boolean(effect.assumed) && !('onlyIf' in effect);
    this.saturates = isBuilt || clauseOf(contract, 'saturates') !== undefined;
    this.isAtomic =
      isBuilt ||
      fn.promise.counter.isAtomic ||
      sentencesOfSymbol(fn.symbol).some(({ text }) =>
        /(?<!not |non-)\b(?:atomic|thread-safe)/i.test(text),
      );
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

  /**
   * The count that `calls` calls and `references` more references come to. Where the text gives a
   * body no step, that is in terms of the step that the test has measured.
   */
  worth(calls: number, references = 0): string {
    if (!this.isStepUnknown) return String(calls * this.amount + references);
    const times = calls + references;
    return times === 0 ? '0' : times === 1 ? 'step' : `${times} * step`;
  }

  /** The name of the function that makes this kind of counter. */
  get fixture(): string {
    return `a${this.view.replace(/\W/g, '')}At`;
  }

  /** The call under test, on the members of a fixture. */
  call(replaced: Record<string, string> = {}): string {
    const { symbol, promise, signature } = this.fn;
    const unlocking = this.lock?.unlockedBy === 'callback';
    const args = symbol.params!.map(({ name }, index) => {
      let arg = name === promise.contract.counter ? 'counter' : String(GIVEN_AMOUNT);
      if (name === this.lock?.lock) arg = this.locking;
      if (name === this.callback?.callback) arg = unlocking ? `${this.locking}Release` : 'release';
      if (Object.hasOwn(replaced, name)) arg = replaced[name]!;
      // The tests' callbacks return nothing, and no contract looks at what one returns.
      const callback = pointedFunction(signature.params[index]!);
      return callback && callback.returns.kind !== 'void' ? `(${arg}) as never` : arg;
    });
    return `${testedName(this.fn.name)}(${args.join(', ')})`;
  }

  /** The call as a statement, with the unlock that its contract leaves to the caller. */
  statement(onTrue: string[] = []): string[] {
    const { lock, result, callback, locking } = this;
    const unlocks = lock?.unlockedBy === 'caller' && result;
    const noted = callback ? [] : ['atomic_fetch_add(1, zeros);'];
    const then = [...onTrue, ...(unlocks ? [...noted, `${locking}_unlock(${locking});`] : [])];
    if (then.length === 0) return [`${this.call()};`];
    return [`if (${this.is(this.call(), result!.then)}) {`, ...indent(then), '}'];
  }
}
