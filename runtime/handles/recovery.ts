import type { Attachment } from '../kernel/alloc/attachment.js';
import type { Lease } from '../kernel/alloc/lease.js';
import { Releaser, throwAll } from './releaser.js';
import type { Session } from './session.js';
import { Cells, outstanding, type Stub } from './shared/cells.js';
import { readLedger } from './shared/read-ledger.js';
import { Client } from './shared/slot.js';
import { revokeStub } from './tickets.js';

/** Runs steps that may run release hooks: all of them, whatever the hooks throw. */
export function despiteHooks(steps: (attempt: (step: () => void) => void) => void): void {
  const errors: unknown[] = [];
  steps((step) => {
    try {
      step();
    } catch (error) {
      errors.push(error);
    }
  });
  throwAll(errors);
}

/** Revokes the outstanding tickets that `pick` chooses, and returns how many. */
export function revokeWhere(session: Session, pick: (stub: Stub) => boolean): number {
  let revoked = 0;
  despiteHooks((attempt) => {
    for (const stub of outstanding(session.lease.layout).filter(pick)) {
      attempt(() => (revoked += Number(revokeStub(session, stub))));
    }
  });
  return revoked;
}

/** Gives back all that a dead thread held, and all that the workers it was watching held. */
export function reclaimThread(attachment: Attachment, session: Session, threadId: number): void {
  const { layout } = session.lease;
  const { words } = layout;
  despiteHooks((attempt) => {
    const settle = (dead: Lease): void => {
      const fresh = layout.client(dead.slot) + Client.Fresh;
      // Node ends a thread's workers before the thread. They go first, as hooks may need their locks.
      readLedger(layout, dead.slot, (value) => {
        if (value === words[fresh]) words[fresh] = 0;
        if (value & 1) attempt(() => reclaimThread(attachment, session, value >> 1));
      });
      const releaser = new Releaser(session, layout.client(dead.slot));
      // No handle to it was ever returned, so it has no hook to run.
      const unborn = Atomics.exchange(words, fresh, 0);
      if (unborn !== 0) releaser.free(unborn);
      attempt(() => releaser.drain());
      const put = (value: number): unknown => value & 1 || attempt(() => releaser.put(value));
      readLedger(layout, dead.slot, put, dead);
      new Cells(dead).trim();
    };
    attachment.reclaim(threadId, settle);
    attempt(() => revokeWhere(session, ({ to }) => to === threadId + 1));
  });
}
