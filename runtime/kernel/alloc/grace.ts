// Grace periods. A reader publishes the epoch at which it began, made odd so that it is never 0. A
// writer moves the epoch on by two, and is safe once no reader began before that.
import { waitAsync } from '../wait-async.js';
import { poll, type Deadline, type WaitOptions } from '../wait.js';
import { Header, Slot, type Layout } from './layout.js';
import { slotsInUse } from './roster.js';

/** Epochs wrap, so they are compared by their difference. */
export function isBefore(epoch: number, other: number): boolean {
  return ((epoch - other) | 0) < 0;
}

export function currentEpoch(layout: Layout): number {
  return Atomics.load(layout.words, layout.base + Header.Epoch) | 1;
}

/** Starts a grace period, and returns the epoch that names it. */
export function startGracePeriod(layout: Layout): number {
  return (Atomics.add(layout.words, layout.base + Header.Epoch, 2) + 2) | 0;
}

export function hasReaders(layout: Layout): boolean {
  for (let slot = slotsInUse(layout); slot-- > 0;) {
    if (Atomics.load(layout.words, layout.slot(slot) + Slot.Reading) !== 0) return true;
  }
  return false;
}

/** Every grace period up to the epoch returned is over. */
export function oldestEpoch(layout: Layout): number {
  let oldest = currentEpoch(layout);
  for (let slot = slotsInUse(layout); slot-- > 0;) {
    const began = Atomics.load(layout.words, layout.slot(slot) + Slot.Reading);
    if (began !== 0 && isBefore(began, oldest)) oldest = began;
  }
  return oldest;
}

/** The word and value of each reader that holds up a new grace period, for as long as it does. */
function* holdUps(layout: Layout, ownSlot?: number): Generator<[index: number, value: number]> {
  const epoch = startGracePeriod(layout);
  for (let slot = slotsInUse(layout); slot-- > 0;) {
    if (slot === ownSlot) continue;
    const at = layout.slot(slot) + Slot.Reading;
    for (let began; (began = Atomics.load(layout.words, at)) !== 0 && isBefore(began, epoch);) {
      yield [at, began];
    }
  }
}

/**
 * Waits out a grace period, not counting a reader in `ownSlot`. False if it gave up at `deadline`, a
 * time from `performance.now`.
 */
export function synchronize(layout: Layout, deadline?: number, ownSlot?: number): boolean {
  for (const [index, value] of holdUps(layout, ownSlot)) {
    if (deadline !== undefined && performance.now() > deadline) return false;
    poll(layout.words, index, value);
  }
  return true;
}

/** As `synchronize`, but it throws when the time is up. */
export function synchronizeWithin(layout: Layout, deadline: Deadline): void {
  for (const [index, value] of holdUps(layout)) deadline.sleep(layout.words, index, value, 0.1);
}

export async function synchronizeAsync(layout: Layout, options: WaitOptions): Promise<void> {
  const epoch = startGracePeriod(layout);
  const attempt = (): true | undefined => !isBefore(oldestEpoch(layout), epoch) || undefined;
  const index = layout.base + Header.Epoch;
  await waitAsync(
    'an RCU grace period',
    { words: layout.words, index, pollEvery: 1, attempt },
    options,
  );
}
