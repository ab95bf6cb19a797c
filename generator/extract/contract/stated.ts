// Claims with the sentences that make them.
import type { Unread } from '../../spec/contract.js';
import type { Sentence } from '../../spec/prose.js';
import type { Action, Claim } from '../grammar/claims.js';

export interface Stated<A = Action> extends Omit<Claim, 'action'> {
  action: A;
  sentence: Sentence;
}

/** Thrown for most functions of a kernel header, so it is no Error: a stack costs too much. */
export class Unreadable implements Unread {
  constructor(
    readonly sentence: Sentence,
    readonly reason: string,
  ) {}
}

export const NO_EFFECT = 'no sentence says what happens to the count';

export function ofKind<Kind extends Action['kind']>(
  claims: Stated[],
  ...kinds: Kind[]
): Stated<Action & { kind: Kind }>[] {
  return claims.filter(({ action }) => kinds.includes(action.kind as Kind)) as never;
}

/** The first of `claims` to give `detail`. Those that give it must agree. */
export function agreed<T extends { sentence: Sentence }>(
  claims: T[],
  detail: (claim: T) => unknown,
): T | undefined {
  const [first, ...others] = claims.filter((claim) => detail(claim) !== undefined);
  const differing = others.find((claim) => detail(claim) !== detail(first!));
  if (differing)
    throw new Unreadable(differing.sentence, `it contradicts "${first!.sentence.text}"`);
  return first;
}
