// What a sentence claims: that in some case, the function does something.
import type { LockOnZero, ResultValue, Returns } from '../../spec/contract.js';

/** What a case comes to depends on the effect: "is 0" is before an increment, and after a decrement. */
export type Case =
  | 'reaches-0'
  | 'reached-0'
  | 'would-reach-0'
  | 'is-0'
  | 'was-0'
  | 'is-1'
  | 'was-1'
  | 'last'
  | 'dead'
  | 'success'
  /** Something about the caller. Only a remark may depend on it. */
  | 'other';

export interface Condition {
  case: Case;
  holds: boolean;
  /** The words put it before the call, as "already" does. */
  isEarlier?: true;
}

/** A number, or the amount parameter. */
export type Step = number | 'amount';

export type Action =
  /** `soft`: any other sentence's number replaces this. `loose`: the number is not the count's own. */
  | { kind: 'set' | 'increment' | 'decrement'; step?: Step; soft?: true; loose?: true }
  /** "Put the page" agrees with a decrement, and does not state one. */
  | { kind: 'gist'; of: ('set' | 'read' | 'increment' | 'decrement')[] }
  /** With no condition, "release the object" is only a put. */
  | { kind: 'free'; orDrops?: true }
  | { kind: 'lock'; unlockedBy?: LockOnZero['unlockedBy'] }
  | { kind: 'return'; value: ResultValue }
  | { kind: 'give'; value: Returns['what'] | 'null' }
  | { kind: 'like'; index: number }
  /** `text` is the clause, where its words are free. */
  | { kind: 'remark'; topic: string; text?: string }
  | {
      kind:
        | 'read'
        | 'try'
        | 'succeed'
        | 'fail'
        | 'never-fail'
        | 'nothing'
        | 'nothing-more'
        | 'call'
        | 'no-call'
        | 'take-lock'
        | 'no-lock'
        | 'unlock'
        | 'saturate'
        | 'warn';
    };

/** Several conditions restate one another. With none, the claim is about every call. */
export interface Claim {
  action: Action;
  when: Condition[];
}

/** A regular expression, and the meaning of its groups. With no meaning, the phrase does not apply. */
export type Phrase<Meaning> = [
  pattern: string,
  meaning: (...groups: string[]) => Meaning | undefined,
];

export const AT_ZERO: Condition = { case: 'reaches-0', holds: true };

export const COUNT = '(?:COUNT|CTR|it)';
export const OBJ = "(?:OBJ(?:'s memory)?|CTR|it|(?:the|its) (?:memory|storage|resources|data))";
export const ON_OBJ = '(?: (?:held )?(?:to|on|for|from|of) (?:OBJ|CTR|COUNT|it))?';

/** A piece of a sentence. `isDenied`: the condition opened with "unless". */
export type Part =
  | { is: 'actions'; actions: Action[]; when?: Condition }
  | { is: 'condition' | 'restatement'; condition: Condition; isDenied?: boolean }
  | { is: 'otherwise' | 'in-that-case' };

export const N = '(\\d{1,9}|AMT)';
export const IT = '(?:OBJ|CTR|COUNT|it)';
export const CALLER = '(?:the caller|you|the creator|its creator)';

export function stepOf(word: string | undefined): Step | undefined {
  return word === undefined ? undefined : word === 'AMT' ? 'amount' : Number(word);
}
