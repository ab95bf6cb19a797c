import { Mutex } from '../../kernel/mutex.js';
import type { ArrayType, Observer } from '../../kernel/seam.js';
import { Spinlock } from '../../kernel/spinlock.js';
import type { View, ViewType } from '../../kernel/view.js';
import { LockError } from '../../kernel/wait.js';
import { NO_CELL, Op } from '../model/op.js';
import type { World } from '../model/world.js';
import { playing, type Actor } from './actor.js';
import { observed, windowOf } from './arrays.js';
import { FORMATS, type Elements } from './elements.js';
import { misusedLocks } from './errors.js';
import { Window } from './window.js';

const actor = (): Actor => playing('the runtime under check');

function summarized<A, R>(call: (argument: A) => R, argument: A): R {
  const { director } = actor();
  let summary: string | undefined;
  director.enter?.();
  try {
    const result = call(argument);
    summary = String(result);
    return result;
  } finally {
    director.leave?.(summary);
  }
}

/** Turns what the runtime reports into ops of the running thread. */
export class RuntimeObserver implements Observer {
  private readonly arrays = new Map<SharedArrayBuffer, Map<string, Elements>>();

  constructor(private readonly world: World) {}

  array<T>(buffer: SharedArrayBuffer, { name }: ArrayType<T>): T {
    let byType = this.arrays.get(buffer);
    if (!byType) this.arrays.set(buffer, (byType = new Map()));
    if (!byType.has(name)) {
      const { type, bytes } = FORMATS.get(name)!;
      const region = this.world.memory.regionOf(buffer);
      const array = new type(region.real, 0, Math.floor(buffer.byteLength / bytes));
      byType.set(name, observed(new Window(region, array)));
    }
    return byType.get(name) as T;
  }

  spin(words: Int32Array, index: number, value: number): void {
    windowOf(words)!.perform('spin', index, value | 0);
  }

  allocated(words: Int32Array, index: number, length: number, type: ViewType | string): void {
    const block = this.world.objects.block(windowOf(words)!.region, index, length, type);
    actor().perform(new Op('allocate', block.cells[0], block.id));
  }

  freed(words: Int32Array, index: number): boolean {
    const window = windowOf(words)!;
    if (window.stray?.index === index) window.strayAt(index);
    window.perform('free', index);
    return this.world.settings.quarantine;
  }

  container(member: View, type: ViewType, index: number): Int32Array {
    const { region, array } = windowOf(member.words)!;
    const op = new Op('container', region.cellOf(member.index), index, type.name, type);
    if (actor().perform(op)) return this.array(region.buffer, Int32Array);
    const memberLength = (member.constructor as ViewType).size / 4;
    const stray = { type, index, member: { region, index: member.index }, memberLength };
    return observed(new Window(region, array, stray)) as unknown as Int32Array;
  }

  locking(lock: View): void {
    if (lock instanceof Mutex) actor().task?.mightSleep('mutex_lock()');
    else actor().task?.spinning(lock);
  }

  acquired(words: Int32Array, index: number, what: string): void {
    actor().acquire(windowOf(words)!.cellOf(index), what);
  }

  released(words: Int32Array, index: number): void {
    actor().release(windowOf(words)!.cellOf(index));
  }

  field(words: Int32Array, index: number, name: string): void {
    this.world.objects.fields.set(windowOf(words)!.cellOf(index), name);
  }

  later(task: () => void): void {
    actor().tasks.push(task);
  }

  mayRace<T>(body: () => T): T {
    return actor().racing(body);
  }

  allocatorStep<T>(body: () => T): T {
    return this.world.settings.quarantine ? actor().atomically(body) : summarized(body, undefined);
  }

  restate(summary: string): void {
    if (!this.world.settings.atomicLocks || actor().lock === NO_CELL)
      actor().director.restate?.(summary);
  }

  summarize<A, R>(call: (argument: A) => R, argument: A): R {
    if (!(argument instanceof Mutex || argument instanceof Spinlock))
      return summarized(call, argument);
    const caller = actor();
    caller.lock = windowOf(argument.words)!.cellOf(argument.index);
    try {
      return this.world.settings.atomicLocks
        ? caller.atomically(() => call(argument))
        : summarized(call, argument);
    } catch (error) {
      // The error knows only the lock's address; a fault at its cell is reported by name.
      if (error instanceof LockError && error.kind !== 'timeout')
        misusedLocks.set(error, caller.lock);
      throw error;
    } finally {
      caller.lock = NO_CELL;
    }
  }
}
