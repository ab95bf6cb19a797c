// What changed between two specs. Positions, wrapping and order are not compared.
import type { Spec } from '../spec/spec.js';
import type { Change } from './change.js';
import { diffProhibitions } from './contracts.js';
import { diffExamples, diffRules, diffTopics } from './pages.js';
import { diffSymbols } from './symbols.js';

export type { Change };

export function diffSpecs(before: Spec, after: Spec): Change[] {
  return [
    ...diffSymbols(before, after),
    ...diffProhibitions(before, after),
    ...diffRules(before.rules, after.rules),
    ...diffExamples(before.examples, after.examples),
    ...diffTopics(before.topics, after.topics),
  ];
}

/** A line for each change, those that break callers first, and a count. No final newline. */
export function formatChanges(changes: Change[]): string {
  if (changes.length === 0) return 'No changes.';
  const breaking = changes.filter((change) => change.breaking);
  const lines = [...breaking, ...changes.filter((change) => !change.breaking)].map(
    ({ kind, message, breaking }) => `${kind.padEnd(7)} ${message}${breaking ? ' [breaking]' : ''}`,
  );
  const count = changes.length === 1 ? '1 change' : `${changes.length} changes`;
  const verdict = breaking.length > 0 ? `${breaking.length} breaking` : 'all compatible';
  return [...lines, `${count}, ${verdict}.`].join('\n');
}
