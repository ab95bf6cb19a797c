import type { Violation } from '../result.js';
import type { Finding } from '../search/exhaustive.js';
import type { Machine, Move } from '../search/machine.js';
import { formatSchedule } from '../search/schedule.js';
import { locate, type Event } from './locate.js';
import { awaitsTheDead, leaks, misdeed, plight, provenance, racingAccess } from './message.js';
import { Narrator } from './narrator.js';
import { tabulate, type Row } from './table.js';

/** The events of the moves, then those of the next stride of each thread that races or is stuck. */
function record(
  machine: Machine,
  { fault, moves, accesses }: Finding,
): { run: Event[]; stuck: Event[][] } {
  const { store, slots } = machine.world;
  const start = store.top;
  let events: Event[] = [];
  machine.listener = (slot, step, result) => events.push({ slot, step, result: result ?? 0 });
  for (const move of moves) machine.apply(move);
  const run = events;
  const stuck: Event[][] = [];
  const end = store.top;
  for (const { slot, step } of accesses ?? []) {
    events = [];
    if (step.op.ordering === 'plain') events.push({ slot, step, result: 0 });
    else machine.stride(slot);
    stuck.push(events.slice(0, events.findIndex((event) => event.step === step) + 1));
    store.rollBack(end);
  }
  // A thread that threw a deadlock, as on locking twice, has said what is wrong itself.
  const isStuck =
    (fault.kind === 'deadlock' || fault.kind === 'livelock') && run.at(-1)?.step.op.kind !== 'fail';
  for (const slot of isStuck ? slots : []) {
    const step = machine.pending(slot);
    if (!step || step.op.kind === 'quiesce') continue;
    stuck.push((events = []));
    if (step.op.isChoice) events.push({ slot, step, result: 0 });
    else machine.stride(slot);
    store.rollBack(end);
  }
  machine.listener = undefined;
  store.rollBack(start);
  return { run, stuck };
}

/** Makes the moves again, so that the narrator sees memory as it was at each event. */
function narrate(machine: Machine, moves: Move[], run: Event[], narrator: Narrator): Row[] {
  const rows: Row[] = [];
  let next = 0;
  machine.listener = (_slot, _step, result, mark) => {
    const event = run[next++]!;
    const text = result === undefined ? undefined : narrator.tell(event, mark);
    if (text) rows.push(rowOf(narrator, event, text));
  };
  for (const move of moves) machine.apply(move);
  machine.listener = undefined;
  return rows;
}

function rowOf(narrator: Narrator, { slot, place = '' }: Event, text: string): Row {
  return { thread: narrator.thread(slot.id), place, text };
}

/** Turns a finding into words. The machine must be in the state in which its moves begin. */
export function explain(machine: Machine, finding: Finding): Violation {
  const { world, scenario } = machine;
  const { fault, moves } = finding;
  const { run, stuck } = record(machine, finding);
  // Other schedules may have had other objects at these addresses.
  world.objects.fields.clear();
  const events = [...run, ...stuck.flat()];
  locate(world, scenario, events);
  const narrator = new Narrator(world, events);
  const rows = narrate(machine, moves, run, narrator);
  const conclude = (event: Event, text: string): string => {
    rows.push(rowOf(narrator, event, text.split('\n')[0]!));
    return `${narrator.thread(event.slot.id)} ${text}`;
  };

  let { kind } = fault;
  let message: string;
  if (finding.accesses) {
    const said = finding.accesses.map((access, index) => {
      const event = stuck[index]!.at(-1)!;
      return conclude(event, racingAccess(narrator, access)) + narrator.where(event);
    });
    message = `${said.join(' and ')}, and nothing orders the two${provenance(narrator, fault.cell)}`;
  } else if (stuck.length > 0) {
    const last = stuck.map((events) => events.at(-1)!);
    // To look again and again at a lock whose holder has died is only a way of waiting for it.
    if (last.some(({ step }) => awaitsTheDead(world, step.op))) kind = 'deadlock';
    message = last
      .map((event) => conclude(event, plight(narrator, kind, event.step.op)))
      .join('; ');
  } else if (kind === 'leak' && !fault.error) {
    message = leaks(narrator, world);
  } else {
    const last = run.at(-1)!;
    message = conclude(last, misdeed(narrator, fault, last)) + provenance(narrator, fault.cell);
  }
  return { kind, message, trace: tabulate(rows), schedule: formatSchedule(moves) };
}
