import { UPDATES, type AccessKind } from '../model/op.js';
import { CheckError } from '../result.js';
import { stage } from './actor.js';
import { windowOf } from './arrays.js';
import type { Scalar } from './elements.js';
import type { Window } from './window.js';

type Played = (window: Window, element: number, a: never, b: never) => unknown;
type Native = (array: unknown, element: unknown, a?: unknown, b?: unknown) => unknown;

function accessor(kind: AccessKind): Played {
  return (window, element, a: unknown, b: unknown) => {
    const { encode, decode } = window.format;
    const first = kind === 'load' ? 0 : encode(a);
    const old = window.perform(kind, element, first, kind === 'compareExchange' ? encode(b) : 0);
    if (kind !== 'store') return decode(old as Scalar);
    return typeof a === 'bigint' ? a : Math.trunc(Number(a)) || 0;
  };
}

function requireWaitable({ array }: Window): void {
  if (/^(Int32|BigInt64)Array$/.test(array[Symbol.toStringTag])) return;
  throw new TypeError('only an Int32Array or a BigInt64Array can be waited on');
}

const PLAYED: Record<string, Played> = {
  ...Object.fromEntries((['load', 'store', ...UPDATES] as const).map((k) => [k, accessor(k)])),
  wait(window, element, value: unknown, timeout: number | undefined) {
    requireWaitable(window);
    if (!window.perform('wait', element, window.format.encode(value))) return 'not-equal';
    // There is no clock. All finite limits are alike, so one that is worked out from the time is too.
    const { timeouts } = stage.actor!.world.settings;
    const limit = timeout! <= 0 && timeouts === 'last' ? 0 : timeout! < Infinity ? 1 : Infinity;
    return window.perform('wake', element, limit) ? 'ok' : 'timed-out';
  },
  notify(window, element, count: number | undefined) {
    requireWaitable(window);
    const most = count === undefined ? Infinity : Math.max(Math.trunc(count) || 0, 0);
    return window.perform('notify', element, most);
  },
  waitAsync() {
    const message = 'Atomics.waitAsync cannot be checked: threads must be synchronous';
    return stage.actor!.refuse(new CheckError(message));
  },
};

/** The functions of `Atomics`, changed to go through the checker while a thread is played. */
export function playedAtomics(): [string, Native][] {
  return Object.entries(PLAYED)
    .filter(([name]) => name in Atomics)
    .map(([name, played]) => {
      const native: Native = Reflect.get(Atomics, name);
      const replacement: Native = (array, index, a, b) => {
        const window = stage.actor && windowOf(array);
        if (!window) return native(array, index, a, b);
        if (!window.format.integer) throw new TypeError('Atomics needs an integer typed array');
        const element = Math.trunc(Number(index)) || 0;
        if (!window.admits(element)) throw new RangeError('Invalid atomic access index');
        return played(window, element, a as never, b as never);
      };
      return [name, replacement];
    });
}
