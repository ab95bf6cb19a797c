// What can be told of an example's program without running it.
import { Untranslatable } from '../c/ast.js';
import { findAll } from '../c/walk.js';
import type { Body, IrFunction } from '../ir/statement.js';
import { nodesIn, type Node } from '../ir/walk.js';
import type { Prohibition } from '../spec/prohibition.js';
import { offencesIn, type Offence } from './prohibited.js';
import type { FunctionDefinition, Workbench } from './workbench.js';

export interface Review {
  offences: Offence[];
  /** Those that the block's calls were checked against. */
  prohibitions: Prohibition[];
  /** Why finding no violation would not show that the block is right. */
  unchecked?: Untranslatable;
  /** The block's functions that no other calls, less release functions: an object may stay to the end. */
  mustRun: FunctionDefinition[];
}

/** The calls of the simulated kernel that cannot go wrong. */
const HARMLESS = new Set([
  'log',
  'attempt',
  'oneOf',
  'spawn',
  'atEnd',
  'keep',
  'countedBy',
  'statics',
  'rcu_barrier',
  'task.mightSleep',
]);

const isStatics = (node: Node): boolean => node.kind === 'support' && node.name === 'statics';

/** Whether any schedule of this code could be a violation. */
function canFail(scenes: Body[], functions: IrFunction[]): boolean {
  const nodes = nodesIn(
    [...scenes, ...functions.map(({ body }) => body)].flatMap(({ statements }) => statements),
  );
  const own = new Set(functions.map(({ callee }) => callee));
  const isConcurrent = scenes.some(
    ({ statements }) =>
      nodesIn(statements).filter((node) => node.kind === 'support' && node.name === 'spawn')
        .length > 1,
  );
  return nodes.some((node) => {
    if (node.kind === 'function') return !own.has(node.callee);
    if (node.kind === 'target') return !isStatics(node.pointer);
    if (node.kind === 'store') return isConcurrent && nodesIn([node.to]).some(isStatics);
    if (node.kind === 'loop') return nodesIn([node.test]).some(isStatics);
    return node.kind === 'support' && !HARMLESS.has(node.name);
  });
}

export function review(bench: Workbench, scenes: Body[], functions: IrFunction[]): Review {
  const { definitions, statements } = bench.block.unit;
  const own = definitions.filter((d): d is FunctionDefinition => bench.pageFunction(d.name) === d);
  const calls = findAll([...own.flatMap(({ body }) => body!), ...statements], 'call');
  const prohibitions = bench.api.functions
    .filter(({ name }) => calls.some(({ callee }) => callee === name))
    .flatMap((fn) => fn.prohibitions);
  const idle = own.find(({ name }) => !functions.some(({ callee }) => callee.name === name));
  const unreached =
    idle &&
    new Untranslatable(`the scenario never reaches ${idle.name}(); state one that does`, idle.at);
  const empty = new Untranslatable(
    'nothing was checked: no schedule of this block could fail; mark it `ignore`, or state a scenario',
    bench.at,
  );
  const bodies = functions.flatMap(({ callee }) => callee.definition.body ?? []);
  const called = new Set(findAll([...bodies, ...statements], 'call').map(({ callee }) => callee));
  const isRelease = ({ type }: FunctionDefinition): boolean => {
    const first = bench.pointee(type.params[0]?.type);
    return !!first && [bench.counting.counterType, 'struct rcu_head'].includes(first);
  };
  return {
    prohibitions,
    mustRun: own.filter((each) => !called.has(each.name) && !isRelease(each)),
    offences: [
      ...own.flatMap(({ body }) => offencesIn(body!, false, prohibitions)),
      ...offencesIn(statements, true, prohibitions),
    ],
    unchecked: unreached ?? (canFail(scenes, functions) ? undefined : empty),
  };
}
