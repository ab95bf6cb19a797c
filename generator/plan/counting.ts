// What the API and the runtime mean to a scenario, learnt from contracts and never from names.
import type { Api, Promising } from '../ir/module/api.js';
import { clauseOf, effectOf, type Contract } from '../spec/contract.js';
import { Untranslatable, type Place } from '../c/ast.js';
import { call, when, type CallStep, type Step } from './plan.js';
import { describeType } from '../ir/type.js';

export function promising(api: Api): Promising[] {
  return api.functions.filter((fn): fn is Promising => fn.promise !== undefined);
}

/** A C call of `fn`, with the arguments that its contract's roles call for. */
export function callOf(
  fn: Promising,
  args: { counter: string; callback?: string; lock?: string },
): CallStep {
  const { contract } = fn.promise;
  const list = fn.symbol.params!.map(({ name }) => {
    if (name === contract.counter) return args.counter;
    if (name === clauseOf(contract, 'call-on-zero')?.callback) return args.callback;
    return name === clauseOf(contract, 'lock-on-zero')?.lock ? args.lock : '1';
  });
  return call(fn.name, ...list.map((arg) => arg ?? 'NULL'));
}

/** The functions of an API with which a scenario starts, takes and drops one reference. */
export class Counting {
  /** As C spells it: `struct kref`. */
  readonly counterType: string | undefined;
  private readonly functions: Promising[];

  constructor(
    readonly api: Api,
    private readonly at: Place,
  ) {
    const all = promising(api);
    const struct = all[0]?.promise.counter.type;
    this.functions = all.filter(({ promise }) => promise.counter.type === struct);
    this.counterType = struct && describeType(struct);
  }

  get counterOffset(): number {
    return this.functions[0]!.promise.counter.offset;
  }

  /** Those whose effect is of this kind and can be by exactly 1, the simplest first. */
  private byOne(kind: string, suits: (contract: Contract) => boolean): Promising[] {
    return this.functions
      .filter(({ promise: { contract } }) => {
        const effect = effectOf(contract);
        const amount = 'by' in effect ? effect.by : 'value' in effect ? effect.value : 0;
        const guarded = 'unless' in effect || 'onlyIf' in effect;
        return (
          effect.kind === kind &&
          (amount === 1 || typeof amount === 'string') &&
          !guarded &&
          suits(contract)
        );
      })
      .sort((a, b) => a.signature.params.length - b.signature.params.length);
  }

  private need(found: Promising | undefined, does: string): Promising {
    if (found) return found;
    throw new Untranslatable(
      `the scenario needs a function that ${does}, and none is documented`,
      this.at,
    );
  }

  call(name: string, args: Parameters<typeof callOf>[1]): Step {
    return callOf(
      promising(this.api).find((fn) => fn.name === name)!,
      args,
    );
  }

  init(counter: string): Step {
    const [fn] = this.byOne('set', () => true);
    return callOf(this.need(fn, 'sets the count to 1'), { counter });
  }

  get(counter: string): Step {
    const [fn] = this.byOne('increment', () => true);
    return callOf(this.need(fn, 'adds 1 to the count'), { counter });
  }

  /** A statement that drops a reference, and calls `release` if it was the last. */
  put(counter: string, release: string): Step {
    const unlocked = this.byOne('decrement', (contract) => !clauseOf(contract, 'lock-on-zero'));
    const calling = unlocked.find(({ promise }) => clauseOf(promise.contract, 'call-on-zero'));
    if (calling) return callOf(calling, { counter, callback: release });
    const telling = unlocked.find(({ promise }) => {
      const result = clauseOf(promise.contract, 'result');
      return result?.then && !result.otherwise;
    });
    return when(
      callOf(this.need(telling, 'subtracts 1 from the count'), { counter }),
      call(release, counter),
    )[0]!;
  }

  /** The puts that take a lock for the last reference and call back holding it. */
  lockedPuts(): Promising[] {
    return this.byOne(
      'decrement',
      (c) => !!clauseOf(c, 'lock-on-zero') && !!clauseOf(c, 'call-on-zero'),
    );
  }
}
