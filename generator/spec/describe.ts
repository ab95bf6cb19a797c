import type { Statement } from './contract.js';
import type { Prohibition } from './prohibition.js';
import type { RuleAction, RulePart } from './rule.js';

/** What a clause says, as a phrase that can follow the function's name. */
export function describeClause(clause: Statement): string {
  switch (clause.kind) {
    case 'set':
      return `sets the count to ${clause.value}`;
    case 'read':
      return 'returns the count';
    case 'increment':
      return `adds ${clause.by} to the count${clause.unless === 0 ? ' unless it is 0' : ''}`;
    case 'decrement': {
      const guard = clause.unless ? ' unless it is 1' : clause.onlyIf ? ' only if it is 1' : '';
      return `subtracts ${clause.by} from the count${guard}`;
    }
    case 'call-on-zero':
      return `calls ${clause.callback} when the count reaches 0`;
    case 'lock-on-zero': {
      const then =
        clause.unlockedBy === 'function'
          ? 'unlocks it before returning'
          : `leaves the unlock to the ${clause.unlockedBy}`;
      return `holds ${clause.lock} when the count reaches 0 and ${then}`;
    }
    case 'result': {
      const condition = clause.when === 'zero' ? 'took the count to 0' : 'changed the count';
      return `returns ${clause.then} if it ${condition}, else ${clause.otherwise}`;
    }
    case 'returns':
      return `returns the ${clause.what.replace('-', ' ')}`;
    case 'saturates':
      return 'pins a misused count and warns';
  }
}

export function describeProhibition(prohibition: Prohibition): string {
  return prohibition.kind === 'unchecked-result'
    ? `the result of ${prohibition.function} must be checked`
    : `the ${prohibition.param} argument of ${prohibition.function} must not be ${prohibition.value}`;
}

/** A part of a rule, as "demands get (kref_get) before hand-off if keeps-copy". */
export function describeRulePart({ mode, action, order, conditions }: RulePart): string {
  const named = ({ kind, function: name, lock }: RuleAction): string =>
    (name ?? lock) ? `${kind} (${name ?? lock})` : kind;
  return [
    `${mode} ${named(action)}`,
    ...order.map((it) => `${it.only ? 'only ' : ''}${it.relation} ${named(it.action)}`),
    ...conditions.map(({ kind, holds }) => `if ${holds ? '' : 'not '}${kind}`),
  ].join(' ');
}
