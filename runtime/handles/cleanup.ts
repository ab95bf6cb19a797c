// What follows an exception inside a call of the runtime. One can leak as much as a death does, and a
// stack that has overflowed once does so again in every frame that it unwinds. So after an exception,
// calls throw before they change anything until the stack has room, and disposals are kept for later.
import { Unfinished, type Lease } from '../kernel/alloc/lease.js';
import { requireStack } from '../kernel/stack.js';
import { despiteHooks } from './hook-errors.js';
import type { Releaser } from './releaser.js';

export class Cleanup {
  /** Handles whose `dispose` an exception stopped before it had any effect. */
  readonly undisposed: { dispose(): void }[] = [];

  constructor(
    private readonly lease: Lease,
    private readonly releaser: Releaser,
  ) {}

  /** Comes before a call's first change. It runs no hook. */
  checkStack(): void {
    if (this.lease.unfinished !== Unfinished.WorkAndStack) return;
    requireStack();
    this.lease.unfinished = Unfinished.Work;
    this.releaser.freeFresh();
  }

  /** Runs a change that takes several steps, and notes any exception that cuts it short. */
  guard<T>(change: () => T): T {
    this.checkStack();
    try {
      return change();
    } catch (error) {
      this.lease.unfinished = Unfinished.WorkAndStack;
      throw error;
    }
  }

  /** Runs `first`, and then the releases and disposals that were cut short. */
  finishAfter(first: () => void): void {
    const { lease, undisposed } = this;
    this.checkStack();
    lease.unfinished = Unfinished.Nothing;
    try {
      first();
      despiteHooks((attempt) => {
        attempt(() => this.releaser.drain());
        for (const handle of [...undisposed]) attempt(() => handle.dispose());
      });
    } catch (error) {
      lease.unfinished = Unfinished.WorkAndStack;
      throw error;
    }
    if (lease.unfinished === Unfinished.Nothing) undisposed.length = 0;
  }
}
