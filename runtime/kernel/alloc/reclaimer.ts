// Taking over from threads whose death is confirmed.
import { requireConfirmedDeaths } from '../host.js';
import { abandon } from '../lock-word.js';
import { requireStack } from '../stack.js';
import { current, MAX_THREAD_ID } from '../thread.js';
import { hasDied, recordDeath } from './deaths.js';
import { startGracePeriod } from './grace.js';
import { checkInteger } from './header.js';
import { Slot, type Layout } from './layout.js';
import { Lease } from './lease.js';
import { slotOwner, slotsInUse, takeSlot } from './roster.js';

/** What the layer above does about a dead thread. Each step can be cut off and begun again. */
export interface Recovery {
  /** Reports the locks that the slot's thread may have held, and the threads that ended with it. */
  inspect(slot: number, lockAt: (index: number) => void, endedToo: (id: number) => void): void;
  /** Gives back what the slot holds. It may wait for locks, as every thread has been inspected. */
  settle(lease: Lease): void;
  /** The thread has no slot any more. */
  finish(id: number): void;
}

/** Lets waiters past a dead thread's locks and read section. Any thread may, at any time. */
export function publishDeath(layout: Layout, id: number): void {
  const { words } = layout;
  recordDeath(layout, id);
  for (let slot = slotsInUse(layout); slot-- > 0;) {
    const at = layout.slot(slot) + Slot.Reading;
    const began = slotOwner(layout, slot) === id ? Atomics.load(words, at) : 0;
    if (began === 0) continue;
    // The slot may pass to a live reader meanwhile. After this, that one begins at another epoch.
    startGracePeriod(layout);
    if (slotOwner(layout, slot) === id) Atomics.compareExchange(words, at, began, 0);
  }
}

/**
 * The caller becomes the owner of a dead thread's slots first. If it dies too, whoever reclaims it
 * carries on from there. If an exception stops it, its next call for the same thread does.
 */
export class Reclaimer {
  /** By slot: the dead thread that it was taken from, until it is given up. */
  private takenFrom: number[] = [];
  private busy = false;

  constructor(private readonly layout: Layout) {}

  /** `threadId` is the public id. */
  reclaim(threadId: number, recovery?: Recovery): void {
    requireConfirmedDeaths('reclaim');
    const id = checkInteger('threadId', threadId, 0, MAX_THREAD_ID - 1) + 1;
    // A release hook may reclaim too, and must leave alone the slots that are in hand here.
    if (this.busy) return new Reclaimer(this.layout).reclaim(threadId, recovery);
    requireStack();
    this.busy = true;
    try {
      const dead = new Set([id]);
      for (const each of dead) this.takeOver(each, dead, recovery);
      // A thread goes after those that ended with it, since only its slot says who they were.
      for (const each of [...dead].reverse()) this.settle(each, recovery);
    } finally {
      this.busy = false;
    }
  }

  private takeOver(id: number, dead: Set<number>, recovery: Recovery | undefined): void {
    const { layout, takenFrom } = this;
    const { words } = layout;
    if (id === current.thread.id) throw new RangeError('a thread cannot reclaim itself');
    recordDeath(layout, id);
    // A mark in the lock itself outlasts the record of the death.
    const lockAt = (index: number): void =>
      abandon(words, index, (owner) => owner === id || hasDied(layout, owner));
    for (let slot = slotsInUse(layout); slot-- > 0;) {
      if (takeSlot(layout, slot, id)) takenFrom[slot] = id;
      if (takenFrom[slot] !== id) continue;
      const at = layout.slot(slot);
      Atomics.store(words, at + Slot.Reading, 0);
      for (let note = at + Slot.Sweeps; note < at + Slot.SweepsEnd; note++) {
        if (words[note] === 0) continue;
        lockAt(words[note]!);
        words[note] = 0;
      }
      recovery?.inspect(slot, lockAt, (other) => dead.add(other));
    }
  }

  private settle(id: number, recovery: Recovery | undefined): void {
    for (let slot; (slot = this.takenFrom.indexOf(id)) >= 0; this.takenFrom[slot] = 0) {
      const lease = new Lease(this.layout, slot);
      recovery?.settle(lease);
      lease.vacate(true);
    }
    recovery?.finish(id);
  }
}
