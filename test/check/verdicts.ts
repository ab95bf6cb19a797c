import {
  assertHolds,
  assertViolated,
  check,
  type CheckOptions,
  type ViolationKind,
} from 'krefgen/check';
import { expect } from 'vitest';

/** Asserts the kind of violation, and that its schedule leads to the same one. Returns it. */
export function violation(kind: ViolationKind, scenario: () => void, options: CheckOptions = {}) {
  const result = check(scenario, options);
  assertViolated(result, kind);
  const { schedule } = result.violation!;
  expect(check(scenario, { ...options, schedule }).violation).toEqual(result.violation);
  return result.violation!;
}

export function holds(scenario: () => void, options: CheckOptions = {}) {
  const result = check(scenario, options);
  assertHolds(result);
  return result;
}

export const sharedWords = (length: number) => new Int32Array(new SharedArrayBuffer(4 * length));
