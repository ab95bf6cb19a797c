// One way through a function: what it does to objects, locks and containers, and what it returns.
import type { Callee } from '../expression.js';
import type { Variable } from '../statement.js';
import type { StructType, Type } from '../type.js';

/** Something that a pointer leads to. Its `id` is C, with `$0` for the first parameter. */
export interface Referent {
  id: string;
  origin: 'statics' | 'parameter' | 'allocated' | 'loaded' | 'local';
  /** For a parameter, its index. */
  index?: number;
  /** For a loaded one, where the pointer lay, or the container that gave it. */
  from?: Address;
  /** Known once the code treats it as one of the page's structs. */
  struct?: StructType;
  /** The member from which `container_of` led to it. */
  link?: string;
  variable?: Variable;
}

/** A place within a referent. `path` is as in C: `.lock`, `.buckets[0].next`. */
export interface Address {
  kind: 'address';
  base: Referent;
  path: string;
  /** What lies there. */
  type?: Type;
}

/** An unknown number: an input, or what a place held, plus `offset`. */
export interface Unknown {
  kind: 'unknown';
  id: string;
  offset: number;
  from?: Address;
}

export type Value =
  | Address
  | Unknown
  /** NULL and error pointers are numbers too. */
  | { kind: 'number'; value: number }
  | { kind: 'function'; callee: Callee };

export type Event =
  | { kind: 'allocate' | 'free' | 'read' | 'write' | 'initialize' | 'wait'; at: Address }
  | { kind: 'lock' | 'unlock'; at: Address; by: string }
  /** A number changes by `step`. `call` is set where a documented function changes it. */
  | { kind: 'count'; at: Address; step: number; isAtomic: boolean; call?: CountingCall }
  /** `isSignal` where it wakes a waiter. */
  | { kind: 'exchange'; at: Address; isSignal?: true }
  /** `at` is the link or the object, and `into` the list, table or pointer. */
  | { kind: 'publish'; at: Address; into: Address; isPointer: boolean; firstKey?: number }
  | { kind: 'unlink'; at: Address }
  | { kind: 'set-callback'; at: Address; callback: string }
  /** A run of the callback at `at` is added, or with -1 taken away. With 0 nothing changes. */
  | { kind: 'defer'; at: Address; runs: number }
  | { kind: 'start'; at: Address }
  | {
      kind: 'undeclared';
      name: string;
      objects: Address[];
      hasArguments: boolean;
      isTested: boolean;
      fails: boolean;
    }
  /** The events up to the matching `released` belong to the callback of a last put. */
  | { kind: 'releasing' | 'released' }
  | { kind: 'assert' | 'read-section' };

export interface CountingCall {
  name: string;
  callback?: string;
  lock?: Address;
}

export type EventOf<Kind> = Event & { kind: Kind };

export interface Path {
  events: Event[];
  result?: Value;
  /** How many calls failed on the way. */
  failures: number;
}

/** A test of an unknown number against a constant or another. */
export interface Comparison {
  subject: Unknown;
  operator: string;
  other: Value;
  boundsLoop: boolean;
}

export const number = (value: number | boolean): Value => ({ kind: 'number', value: +value });

export const start = (base: Referent): Address => ({ kind: 'address', base, path: '' });

/** The C for what lies at `address`. */
export function spell({ base, path }: Address): string {
  if (base.origin === 'statics') return path.slice(1);
  return path.startsWith('.') ? `${base.id}->${path.slice(1)}` : `(*${base.id})${path}`;
}

export function eventsOf<Kind extends Event['kind']>(
  paths: readonly Pick<Path, 'events'>[],
  ...kinds: Kind[]
): EventOf<Kind>[] {
  return paths.flatMap(({ events }) =>
    events.filter((event): event is EventOf<Kind> => kinds.includes(event.kind as Kind)),
  );
}
