import { SLEEPERS } from './memory.js';
import type { Store } from './store.js';

/** The threads in `Atomics.wait` on each word. They are woken in the order in which they came. */
export class Sleepers {
  /** The queues of thread ids that `SLEEPERS` cells name. */
  private readonly queues: number[][] = [[]];
  private readonly numbers = new Map([['', 0]]);

  constructor(private readonly store: Store) {}

  has(cell: number, thread: number): boolean {
    return this.queue(cell).includes(thread);
  }

  add(cell: number, thread: number): void {
    this.replace(cell, [...this.queue(cell), thread]);
  }

  remove(cell: number, thread: number): void {
    const others = this.queue(cell).filter((each) => each !== thread);
    this.replace(cell, others);
  }

  /** Returns how many it woke. */
  wake(cell: number, most: number): number {
    const queue = this.queue(cell);
    this.replace(cell, queue.slice(most));
    return Math.min(most, queue.length);
  }

  private queue(cell: number): number[] {
    return this.queues[this.store.get(cell + SLEEPERS)]!;
  }

  private replace(cell: number, queue: number[]): void {
    const key = queue.join();
    if (!this.numbers.has(key)) this.numbers.set(key, this.queues.push(queue) - 1);
    this.store.set(cell + SLEEPERS, this.numbers.get(key)!);
  }
}
