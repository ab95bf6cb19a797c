import type { Attachment } from '../kernel/alloc/attachment.js';
import { Tag } from '../kernel/alloc/blocks.js';
import { HEADER } from '../kernel/alloc/size-classes.js';
import { despiteHooks } from './hook-errors.js';
import { Releaser } from './releaser.js';
import type { Session } from './session.js';
import { descriptorOf } from './shared/anchor.js';
import { Cells, outstanding, type Stub } from './shared/cells.js';
import { locksOf } from './shared/directory.js';
import { watchedId } from './shared/ledger.js';
import { readLedger } from './shared/read-ledger.js';
import { Client } from './shared/slot.js';
import { revokeStub } from './tickets.js';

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
  despiteHooks((attempt, hookErrors) =>
    attachment.reclaimer.reclaim(threadId, {
      inspect(slot, lockAt, endedToo) {
        const fresh = layout.client(slot) + Client.Fresh;
        readLedger(layout, slot, (value) => {
          // Node ends a thread's workers before the thread.
          if (watchedId(value)) return endedToo(watchedId(value));
          if (value === words[fresh]) words[fresh] = 0;
          if (words[value] === Tag.Anchor) return;
          for (const lock of locksOf(words, descriptorOf(words, value)))
            lockAt(value + HEADER + lock);
        });
      },
      settle(dead) {
        const releaser = new Releaser(session, layout.client(dead.slot), hookErrors);
        releaser.freeFresh();
        releaser.drain();
        const put = (value: number, entry: number): void => {
          const isCounted = !watchedId(value);
          words[entry] = 0;
          if (isCounted) releaser.put(value);
        };
        readLedger(layout, dead.slot, put, dead);
        new Cells(dead).trim();
      },
      finish: (id) => attempt(() => revokeWhere(session, ({ to }) => to === id)),
    }),
  );
}
