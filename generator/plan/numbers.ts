// Finds the numbers that steer a block's code, so that a scenario can try each branch.
import type { Expression } from '../c/ast.js';
import { findAll, nameOf } from '../c/walk.js';
import { basicType } from '../ir/type.js';
import type { Player } from './roles.js';
import type { Workbench } from './workbench.js';

const MOST_VALUES = 6;

/** The values to try, as C expressions. Each list starts with 0. */
export interface Numbers {
  /** For the one number of a scene: every integer parameter, and the members compared with one. */
  values: string[];
  params: Set<string>;
  keys: Set<string>;
  /** For each other member that is tested. */
  members: Map<string, string[]>;
}

function constantText(node: Expression, bench: Workbench): string | undefined {
  if (node.spelling) return node.spelling;
  if (node.kind === 'number') return `${node.value}${node.suffix}`;
  if (node.kind === 'unary' && node.operator === '-' && node.operand.kind === 'number')
    return `-${node.operand.value}`;
  return node.kind === 'name' && bench.definitionOf(node.name)?.kind === 'enumerator'
    ? node.name
    : undefined;
}

function isNumber(type: string): boolean {
  return /^enum\b/.test(type) || ['int', 'bool'].includes(basicType(type)?.kind ?? '');
}

/** The parts of a condition that are not joined by `!`, `&&` or `||`. */
function atomsOf(test: Expression): Expression[] {
  if (test.kind === 'unary' && test.operator === '!') return atomsOf(test.operand);
  const isJoined = test.kind === 'binary' && ['&&', '||'].includes(test.operator);
  return isJoined ? [test.left, test.right].flatMap(atomsOf) : [test];
}

/** The values on either side of a condition, for the operand that is not constant. */
function casesOf(atom: Expression, bench: Workbench): [Expression, string[]] {
  if (atom.kind !== 'binary') return [atom, ['1']];
  const [left, right] = [atom.left, atom.right].map((side) => constantText(side, bench));
  const constant = right ?? left;
  if (!constant) return [atom, []];
  const isBelow = /^(?:<|>=)$/.test(atom.operator) === (right !== undefined);
  const step =
    /[<>]/.test(atom.operator) && isBelow
      ? -1
      : /[<>]/.test(atom.operator) || constant === '0'
        ? 1
        : 0;
  const beside = /^-?\d+$/.test(constant)
    ? String(Number(constant) + step)
    : `${constant} + ${step}`;
  return [right ? atom.left : atom.right, step ? [constant, beside] : [constant]];
}

/** Inputs are integer parameters, and integer members to which the page's code never assigns. */
export function numbersIn(entries: Player[], everyone: Player[], bench: Workbench): Numbers {
  const reached = everyone.filter(({ name }) =>
    entries.some((entry) => entry.name === name || entry.reach.has(name)),
  );
  const code = reached.flatMap(({ definition }) => definition.body!);
  // A large number would make a loop that it bounds too long to search.
  const bounds = findAll(
    [...findAll(code, 'loop'), ...findAll(code, 'do')].map(({ test }) => test),
    'name',
  ).map(nameOf);
  const integers = reached
    .flatMap(({ definition }) => definition.type.params)
    .filter(({ type }) => type.kind === 'named');
  const params = new Set(
    integers.flatMap(({ name }) => (name && !bounds.includes(name) ? name : [])),
  );
  const assigned = findAll(
    everyone.flatMap(({ definition }) => definition.body!),
    'assign',
  ).map(({ target }) => target);
  const free = bench
    .countedStructs()
    .flatMap((struct) => bench.membersOf(struct))
    .filter(
      ({ name, type }) =>
        isNumber(bench.nameOf(type) ?? '') &&
        !assigned.some((t) => t.kind === 'member' && t.name === name),
    );
  const memberOf = (node: Expression): string | undefined =>
    free.find(({ name }) => node.kind === 'member' && node.name === name)?.name;
  const isParam = (node: Expression): boolean => params.has(nameOf(node) ?? '');

  const atoms = [...findAll(code, 'if'), ...findAll(code, 'conditional')].flatMap(({ test }) =>
    atomsOf(test),
  );
  const pairs = atoms.flatMap((atom) => (atom.kind === 'binary' ? [[atom.left, atom.right]] : []));
  const keys = new Set(
    pairs
      .filter((pair) => pair.some(isParam))
      .flatMap((pair) => pair.flatMap((side) => memberOf(side) ?? [])),
  );
  const cases = [
    ...atoms.map((atom) => casesOf(atom, bench)),
    ...findAll(code, 'switch').map(({ subject, cases }): [Expression, string[]] => [
      subject,
      cases.flatMap(({ value }) => (value && constantText(value, bench)) ?? []),
    ]),
  ];
  const valuesFor = (matches: (operand: Expression) => boolean): string[] =>
    [
      ...new Set(['0', ...cases.flatMap(([operand, values]) => (matches(operand) ? values : []))]),
    ].slice(0, MOST_VALUES);
  const others = free
    .filter(({ name }) => !keys.has(name))
    .map(({ name }) => [name, valuesFor((operand) => memberOf(operand) === name)] as const);
  return {
    values: valuesFor((operand) => isParam(operand) || keys.has(memberOf(operand) ?? '')),
    params,
    keys,
    members: new Map(others.filter(([, values]) => values.length > 1)),
  };
}
