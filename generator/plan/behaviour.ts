// What a piece of C does to references and to shared containers, read from its calls.
import { effectOf } from '../spec/contract.js';
import type { Statement } from '../c/ast.js';
import { addressed, findAll, nameOf, walk, type Syntax } from '../c/walk.js';
import { namesUsed } from './fragment.js';
import { localsOf } from './gaps.js';
import type { Workbench } from './workbench.js';

const ACTS = ['allocate', 'initialize', 'get', 'put', 'hand-off', 'publish', 'unlink'] as const;
export type Act = (typeof ACTS)[number];

export interface Behaviour {
  /** In the order of the text, through direct calls. What a callback does is not included. */
  acts: Act[];
  /** Its nodes, and those of the functions that it calls. */
  nodes: Syntax[];
}

function actOfCall(name: string, bench: Workbench): Act | undefined {
  const contract = bench.api.functions.find((fn) => fn.name === name)?.promise?.contract;
  const effect = contract && effectOf(contract).kind;
  if (effect === 'increment') return 'get';
  if (effect === 'decrement') return 'put';
  const act = bench.effectOf(name);
  if (act) return act === 'defer' ? 'hand-off' : ACTS.find((each) => each === act);
  const isBorrower = bench.block.example.borrows?.includes(name);
  return bench.isUndefinedFunction(name) && !isBorrower ? 'hand-off' : undefined;
}

export function behaviourOf(
  code: Statement[],
  bench: Workbench,
  seen = new Set<string>(),
): Behaviour {
  const behaviour: Behaviour = { acts: [], nodes: [] };
  const numbers = new Set(
    [...localsOf(code)].filter(([, type]) => type.kind !== 'pointer').map(([name]) => name),
  );
  for (const node of walk(code)) {
    behaviour.nodes.push(node);
    const isStore =
      node.kind === 'call' && bench.api.program.builtinOf(node.callee) === 'atomic-store';
    const [target, value] = isStore
      ? [addressed(node.args[0]), node.args[1]]
      : node.kind === 'assign' && !node.operator
        ? [node.target, node.value]
        : [];
    const stored = nameOf(value);
    if (target && stored && !numbers.has(stored) && holdsObjects(target, bench)) {
      behaviour.acts.push(stored === 'NULL' ? 'unlink' : 'publish');
    }
    if (node.kind !== 'call') continue;
    const act = bench.pageFunction(node.callee) ? undefined : actOfCall(node.callee, bench);
    const callee = bench.definitions.get(node.callee);
    if (act) behaviour.acts.push(act);
    else if (callee?.kind === 'function' && callee.body && !seen.has(callee.name)) {
      const inner = behaviourOf(callee.body, bench, seen.add(callee.name));
      behaviour.acts.push(...inner.acts);
      if (bench.pageFunction(callee.name)) behaviour.nodes.push(...inner.nodes);
    }
  }
  return behaviour;
}

/** Whether `target` is a static, or an element of one, that points to a counted object. */
function holdsObjects(target: Syntax, bench: Workbench): boolean {
  const name = nameOf(
    target.kind === 'index' ? target.array : target.kind === 'name' ? target : undefined,
  );
  const variable = bench.definitions.get(name ?? '');
  if (variable?.kind !== 'variable') return false;
  return (
    bench.counted(variable.type.kind === 'array' ? variable.type.of : variable.type) !== undefined
  );
}

/** The page's functions that `code` calls or passes on, directly or not. */
export function reachOf(
  code: Statement[],
  bench: Workbench,
  into = new Set<string>(),
): Set<string> {
  const locals = localsOf(code);
  const names = [
    ...findAll(code, 'call').map(({ callee }) => callee),
    ...namesUsed(code).map(({ name }) => name),
  ];
  for (const name of names) {
    const body = locals.has(name) || into.has(name) ? undefined : bench.pageFunction(name)?.body;
    if (body) reachOf(body, bench, into.add(name));
  }
  return into;
}

/** `start`, and the bodies of all the functions that it reaches. */
export function codeFrom(start: Statement[], bench: Workbench): Statement[] {
  return [
    ...start,
    ...[...reachOf(start, bench)].flatMap((name) => bench.pageFunction(name)!.body!),
  ];
}
