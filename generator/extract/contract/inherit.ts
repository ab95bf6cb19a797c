// "Like f(), but ..." has the contract of f, less what the entry says for itself.
import { effectOf, type Clause, type Contract } from '../../spec/contract.js';
import type { Sentence } from '../../spec/prose.js';
import { AT_ZERO, type Action, type Claim, type Condition } from '../grammar/claims.js';
import { ofKind, type Stated } from './stated.js';

const always = (action: Action): Claim => ({ action, when: [] });

/** The claims that would give `clause`, less those that `own` replace. */
function claimsOf(clause: Clause, own: Stated[], returnsValue: boolean): Claim[] {
  switch (clause.kind) {
    case 'read':
      return [always({ kind: 'read' })];
    case 'set':
    case 'increment':
    case 'decrement': {
      const amount = clause.kind === 'set' ? clause.value : clause.by;
      const hasStep = ofKind(own, clause.kind).some(
        ({ action }) => action.step !== undefined && !action.soft,
      );
      const step = typeof amount === 'string' ? 'amount' : amount;
      const action: Action = {
        kind: clause.kind,
        ...(hasStep ? { loose: true } : { step }),
        ...(clause.assumed && { loose: true }),
      };
      if (clause.kind === 'set' || (clause.unless === undefined && !('onlyIf' in clause)))
        return [always(action)];
      return [
        {
          action,
          when: [{ case: clause.unless === 0 ? 'is-0' : 'is-1', holds: 'onlyIf' in clause }],
        },
      ];
    }
    case 'call-on-zero':
      return [{ action: { kind: 'call' }, when: [AT_ZERO] }];
    case 'lock-on-zero': {
      const saysWho = ofKind(own, 'lock', 'unlock').some(
        ({ action }) => action.kind !== 'lock' || action.unlockedBy,
      );
      const unlockedBy = saysWho || clause.assumed ? undefined : clause.unlockedBy;
      return [{ action: { kind: 'lock', unlockedBy }, when: [AT_ZERO] }];
    }
    case 'result': {
      if (clause.assumed || !returnsValue || ofKind(own, 'return', 'give').length > 0) return [];
      const kind: Condition['case'] = clause.when === 'zero' ? 'reaches-0' : 'success';
      return [clause.then, clause.otherwise].map((value, index) => ({
        action: { kind: 'return', value },
        when: [{ case: kind, holds: index === 0 }],
      }));
    }
    case 'returns':
      return returnsValue && ofKind(own, 'return', 'give').length === 0
        ? [always({ kind: 'give', value: clause.what })]
        : [];
    case 'saturates':
      return [always({ kind: 'saturate' })];
  }
}

/** `sentence` is the one that compares them. A function with another effect inherits nothing. */
export function inherited(
  from: Contract,
  own: Stated[],
  sentence: Sentence,
  returnsValue: boolean,
): Stated[] {
  const [effect] = ofKind(own, 'set', 'read', 'increment', 'decrement');
  if (effect && effect.action.kind !== effectOf(from).kind) return [];
  return from.clauses
    .flatMap((clause) => claimsOf(clause, own, returnsValue))
    .map((claim) => ({ ...claim, sentence }));
}
