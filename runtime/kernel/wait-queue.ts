// A thread's asynchronous waiters on one word. Only the first of them tries and sleeps, so they are
// served in order, and each costs the same however many there are.
import { nextTurn } from './event-loop.js';
import { BUILD, sharedByCopies } from './package-copies.js';
import { requireStack } from './stack.js';
import { LONGEST_SLEEP } from './wait.js';

/** Something to wait for, which can come about only when a word changes. */
export interface Condition<T> {
  readonly words: Int32Array;
  readonly index: number;
  /** For a word whose writers do not notify: how often to try, in milliseconds. */
  readonly pollEvery?: number;
  /**
   * The result, or undefined to wait on. `queue.seen` is the word as it was just before the call,
   * and is the value to sleep on: an attempt that changes the word sets it.
   */
  attempt(queue: { seen: number; readonly hasSlept: boolean }): T | undefined;
}

export interface Waiter<T = unknown> {
  readonly condition: Condition<T>;
  resolve(result: T): void;
  reject(error: unknown): void;
  /** It has left the queue. */
  end(): void;
  previous?: Waiter | undefined;
  next?: Waiter | undefined;
}

// The checker plays no asynchronous call, so this state need not be thread-local.
const queues = /* @__PURE__ */ sharedByCopies('wait queues ' + BUILD, () => ({
  byBuffer: new WeakMap<ArrayBufferLike, Map<number, WaitQueue>>(),
  count: 0,
}));

export class WaitQueue {
  seen = 0;
  hasSlept = false;
  private first: Waiter | undefined;
  private last: Waiter | undefined;
  /** Set while the queue sleeps. It also keeps Node alive, which Atomics.waitAsync does not. */
  private timer: ReturnType<typeof setTimeout> | undefined;

  private constructor(
    private readonly words: Int32Array,
    private readonly index: number,
  ) {}

  /** Puts a waiter last in the queue for its word. */
  static add(waiter: Waiter): WaitQueue {
    const { words, index } = waiter.condition;
    const byIndex = queues.byBuffer.get(words.buffer) ?? new Map<number, WaitQueue>();
    const queue = byIndex.get(index) ?? new WaitQueue(words, index);
    queues.byBuffer.set(words.buffer, byIndex.set(index, queue));
    if (queue.last) queue.last.next = waiter;
    else queues.count++;
    queue.first ??= waiter;
    waiter.previous = queue.last;
    queue.last = waiter;
    return queue;
  }

  /** Undefined if this thread has no waiter on the word. */
  static of(words: Int32Array, index: number): WaitQueue | undefined {
    return queues.count === 0 ? undefined : queues.byBuffer.get(words.buffer)?.get(index);
  }

  /** For a synchronous call that must not overtake: serves the waiters, and says if any is left. */
  static isWaitedOn(words: Int32Array, index: number): boolean {
    const queue = WaitQueue.of(words, index);
    if (!queue) return false;
    requireStack();
    queue.serve();
    return queue.first !== undefined;
  }

  /** Settles waiters from the first on, up to one that must wait. */
  serve(): void {
    for (let waiter; (waiter = this.first); this.remove(waiter)) {
      try {
        this.seen = Atomics.load(this.words, this.index);
        const result = waiter.condition.attempt(this);
        if (result === undefined) return this.sleep(waiter.condition.pollEvery);
        waiter.resolve(result);
      } catch (error) {
        waiter.reject(error);
      }
    }
  }

  remove({ previous, next, end }: Waiter): void {
    end();
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    if (this.first) return;
    clearTimeout(this.timer);
    queues.byBuffer.get(this.words.buffer)!.delete(this.index);
    queues.count--;
  }

  private sleep(ms = 'waitAsync' in Atomics ? LONGEST_SLEEP : 1): void {
    if (this.timer !== undefined) return;
    const wake = (): void => {
      clearTimeout(this.timer);
      this.timer = undefined;
      this.serve();
    };
    this.hasSlept = true;
    this.timer = setTimeout(wake, ms);
    const waiting = Atomics.waitAsync?.(this.words, this.index, this.seen, ms);
    if (waiting?.value === 'not-equal') void nextTurn().then(wake);
    if (!waiting?.async) return;
    void waiting.value.then((outcome) => {
      if (outcome !== 'ok') return;
      // An unlock wakes one sleeper. If nobody is left here, that must be another.
      if (this.first) wake();
      else Atomics.notify(this.words, this.index, 1);
    });
  }
}
