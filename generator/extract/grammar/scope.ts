// Decides which condition of a sentence each of its actions depends on.
import type { Action, Claim, Condition, Part } from './claims.js';
import type { Piece } from './cover.js';

const negated = (when: Condition[]): Condition[] => when.map((it) => ({ ...it, holds: !it.holds }));
const isRemark = ({ action }: Claim): boolean => action.kind === 'remark';
const isFree = ({ when }: Claim): boolean => when.length === 0;

/** "With the lock held" only adds to the action before it. */
function isDetail({ action }: Claim): boolean {
  return action.kind === 'lock'
    ? action.unlockedBy === undefined
    : action.kind === 'remark' && action.topic === 'manner';
}

/** No function does these on every call, so a condition after a run of them is for the whole run. */
function needsCondition({ action }: Claim): boolean {
  return /^(?:succeed|fail|nothing|return|warn|take-lock|call|free|lock|unlock)$/.test(action.kind);
}

function inSetting(action: Action, before: Part | undefined, open: Condition[]): Action {
  // After "otherwise", the decrement before the "if" has still happened.
  if (before?.is === 'otherwise' && action.kind === 'nothing') return { kind: 'nothing-more' };
  // "At zero, the callback frees it" says when the callback runs.
  const isOnOccasion = before?.is === 'condition' && open.some((it) => it.case !== 'other');
  return isOnOccasion && action.kind === 'remark' && action.topic === 'callback'
    ? { kind: 'call' }
    : action;
}

/** Whether the condition at `index` is for what stands before it. */
function trails(pieces: Piece<Part>[], index: number): boolean {
  const { joint, meaning } = pieces[index]!;
  if (meaning.is === 'in-that-case') return false;
  if (/^ ?\(?$|but/.test(joint)) return true;
  const [next, second] = pieces.slice(index + 1);
  const endsClause = next?.meaning.is !== 'actions' || /and|or|but|so|;/.test(next.joint);
  return /^(?:, | - )$/.test(joint) && (endsClause || second?.meaning.is === 'otherwise');
}

/**
 * The claims, and the last condition. `last` is that of the sentences before. There are none if a
 * condition has no action, or an action has two conditions.
 */
export function scope(
  pieces: Piece<Part>[],
  last: Condition[] | undefined,
): { claims: Claim[]; last?: Condition[] } | undefined {
  const claims: Claim[] = [];
  let open: Condition[] = [];
  let awaitsAction = false;
  /** The claims that a condition coming next would belong to. */
  let recent: Claim[] = [];
  for (const [index, { joint, meaning }] of pieces.entries()) {
    const before = pieces[index - 1]?.meaning;
    if (joint.includes(';') && !awaitsAction) [open, recent] = [[], []];
    if (meaning.is === 'actions') {
      if (meaning.when && open.length > 0) return undefined;
      const added = meaning.actions.map((action): Claim => ({
        action: inSetting(action, before, open),
        when: meaning.when ? [meaning.when] : open,
      }));
      if (added.every(isDetail) && recent[0] && isFree(added[0]!)) added[0]!.when = recent[0].when;
      // In "false if it was 0, and nothing changed", the second action has the first one's condition.
      if (added[0]!.action.kind === 'nothing' && isFree(added[0]!) && recent[0])
        added[0]!.when = recent[0].when;
      const joins =
        added.every(isDetail) ||
        (recent.at(-1)?.action.kind === 'succeed' && isFree(recent.at(-1)!)) ||
        (recent.every(isFree) &&
          [...recent, ...added].every((it) => needsCondition(it) || isDetail(it)));
      recent = joins ? [...recent, ...added] : added;
      claims.push(...added);
      awaitsAction = false;
    } else if (meaning.is === 'restatement') {
      if (before?.is !== 'condition') return undefined;
      last!.push(...(before.isDenied ? negated([meaning.condition]) : [meaning.condition]));
    } else {
      // In "you must do this, otherwise ...", there is no condition to deny.
      const isThreat =
        meaning.is === 'otherwise' &&
        recent.length > 0 &&
        recent.every((it) => isRemark(it) && isFree(it));
      if (isThreat) last = [{ case: 'other', holds: false }];
      last =
        meaning.is === 'condition'
          ? [meaning.condition]
          : meaning.is === 'otherwise'
            ? last && negated(last)
            : last;
      if (!last || awaitsAction) return undefined;
      if (recent.length === 0 || !recent.every(isFree) || !trails(pieces, index)) {
        [open, awaitsAction, recent] = [last, true, []];
        continue;
      }
      // Across a remark, it could be meant for the effect.
      if (recent.every(isRemark) && claims.some((it) => !isRemark(it) && isFree(it)))
        return undefined;
      for (const claim of recent) claim.when = last;
    }
  }
  for (const claim of claims.filter(isFree)) {
    if (claim.action.kind === 'free' && claim.action.orDrops)
      claim.action = { kind: 'gist', of: ['decrement'] };
  }
  const isUnknown = (claim: Claim): boolean =>
    !isRemark(claim) && claim.when.some((it) => it.case === 'other');
  const isConstant = (claim: Claim): boolean => claim.action.kind === 'return' && isFree(claim);
  return awaitsAction || claims.some(isUnknown) || claims.some(isConstant)
    ? undefined
    : { claims, last };
}
