// What a scenario calls to make shared memory and to say what is in it.
import { View, type ViewType } from '../kernel/view.js';
import { isKindOf } from './model/objects.js';
import { playing } from './play/actor.js';
import { windowOf } from './play/arrays.js';
import { scenarioBuffer } from './play/buffers.js';
import { place } from './play/globals.js';
import { liveBlocks, viewOf } from './play/sweep.js';
import { CheckError } from './result.js';

/** A zeroed buffer. Inside a scenario, `new SharedArrayBuffer(bytes)` does the same. */
export function sharedBuffer(bytes: number): SharedArrayBuffer {
  if (!Number.isInteger(bytes) || bytes < 0) {
    throw new CheckError(`sharedBuffer needs a whole number of bytes, not ${bytes}`);
  }
  return scenarioBuffer(bytes);
}

function requireView(caller: string, view: unknown): void {
  playing(caller);
  if (!(view instanceof View)) throw new CheckError(`${caller} needs a view, not ${String(view)}`);
}

/** Gives traces a name for the object at `view`. Returns the view. */
export function nameOf<T extends View>(view: T, name: string): T {
  requireView('nameOf', view);
  place(view).name = name;
  return view;
}

/** Stands for any use of the object: a violation if it is freed or is no object of its type. */
export function touch(view: View): void {
  if (view === null) playing('touch').fail({ kind: 'invalid-pointer', message: 'NULL is used' });
  requireView('touch', view);
  const window = windowOf(view.words)!;
  if (window.stray?.index === view.index) window.strayAt(view.index);
  if (window.admits(view.index)) window.perform('touch', view.index);
}

/** The blocks of this type that are allocated and not yet freed, by address. */
export function liveObjects<T extends View>(type: ViewType<T>): T[] {
  return liveBlocks(playing('liveObjects'))
    .filter((block) => typeof block.type !== 'string' && isKindOf(block.type, type))
    .map((block) => viewOf(block, type));
}

/** A shared signed 32-bit number. Each method is one step. */
export interface Cell {
  get(): number;
  set(value: number): void;
  /** Returns the new value. */
  add(amount?: number): number;
}

/** A number that threads can share, for what a scenario asserts. Traces call it `name`. */
export function cell(name: string, initial = 0): Cell {
  playing('cell');
  const { words } = nameOf(View.at(sharedBuffer(4)), name);
  if (initial !== 0) Atomics.store(words, 0, initial);
  return {
    get: () => Atomics.load(words, 0),
    set: (value) => void Atomics.store(words, 0, value),
    add: (amount = 1) => (Atomics.add(words, 0, amount) + amount) | 0,
  };
}
