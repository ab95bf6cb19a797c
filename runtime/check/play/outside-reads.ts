// A view that was made before the scenario reads the real buffer, which the search never writes.
// Such a read shows when a thread acts differently once the real buffer holds what a thread wrote.
import { access } from '../model/access.js';
import { NEXT_WORD } from '../model/memory.js';
import { Op, UPDATES, type OpKind } from '../model/op.js';
import type { Step } from '../model/step.js';
import type { World } from '../model/world.js';
import { CheckError } from '../result.js';
import { AUDIT_STEPS, rehearse } from './audit.js';
import { unfollowable } from './native-errors.js';

const WRITES: readonly OpKind[] = ['store', ...UPDATES];
const MOST_WRITES = 64;
const Bytes = Uint8Array;

/** The different writes to buffers from outside the scenario, each as if it succeeded. */
function outsideWrites({ memory }: World, steps: readonly Step[]): Op[] {
  const writes = new Map<string, Op>();
  for (const { op } of steps) {
    if (!WRITES.includes(op.kind) || !memory.addresses.get(op.cell)!.region.external) continue;
    const { kind, cell, a, b, bits, shift } = op;
    const write = kind === 'compareExchange' ? new Op('store', cell, b) : op;
    writes.set(`${kind} ${cell} ${a} ${b} ${shift}`, Object.assign(write, { bits, shift }));
    if (writes.size === MOST_WRITES) break;
  }
  return [...writes.values()];
}

/** Runs `body` while the real buffer shows the effect of `write`. */
function withRealWrite({ store, memory }: World, write: Op, body: () => void): void {
  const { region, index } = memory.addresses.get(write.cell)!;
  const start = index * 4 + write.shift / 8;
  const bytes = new Bytes(region.real, start, write.bits / 8);
  const before = bytes.slice();
  const mark = store.top;
  access(store, write);
  for (let at = 0; at < bytes.length; at++) {
    const byte = write.shift / 8 + at;
    bytes[at] = store.peek(write.cell + (byte >> 2) * NEXT_WORD) >> ((byte & 3) * 8);
  }
  store.rollBack(mark);
  try {
    body();
  } finally {
    bytes.set(before);
  }
}

/** Throws if a thread is found to read a buffer from outside the scenario unseen. */
export function auditOutsideReads(world: World, scenario: () => unknown, steps: Step[]): void {
  const writes = outsideWrites(world, steps);
  if (writes.length > 0) world.memory.refuseStrayWrites();
  for (const write of writes) {
    try {
      withRealWrite(world, write, () =>
        rehearse(world, scenario, steps, AUDIT_STEPS / writes.length),
      );
    } catch (error) {
      if (!(error instanceof CheckError)) throw error;
      throw unfollowable('a view that was made outside the scenario');
    }
  }
}
