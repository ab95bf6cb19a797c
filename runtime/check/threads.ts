// What a scenario calls to start threads, to order them and to offer choices.
import { checkOptions } from '../kernel/options.js';
import { NO_CELL, Op } from './model/op.js';
import { DIED } from './model/world.js';
import { playing } from './play/actor.js';
import { CheckError } from './result.js';

export interface Thread {
  readonly name: string;
  /** The id by which the runtime knows the thread, as in a schedule or a lock that it holds. */
  readonly id: number;
  /** What stands for a worker's `threadId`: give it to `reclaim` when the thread has died. */
  readonly threadId: number;
}

export interface SpawnOptions {
  /** The thread may also stop for good between any two of its steps, as a terminated worker does. */
  readonly mayDie?: boolean;
}

function requireFunction(caller: string, body: unknown): void {
  if (typeof body !== 'function') throw new CheckError(`${caller} needs a function to run`);
}

/** Starts a thread. It gets a copy of the JavaScript variables in reach, as they are now. */
export function spawn(name: string, body: () => void, options: SpawnOptions = {}): Thread {
  requireFunction('spawn(name, body)', body);
  try {
    checkOptions(options, 'mayDie');
  } catch (error) {
    throw new CheckError(`spawn: ${(error as Error).message}`);
  }
  const id = playing('spawn').spawn(String(name), body, options.mayDie ?? false);
  return { name, id, threadId: id - 1 };
}

/** Waits until the thread is over, and says how that came about. */
export function join(thread: Thread): 'ended' | 'died' {
  const actor = playing('join');
  if (!actor.world.slots.some(({ id }) => id === thread?.id)) {
    throw new CheckError('join needs a thread that spawn returned');
  }
  return actor.perform(new Op('join', NO_CELL, thread.id)) === DIED ? 'died' : 'ended';
}

/** Runs `body` in a last thread, when all others are over and before leaks are counted. */
export function atEnd(body: () => void): void {
  requireFunction('atEnd', body);
  const actor = playing('atEnd');
  if (actor.mortal) throw new CheckError('atEnd cannot be called by a thread that may die');
  actor.finals.push(body);
}

/** Runs `body` as one step. If it would have to wait, it starts only once it need not. */
export function atomically<T>(body: () => T): T {
  requireFunction('atomically', body);
  return playing('atomically').atomically(body);
}

/** Waits until `predicate`, which reads shared memory in one step, is true. */
export function waitUntil(predicate: () => boolean): void {
  requireFunction('waitUntil', predicate);
  const actor = playing('waitUntil');
  actor.atomically(() => predicate() || actor.perform(new Op('block')));
}

/** A number from 0 to `count - 1`. Every one is tried. */
export function choose(count: number, label = ''): number {
  if (!Number.isInteger(count) || count < 1 || count > 65_536) {
    throw new CheckError(`choose needs a whole number from 1 to 65536, not ${count}`);
  }
  return playing('choose').perform(new Op('choose', NO_CELL, count, `=${label}`)) as number;
}

/** Whether the thing called `label` fails this time. Both answers are tried. */
export function fails(label: string): boolean {
  return playing('fails').perform(new Op('choose', NO_CELL, 2, `?${label}`)) === 1;
}

/** Adds to the `outcomes` of the result: a string as it is, anything else as JSON. */
export function outcome(value: unknown): void {
  const json = (): string | undefined =>
    JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? String(each) : each));
  const text = typeof value === 'string' ? value : String(json());
  playing('outcome').perform(new Op('outcome', NO_CELL, text));
}

/** Shows the calling thread's following steps under this text in a trace. */
export function at(place: string): void {
  playing('at').reach(String(place));
}
