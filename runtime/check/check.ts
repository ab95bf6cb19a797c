import { seam } from '../kernel/seam.js';
import { settingsOf, type CheckOptions } from './options.js';
import { auditIsolation } from './play/audit.js';
import { withPatchedGlobals } from './play/globals.js';
import { RuntimeObserver } from './play/observer.js';
import { auditOutsideReads } from './play/outside-reads.js';
import { explain } from './report/explain.js';
import { CheckError, type CheckResult } from './result.js';
import { Cutoff } from './search/budget.js';
import { searchAll, type Finding } from './search/exhaustive.js';
import { Machine } from './search/machine.js';
import { followSchedule } from './search/schedule.js';
import { searchSimplest } from './search/simplest.js';

/**
 * Runs `scenario` as the first thread, in every interleaving of its threads' accesses to shared
 * memory and with every answer to its choices, under sequential consistency.
 *
 * @throws CheckError if a thread is asynchronous or not deterministic, if threads are found to
 * share JavaScript variables, or if shared memory is reached in a way that cannot be followed.
 */
export function check(scenario: () => void, options: CheckOptions = {}): CheckResult {
  if (typeof scenario !== 'function') throw new TypeError('check needs a function to run');
  if (seam.observer) throw new CheckError('check cannot be called while another check is running');
  const machine = new Machine(scenario, settingsOf(options));
  const observer = new RuntimeObserver(machine.world);
  const verdict = withPatchedGlobals(observer, () => judge(machine));
  machine.world.memory.refuseStrayWrites();
  const { schedules, states } = machine.budget;
  const outcomes = machine.outcomes.size > 0 && { outcomes: [...machine.outcomes].sort() };
  return { ...verdict, schedules, states, ...outcomes };
}

function judge(machine: Machine): Pick<CheckResult, 'verdict' | 'reason' | 'violation'> {
  const { world, settings, scenario, steps } = machine;
  let finding: Finding | undefined;
  let start: number;
  try {
    machine.start();
    start = world.store.top;
    finding =
      settings.schedule === undefined ? search(machine) : replay(machine, settings.schedule);
  } catch (error) {
    if (error instanceof Cutoff) return { verdict: 'incomplete', reason: error.message };
    throw error;
  }
  auditIsolation(world, scenario, steps);
  world.store.rollBack(start);
  auditOutsideReads(world, scenario, steps);
  // The first thread and the sweeper are always there.
  if (!finding && settings.races && world.slots.length > 2 && world.memory.addresses.size === 0) {
    throw new CheckError(
      'no race could have been found: the threads made no access to shared memory that the ' +
        'checker saw. Make buffers and views inside the scenario',
    );
  }
  if (!finding) return { verdict: 'holds' };
  return { verdict: 'violated', violation: explain(machine, finding) };
}

function search(machine: Machine): Finding | undefined {
  const { store } = machine.world;
  const start = store.top;
  const finding = searchAll(machine);
  store.rollBack(start);
  return finding && searchSimplest(machine, finding);
}

function replay(machine: Machine, schedule: string): Finding {
  const { moves, fault } = followSchedule(machine, schedule);
  if (fault) {
    machine.budget.schedules++;
    return { fault, moves };
  }
  // Only the states that follow can show a deadlock, a leak or a livelock.
  const rest = searchAll(machine);
  if (!rest) throw new Cutoff('the given schedule has no violation, and no other was tried');
  // A livelock's schedule ends inside it, and further rounds would add nothing.
  return { ...rest, moves: rest.isTrapped ? moves : [...moves, ...rest.moves] };
}
