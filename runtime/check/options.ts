import type { Progress } from './result.js';

export interface CheckOptions {
  /** The search is `incomplete` after this many states. Default: 4,000,000. */
  readonly maxStates?: number;
  /**
   * The most steps that one thread may take. A thread that is by then repeating itself exactly is
   * taken to be in a loop that only another thread can end; any other makes the search
   * `incomplete`. Default: 20,000.
   */
  readonly maxSteps?: number;
  /** The search is `incomplete` after this many milliseconds. Default: no limit. */
  readonly timeout?: number;
  /** `false` tries a thread switch before every access, racing or not. Default: `true`. */
  readonly reduction?: boolean;
  /**
   * Takes and drops each mutex and spinlock in one step, leaving out the ways in which threads can
   * queue for it. The search is much smaller, and misses only bugs of the locks themselves.
   * Default: `false`.
   */
  readonly atomicLocks?: boolean;
  /** Runs only this schedule, taken from a violation. */
  readonly schedule?: string;
  /** How many blocks may be left allocated at the end. Default: 0. */
  readonly maxLeaked?: number;
  /**
   * `false` lets the allocator hand freed blocks out again, to check the allocator itself. Use
   * after free then goes unseen. Default: `true`.
   */
  readonly quarantine?: boolean;
  /**
   * Two accesses to the same bytes that nothing orders are a `data-race`, if one of them writes and
   * one does not go through `Atomics`. Default: `false`.
   */
  readonly races?: boolean;
  /**
   * When `Atomics.wait` with a time limit may time out: at `any` moment, or `last`, which is only
   * when no thread can get anywhere otherwise. Default: `any`.
   */
  readonly timeouts?: 'any' | 'last';
  /** Called about every 200 ms of a long search. */
  onProgress?(progress: Progress): void;
}

export type Settings = Required<Omit<CheckOptions, 'schedule' | 'onProgress'>> & CheckOptions;

const DEFAULTS = {
  maxStates: 4_000_000,
  maxSteps: 20_000,
  timeout: Infinity,
  reduction: true,
  atomicLocks: false,
  maxLeaked: 0,
  quarantine: true,
  races: false,
  timeouts: 'any',
} as const;

const TYPES: Record<keyof CheckOptions, string> = {
  maxStates: 'number',
  maxSteps: 'number',
  timeout: 'number',
  reduction: 'boolean',
  atomicLocks: 'boolean',
  schedule: 'string',
  maxLeaked: 'number',
  quarantine: 'boolean',
  races: 'boolean',
  timeouts: 'string',
  onProgress: 'function',
};

export function settingsOf(options: CheckOptions): Settings {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (!Object.hasOwn(TYPES, name)) {
      throw new TypeError(`check has no option ${name}; it has ${Object.keys(TYPES).join(', ')}`);
    }
    const type = TYPES[name as keyof CheckOptions];
    if (typeof value !== type)
      throw new TypeError(`${name} must be a ${type}, not ${typeof value}`);
    if (name === 'timeouts' && value !== 'any' && value !== 'last') {
      throw new RangeError(`timeouts must be 'any' or 'last', not '${value}'`);
    }
    if (type === 'number' && !(value >= 0)) {
      throw new RangeError(`${name} must be 0 or more, not ${value}`);
    }
  }
  return { ...DEFAULTS, ...Object.fromEntries(given) };
}
