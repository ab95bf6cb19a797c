// Calls on one counter, as data that both C and TypeScript can run.
import * as runtime from '../../../runtime/kernel/index.js';
import { seededBelow } from '../../support/random.js';

/** A function and its arguments: `n` is the step's amount, and `r` and `kref` are the counter. */
export interface Call {
  name: string;
  args: string[];
  isVoid: boolean;
}

export const CALLS: Call[] = `
  void refcount_set r n, void refcount_set_release r n, refcount_read r,
  void refcount_add n r, void refcount_inc r, void refcount_dec r,
  refcount_add_not_zero n r, refcount_add_not_zero_acquire n r,
  refcount_inc_not_zero r, refcount_inc_not_zero_acquire r,
  refcount_sub_and_test n r, refcount_dec_and_test r, refcount_dec_if_one r, refcount_dec_not_one r,
  refcount_dec_and_mutex_lock r mutex, refcount_dec_and_lock r spinlock,
  void kref_init kref, kref_read kref, void kref_get kref, kref_get_unless_zero kref,
  kref_put kref release, kref_put_mutex kref release mutex, kref_put_lock kref release spinlock`
  .split(',')
  .map((text) => {
    const [name, ...args] = text.replace('void', '').match(/\w+/g);
    return { name, args, isVoid: text.includes('void') };
  });

/** The runtime's kinds of warning, with the word by which to know each in the kernel's message. */
export const WARNINGS = [
  ['overflow', 'saturated'],
  ['get-on-zero', 'addition'],
  ['underflow', 'underflow'],
  ['decrement-to-zero', 'decrement'],
];

export type Step = [call: number, amount: number];
/** What is recorded of each step, as in steps.c. */
export const FIELDS = ['result', 'count', 'warnings', 'releases', 'held'];

export const INT_MAX = 2 ** 31 - 1;
export const SATURATED = runtime.REFCOUNT_SATURATED | 0;

export function callNamed(name: string): number {
  return CALLS.findIndex((call) => call.name === name);
}

/** Each sets the count to a value at or near an edge, and then makes up to eight calls. */
export function seededSequences(count: number, calls: number[], seed: number): Step[][] {
  const below = seededBelow(seed);
  const near = (...edges: number[]): number =>
    (edges[below(edges.length)] + (below(2) ? 0 : below(9) - 4)) | 0;
  const start = (): number => near(0, 1, 2, INT_MAX, SATURATED);
  const amount = (): number => (below(4) ? below(5) : near(0, INT_MAX, SATURATED, -SATURATED));
  return Array.from({ length: count }, () => [
    [callNamed('refcount_set'), start()],
    ...Array.from({ length: 1 + below(8) }, (): Step => {
      const call = calls[below(calls.length)];
      return [call, CALLS[call].name.startsWith('refcount_set') ? start() : amount()];
    }),
  ]);
}

/** Runs steps on the exports of a refcount and a kref module, as steps.c does on the kernel's. */
export class Subject {
  private readonly buffer = new SharedArrayBuffer(192);
  readonly word = new Int32Array(this.buffer, 0, 1);
  private readonly values: Record<string, unknown>;
  private warnings = 0;
  private releases = 0;

  constructor(private readonly exports) {
    const kref = exports.Kref.at(this.buffer, 0);
    this.values = {
      kref,
      r: exports.Refcount.at(this.buffer, 0),
      mutex: runtime.Mutex.at(this.buffer, 64),
      spinlock: runtime.Spinlock.at(this.buffer, 128),
      release: (released) => {
        this.releases = 8 * this.releases + (runtime.same(released, kref) ? 4 + this.held() : 1);
      },
    };
  }

  private held(): number {
    const { mutex, spinlock } = this.values;
    return Number(runtime.mutex_is_locked(mutex)) + 2 * Number(runtime.spin_is_locked(spinlock));
  }

  private readonly warned = ({ kind, message }): void => {
    const index = WARNINGS.findIndex(([it, word]) =>
      kind === 'warning' ? message.includes(word) : kind === it,
    );
    this.warnings = 8 * this.warnings + (index + 1 || 7);
  };

  run([call, amount]: Step): number[] {
    const { name, args } = CALLS[call];
    this.warnings = this.releases = 0;
    this.values.n = amount;
    const handler = runtime.setRefcountHandler(this.warned);
    const result = this.exports[name](...args.map((arg) => this.values[arg]));
    runtime.setRefcountHandler(handler);
    const held = this.held();
    if (held & 1) runtime.mutex_unlock(this.values.mutex);
    if (held & 2) runtime.spin_unlock(this.values.spinlock);
    // An unsigned result that came back negative must not pass for the same 32 bits.
    return [
      result < 0 ? NaN : Number(result ?? 0) | 0,
      this.word[0],
      this.warnings,
      this.releases,
      held,
    ];
  }
}
