// A schedule as text: `v1`, then `.THREADxSTRIDES` for a run, `.THREADcCHOICE` for a choice
// and `.THREADt1` for a wait that times out last.
// Choosing 0 counts as a stride, so that a thread's many chances to die take no room.
import type { Fault } from '../model/op.js';
import { Cutoff } from './budget.js';
import type { Machine, Move } from './machine.js';

export function formatSchedule(moves: readonly Move[]): string {
  const merged: Move[] = [];
  for (const move of moves) {
    const last = merged.at(-1);
    const runsOn = last?.slot === move.slot && [last, move].every((m) => !m.choice && !m.expires);
    if (runsOn) last.count += move.count;
    else merged.push({ ...move });
  }
  const parts = merged.map(({ slot, count, choice, expires }) =>
    choice ? `${slot.id}c${choice}` : `${slot.id}${expires ? 't' : 'x'}${count}`,
  );
  return ['v1', ...parts].join('.');
}

/** Makes the moves of a schedule, up to a violation. */
export function followSchedule(machine: Machine, text: string): { moves: Move[]; fault?: Fault } {
  if (!/^v1(\.\d+[xct]\d+)*$/.test(text)) {
    const version = /^v(\d+)\b/.exec(text)?.[1] ?? '1';
    const cause = version === '1' ? 'is malformed' : `has format ${version}, and only 1 is known`;
    throw new TypeError(`the schedule '${text}' ${cause}`);
  }
  const moves: Move[] = [];
  for (const [part, id, verb, digits] of text.matchAll(/(\d+)([xct])(\d+)/g)) {
    const slot = machine.world.slots.find((each) => each.id === Number(id));
    const misfit = new Cutoff(`the schedule does not fit the scenario at '${part}'`);
    for (let left = verb === 'c' ? 1 : Number(digits); left > 0; left--) {
      const op = slot && machine.pending(slot)?.op;
      if (!slot || !op || (verb === 'c' && !op.isChoice)) throw misfit;
      const choice = op.isChoice ? Number(verb === 'c' && digits) : undefined;
      machine.budget.countState();
      const expires = verb === 't';
      moves.push({ slot, count: 1, choice, expires });
      if (choice !== undefined) {
        if (choice >= (op.a as number)) throw misfit;
        machine.choose(slot, choice);
      } else if ((expires ? machine.expire(slot) : machine.stride(slot)) === 'blocked')
        throw misfit;
      else if (machine.world.fault) return { moves, fault: machine.world.fault };
    }
  }
  return { moves };
}
