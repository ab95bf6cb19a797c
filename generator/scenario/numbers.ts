// Finds the numbers that steer a block's code, so that a scenario can try each branch.
import type { Expression } from '../syntax/ast.js';
import { nameOf, walk, type Syntax } from '../syntax/walk.js';
import { scalarNamed } from '../translate/types.js';
import type { Player } from './roles.js';
import type { Workbench } from './workbench.js';

const MOST_VALUES = 6;

/** One number of a scene, passed for these parameters and stored in these members. */
export interface Numbers {
  /** C expressions. The first is 0. */
  values: string[];
  params: Set<string>;
  members: Set<string>;
}

function constantText(node: Expression, bench: Workbench): string | undefined {
  if (node.kind === 'number') return `${node.value}${node.unsigned ? 'U' : ''}`;
  if (node.kind === 'unary' && node.operator === '-' && node.operand.kind === 'number')
    return `-${node.operand.value}`;
  return node.kind === 'name' && bench.definitions.get(node.name)?.kind === 'constant'
    ? node.name
    : undefined;
}

/** The parts of a condition that are not joined by `!`, `&&` or `||`. */
function atomsOf(test: Expression): Expression[] {
  if (test.kind === 'unary' && test.operator === '!') return atomsOf(test.operand);
  const isJoined = test.kind === 'binary' && ['&&', '||'].includes(test.operator);
  return isJoined ? [test.left, test.right].flatMap(atomsOf) : [test];
}

/** Inputs are integer parameters, and integer members to which the page's code never assigns. */
export function numbersIn(entries: Player[], everyone: Player[], bench: Workbench): Numbers {
  const reached = everyone.filter(({ name }) =>
    entries.some((entry) => entry.name === name || entry.reach.has(name)),
  );
  const nodes: Syntax[] = reached.flatMap(({ definition }) => walk(definition.body!));
  const targets = everyone
    .flatMap((p) => p.nodes)
    .flatMap((node) =>
      node.kind === 'assign' && node.target.kind === 'member' ? node.target.name : [],
    );
  const bounds = walk(
    nodes.map((node) => (node.kind === 'loop' || node.kind === 'do' ? node.test : undefined)),
  );
  const params = reached
    .flatMap(({ definition }) => definition.type.params)
    .flatMap(({ name, type }) =>
      type.kind === 'named' && !bounds.some((n) => n.kind === 'name' && n.name === name)
        ? (name ?? [])
        : [],
    );
  const members = bench
    .countedStructs()
    .flatMap((struct) => bench.membersOf(struct))
    .filter(({ name, type }) => scalarNamed(bench.nameOf(type) ?? '') && !targets.includes(name))
    .map(({ name }) => name);

  const numbers: Numbers = { values: ['0'], params: new Set(params), members: new Set() };
  const isInput = (node: Expression): boolean => {
    if (node.kind !== 'member') return params.includes(nameOf(node) ?? '');
    if (members.includes(node.name)) numbers.members.add(node.name);
    return members.includes(node.name);
  };
  const around = (constant: string, step: string): string[] => [
    constant,
    ...(step
      ? [
          /^-?\d+$/.test(constant)
            ? String(Number(constant) + Number(step))
            : `${constant} + ${step}`,
        ]
      : []),
  ];
  const values = nodes.flatMap((node): string[] => {
    if (node.kind === 'switch') {
      return isInput(node.subject)
        ? node.cases.flatMap(({ value }) => (value && constantText(value, bench)) ?? [])
        : [];
    }
    if (node.kind !== 'if' && node.kind !== 'conditional') return [];
    return atomsOf(node.test).flatMap((atom) => {
      if (atom.kind !== 'binary') return isInput(atom) ? ['1'] : [];
      const [left, right] = [isInput(atom.left), isInput(atom.right)];
      const constant = left !== right && constantText(left ? atom.right : atom.left, bench);
      if (!constant) return [];
      const isBelow = /^(?:<|>=)$/.test(atom.operator) === left;
      return around(
        constant,
        /[<>]/.test(atom.operator) ? (isBelow ? '-1' : '1') : constant === '0' ? '1' : '',
      );
    });
  });
  numbers.values = [...new Set(['0', ...values])].slice(0, MOST_VALUES);
  return numbers;
}
