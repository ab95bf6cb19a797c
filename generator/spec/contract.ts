import type { Sentence } from './prose.js';

/** A constant, or the name of the parameter that holds the number. */
export type Amount = number | string;

export type ResultValue = number | boolean | 'non-zero';

/** What a call does to the count. A contract has exactly one. */
export type Effect =
  | { kind: 'set'; value: Amount }
  | { kind: 'read' }
  | { kind: 'increment'; by: Amount; unless?: 0 }
  | { kind: 'decrement'; by: Amount; unless?: 1; onlyIf?: 1; toZero?: true };

/** The callback runs, with the counter as its argument, when a decrement reaches zero. */
export interface CallOnZero {
  kind: 'call-on-zero';
  callback: string;
}

/** The count reaches zero only under the lock, which then stays held until `unlockedBy` drops it. */
export interface LockOnZero {
  kind: 'lock-on-zero';
  lock: string;
  unlockedBy: 'callback' | 'caller' | 'function';
}

/** `zero`: this call took the count to zero. `changed`: the effect was not withheld. */
export interface Result {
  kind: 'result';
  when: 'zero' | 'changed';
  then: ResultValue;
  otherwise: ResultValue;
}

/** A result that is no constant. `object` is the counter parameter, or null if the effect was withheld. */
export interface Returns {
  kind: 'returns';
  what: 'object' | 'new-count' | 'old-count';
}

/** Misuse pins the count and warns. */
export interface Saturates {
  kind: 'saturates';
}

export type Statement = Effect | CallOnZero | LockOnZero | Result | Returns | Saturates;

export type Clause = Statement & {
  sentence: Sentence;
  /** The sentence leaves this to convention. Of an effect, that is its amount. */
  assumed?: true;
  /** The sentence says that a dying object is refused, and not that its count is 0. */
  unlessAssumed?: true;
};

export interface Contract {
  /** The parameter that points to the count. */
  counter: string;
  clauses: Clause[];
}

/** Why a function's prose gave no contract. */
export interface Unread {
  sentence: Sentence;
  reason: string;
}

export type EffectClause = Extract<Clause, { kind: Effect['kind'] }>;

export function isEffect<T extends { kind: string }>(
  clause: T,
): clause is Extract<T, { kind: Effect['kind'] }> {
  return ['set', 'read', 'increment', 'decrement'].includes(clause.kind);
}

export function effectOf(contract: Contract): EffectClause {
  return contract.clauses.find(isEffect)!;
}

export function clauseOf<Kind extends Clause['kind']>(
  contract: Contract,
  kind: Kind,
): Extract<Clause, { kind: Kind }> | undefined {
  return contract.clauses.find((clause) => clause.kind === kind) as never;
}

/** Whether anyone learns that a decrement reached zero. If not, reaching zero is a misuse. */
export function noticesZero({ clauses }: Contract): boolean {
  return clauses.some(({ kind }) => kind === 'call-on-zero' || kind === 'result' || kind === 'returns') || clauses.some((clause) => 'toZero' in clause);
}
