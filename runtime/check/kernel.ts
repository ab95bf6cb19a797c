import {
  Arena,
  ERR_PTR,
  IS_ERR,
  kmalloc,
  offsetof,
  synchronize_rcu,
  View,
  type ViewType,
} from '../kernel/index.js';
import { arrayOf } from '../kernel/seam.js';
import { CallbackCount } from './kernel/callback-count.js';
import { freeKept, type CountRule } from './kernel/kept.js';
import { Task } from './kernel/task.js';
import type { ViolationKind } from './kinds.js';
import { playing } from './play/actor.js';
import { CheckError } from './result.js';
import { liveObjects, nameOf, sharedBuffer, touch } from './shared.js';
import { at, atEnd, atomically, choose, fails, outcome, spawn } from './threads.js';

const EIO = 5;
const ENOMEM = 12;
/** The first words of the buffer are what a started thread and a string literal point to. */
const STATICS_AT = 8;
const ARENA_BYTES = 32 << 10;
/** No scenario holds more references to one object; a larger count is a misused one. */
const MOST_REFERENCES = 64;

function violation(kind: ViolationKind, message: string): Error {
  return Object.assign(new Error(message), { kind });
}

/** What JavaScript throws when translated C follows a pointer that leads nowhere. */
function asPointerFault(error: unknown): unknown {
  if (
    error instanceof TypeError &&
    /(?:read|set) properties of null|destructure .* is null/.test(error.message)
  ) {
    return violation('invalid-pointer', 'a NULL pointer is followed');
  }
  const isOutside =
    error instanceof RangeError && /atomic access index|outside an array/.test(error.message);
  return isOutside
    ? violation('invalid-pointer', `a pointer leads to no object: ${error.message}`)
    : error;
}

/** What the kernel is to an example translated from C: its heap, its statics and its threads. */
export class Kernel<Statics extends View> {
  readonly arena: Arena;
  readonly statics: Statics;
  /** Stands for any string literal. */
  readonly text: View;
  private readonly states: View;
  private readonly callbacks: CallbackCount;
  private readonly staticBytes: number;
  private readonly countRules: CountRule[] = [];
  private isKeeping = false;

  constructor(statics: ViewType<Statics>) {
    const byteOffset = STATICS_AT + Math.ceil(statics.size / 8) * 8;
    const buffer = sharedBuffer(byteOffset + ARENA_BYTES);
    this.arena = atomically(() => Arena.create({ buffer, byteOffset }));
    const { words } = View.at(buffer);
    this.states = new View(arrayOf(sharedBuffer(buffer.byteLength), Int32Array), 0);
    this.callbacks = new CallbackCount(this.states);
    this.staticBytes = byteOffset - STATICS_AT;
    this.text = new View(words, 1);
    this.statics = new statics(words, STATICS_AT / 4);
    for (const [name, { offset, type }] of Object.entries(statics.members)) {
      nameOf(new (typeof type === 'string' ? View : type)(words, (STATICS_AT + offset) / 4), name);
    }
  }

  /** The calling thread. */
  get task(): Task {
    const actor = playing('Kernel');
    return (actor.task ??= new Task(actor, this.arena, this.states));
  }

  private play(body: () => unknown): void {
    const { task } = this;
    try {
      body();
      task.finish();
    } catch (error) {
      throw asPointerFault(error);
    }
  }

  /** Each of `scenes` sets objects up and spawns threads. Every one is tried. */
  run(...scenes: (() => void)[]): void {
    at('(scenario)');
    this.play(scenes[scenes.length > 1 ? choose(scenes.length, 'scene') : 0]!);
    if (!this.isKeeping) return;
    atEnd(() => {
      at('(scenario)  what a static or unseen code still has is no leak');
      atomically(() => freeKept(this.statics, this.staticBytes, this.countRules));
    });
  }

  atEnd(body: () => unknown): void {
    atEnd(() => this.play(body));
  }

  /** Starts one of the scenario's own threads. */
  spawn(name: string, body: () => unknown): void {
    at('(scenario)');
    this.start(name, body);
  }

  start(name: string, body: () => unknown): void {
    spawn(name, () => this.play(body));
  }

  /** Both outcomes are tried: the thread starts, or the result is `ERR_PTR(-ENOMEM)`. */
  kthread_run<Data>(body: (data: Data) => unknown, data: Data, name: string): View | null {
    if (fails('kthread_run')) return ERR_PTR(-ENOMEM);
    this.start(name, () => body(data));
    return new View(this.statics.words, 0);
  }

  /** As in the kernel, the callback runs in a bottom half, at any time after a grace period. */
  call_rcu<Head extends View>(head: Head, callback: (head: Head) => unknown): void {
    touch(head);
    const batch = this.task.step(() => this.callbacks.enter());
    this.start('RCU callback', () => {
      at('(scenario)  a grace period passes');
      synchronize_rcu(this.arena);
      touch(head);
      this.task.interrupt(1);
      callback(head);
      this.task.step(() => this.callbacks.leave(batch));
    });
  }

  /** Waits for the callbacks that are queued now, and not for those that they queue. */
  rcu_barrier(): void {
    this.callbacks.await(this.task);
  }

  /** Both outcomes are tried: a zeroed object, or null. */
  kmalloc<T extends View>(type: ViewType<T>): T | null {
    return fails('kmalloc') ? null : this.allocate(type);
  }

  allocate<T extends View>(type: ViewType<T>): T {
    const object = atomically(() => kmalloc(this.arena, type));
    if (object) return object;
    throw new CheckError(`the example allocates more than ${ARENA_BYTES} bytes`);
  }

  clear<T extends View>(object: T, type: ViewType<T>): void {
    for (let word = 0; word < type.size / 4; word++)
      Atomics.store(object.words, object.index + word, 0);
  }

  /** Every value is tried. */
  oneOf(...values: number[]): number {
    return values[choose(values.length, `of ${values.join(', ')}, number`)]!;
  }

  /** Both outcomes are tried: 0, and an error number. */
  attempt(name: string): number {
    return fails(name) ? -EIO : 0;
  }

  /** Stands for code that uses the object, if there is one. */
  use(object: View | null): void {
    if (object !== null && !IS_ERR(object)) touch(object);
  }

  /** Uses an object that a lookup gave, and adds `found` to the outcomes of the check. */
  found(object: View | null): void {
    outcome('found');
    this.use(object);
  }

  /** Stands for logging and sleeping: the arguments have been read, and nothing else happens. */
  log(...values: unknown[]): void {
    void values;
  }

  /** Gives one reference to a new owner, which uses the object and drops it at a time of its own. */
  handOff<T extends View>(to: string, object: T, drop: (object: T) => unknown): void {
    touch(object);
    this.start(`${to}'s receiver`, () => {
      at(`(scenario)  ${to}() is undeclared, so it is taken to pass a reference on`);
      touch(object);
      drop(object);
    });
  }

  /** As `handOff`, but it may fail with an error number, and then gives nothing away. */
  tryHandOff<T extends View>(to: string, object: T, drop: (object: T) => unknown): number {
    const error = this.attempt(to);
    if (error === 0) this.handOff(to, object, drop);
    return error;
  }

  /** Says how the objects of `type` are counted, for `keep`. */
  countedBy(type: ViewType, offset: number, held: CountRule['held'], unseen: number): void {
    this.countRules.push({ type, offset, held, unseen });
  }

  /** What the statics still reach when the scene is over is then no leak. */
  keep(): void {
    this.isKeeping = true;
  }

  /**
   * For programs that earlier releases generated.
   * When all threads have ended, drops the references to each `type` that are left: they belong to
   * code that the example does not show. The count is `offset` bytes into the `counter` member.
   * An object with more than `most` references is left to leak.
   */
  settle<T extends View>(
    type: ViewType<T>,
    counter: string,
    offset: number,
    drop: (object: T) => unknown,
    most = MOST_REFERENCES,
  ): void {
    atEnd(() => {
      for (const object of liveObjects(type)) {
        const count = Atomics.load(
          object.words,
          object.index + (offsetof(type, counter) + offset) / 4,
        );
        for (let left = count <= most ? count : 0; left > 0; left--) drop(object);
      }
    });
  }

  /** Reports a call that the document forbids, whether or not a schedule shows its harm. */
  prohibited(kind: 'unchecked-result' | 'forbidden-argument', message: string): void {
    throw violation(kind, message);
  }
}
