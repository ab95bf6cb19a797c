import type { View } from '../../kernel/view.js';
import type { Task } from './task.js';

/** The word of the kernel's own memory that no object has. */
const WORD = 1;
/** It holds a count for each of two batches, and above them the batch that new callbacks join. */
const BITS = 8;
const BATCH = 1 << (2 * BITS);

/** The RCU callbacks that have not yet returned. Call `enter` and `leave` inside a step. */
export class CallbackCount {
  constructor(private readonly states: View) {}

  private get word(): number {
    return Atomics.load(this.states.words, WORD);
  }

  private get batch(): number {
    return this.word & BATCH ? 1 : 0;
  }

  private countOf(batch: number): number {
    return (this.word >> (batch * BITS)) % (1 << BITS);
  }

  /** Returns the callback's batch. */
  enter(): number {
    const { batch } = this;
    Atomics.add(this.states.words, WORD, 1 << (batch * BITS));
    return batch;
  }

  leave(batch: number): void {
    Atomics.sub(this.states.words, WORD, 1 << (batch * BITS));
  }

  /** Starts a new batch, and waits until the old one is empty. */
  await(task: Task): void {
    const waitUnless = (isOver: boolean): unknown => isOver || task.block(null, 'RCU callbacks');
    const old = task.step(() => {
      waitUnless(this.countOf(1 - this.batch) === 0);
      Atomics.xor(this.states.words, WORD, BATCH);
      return 1 - this.batch;
    });
    task.step(() => waitUnless(this.countOf(old) === 0 || this.batch === old));
  }
}
