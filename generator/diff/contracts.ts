import { type Clause, isEffect, type Statement } from '../spec/contract.js';
import { describeClause, describeProhibition } from '../spec/describe.js';
import type { Prohibition } from '../spec/prohibition.js';
import type { Spec, SpecSymbol } from '../spec/spec.js';
import { type Change, changesTo } from './change.js';
import { pairUp } from './compare.js';

/** What a clause means, with parameters by their place, so that renaming one changes nothing. */
function meaningOf(clause: Clause, { params = [] }: SpecSymbol): string {
  const placed = Object.entries(clause).map(([key, value]) => {
    const index = params.findIndex(({ name }) => name === value);
    return [key, index >= 0 && /^(value|by|callback|lock)$/.test(key) ? `#${index}` : value];
  });
  return describeClause(Object.fromEntries(placed) as Statement);
}

/** Whether every outcome that `after` allows is one that `before` did. */
function narrows(before: Clause, after: Clause): boolean {
  if (before.kind !== 'result' || after.kind !== 'result' || before.when !== after.when)
    return false;
  return (['then', 'otherwise'] as const).every(
    (key) => before[key] === after[key] || (before[key] === 'non-zero' && Boolean(after[key])),
  );
}

/** `hasBody` tells whether the new function is built from C, whatever its prose says. */
export function diffContracts(before: SpecSymbol, after: SpecSymbol, hasBody: boolean): Change[] {
  const { name } = after;
  const change = changesTo('contract', name);
  const [was, is] = [before.contract, after.contract];
  if (!was && is) {
    return [
      change('added', `contract of ${name}: it ${is.clauses.map(describeClause).join('; ')}`),
    ];
  }
  if (was && !is) {
    const reason = after.unread ? `: ${after.unread.reason}` : '';
    return [change('removed', `contract of ${name}${reason}`, !hasBody)];
  }
  if (!was || !is) return [];
  const slot = (clause: Clause): string => (isEffect(clause) ? 'effect' : clause.kind);
  const { pairs, removed, added } = pairUp(was.clauses, is.clauses, slot);
  const says = (clause: Clause): string => `contract of ${name}: ${describeClause(clause)}`;
  const counterOf = ({ params, contract }: SpecSymbol): number | undefined =>
    params?.findIndex((param) => param.name === contract?.counter);
  // A promise about what was left open takes nothing from a caller.
  const onlyPromises = ({ kind }: Clause): boolean =>
    ['result', 'returns', 'saturates'].includes(kind);
  const isReworded = ([old, now]: [Clause, Clause]): boolean =>
    describeClause(old) === describeClause(now) || meaningOf(old, before) === meaningOf(now, after);
  return [
    ...(counterOf(before) === counterOf(after) || was.counter === is.counter
      ? []
      : [change('changed', `contract of ${name}: the count is now ${is.counter}`, true)]),
    ...pairs
      .filter((pair) => !isReworded(pair))
      .map(([old, now]) =>
        change('changed', `${says(old)}; now ${describeClause(now)}`, !narrows(old, now)),
      ),
    ...removed.map((clause) => change('removed', says(clause), !hasBody)),
    ...added.map((clause) => change('added', says(clause), !onlyPromises(clause))),
  ];
}

/** Those of a function that came or went are part of that change, and are not listed. */
export function diffProhibitions(before: Spec, after: Spec): Change[] {
  const [was, is] = [before, after].map(({ symbols }) => new Set(symbols.map(({ name }) => name)));
  const stays = (it: Prohibition): boolean => was!.has(it.function) && is!.has(it.function);
  const { removed, added } = pairUp(
    before.prohibitions.filter(stays),
    after.prohibitions.filter(stays),
    describeProhibition,
    (it) =>
      it.kind === 'forbidden-argument' ? `${it.function} ${it.index} ${it.value}` : undefined,
  );
  const change = (kind: 'added' | 'removed', it: Prohibition): Change =>
    changesTo('prohibition', it.function)(
      kind,
      `prohibition: ${describeProhibition(it)}`,
      kind === 'added',
    );
  return [...removed.map((it) => change('removed', it)), ...added.map((it) => change('added', it))];
}
