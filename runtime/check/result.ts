import { VIOLATION_KINDS, type ViolationKind } from './kinds.js';

export interface Violation {
  readonly kind: ViolationKind;
  readonly message: string;
  /** What the threads did, in order: one line for each place at which something happened. */
  readonly trace: string[];
  /** Give this to `check` as `schedule` to run into the same violation again. */
  readonly schedule: string;
}

export interface Progress {
  /** Runs followed to their end, or to a state whose future was known already. */
  readonly schedules: number;
  /** Distinct states visited. */
  readonly states: number;
}

export interface CheckResult extends Progress {
  /** `holds` only after a search that left nothing out. */
  readonly verdict: 'holds' | 'violated' | 'incomplete';
  /** Why the search is incomplete. */
  readonly reason?: string;
  readonly violation?: Violation;
  /** The distinct values given to `outcome`, sorted. Absent if there were none. */
  readonly outcomes?: string[];
}

/** The scenario cannot be checked as it is written. This is no verdict on the code under test. */
export class CheckError extends Error {
  override readonly name = 'CheckError';
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;

/** The result as text for people, with the trace and the schedule of a violation. */
export function formatResult(result: CheckResult): string {
  const { verdict, violation, reason } = result;
  const effort = `${counted(result.schedules, 'schedule')}, ${counted(result.states, 'state')}`;
  if (!violation) return `${verdict}${reason ? `: ${reason}` : ''} (${effort})`;
  return [
    `${violation.kind}: ${violation.message}`,
    ...violation.trace.map((line) => `  ${line}`),
    `replay with { schedule: '${violation.schedule}' } (found after ${effort})`,
  ].join('\n');
}

/** Throws, with the trace or the reason, unless the scenario holds in every schedule. */
export function assertHolds(result: CheckResult): void {
  if (result.verdict === 'holds') return;
  throw new Error(`expected the scenario to hold, but got ${formatResult(result)}`);
}

/** Throws unless the search found a violation of this kind. */
export function assertViolated(result: CheckResult, kind: ViolationKind): void {
  if (!VIOLATION_KINDS.includes(kind)) {
    throw new TypeError(`${kind} is no kind of violation; use ${VIOLATION_KINDS.join(', ')}`);
  }
  if (result.violation?.kind === kind) return;
  throw new Error(`expected ${kind}, but got ${formatResult(result)}`);
}
