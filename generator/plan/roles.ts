// The part that a function plays in an object's life, told from its signature and what it does.
import type { TypeSyntax } from '../c/ast.js';
import type { Statement } from '../c/ast.js';
import { findAll, nameOf } from '../c/walk.js';
import { behaviourOf, reachOf, type Act, type Behaviour } from './behaviour.js';
import { holderOf } from './holder.js';
import type { FunctionDefinition, Workbench } from './workbench.js';

/**
 * Returning an object: `create`, `lookup`. Taking one: `put`, `consume` (hands it off), `get`,
 * `borrow`, `publish`, `remove`. With none in its signature: `prepare`, `produce`, `retire`,
 * `read`, `run`. Taking a counter: `release`. `callback` cannot be called on its own.
 */
export type Role =
  | 'create'
  | 'lookup'
  | 'put'
  | 'consume'
  | 'get'
  | 'borrow'
  | 'publish'
  | 'remove'
  | 'prepare'
  | 'produce'
  | 'retire'
  | 'read'
  | 'run'
  | 'release'
  | 'callback';

export interface Player extends Behaviour {
  definition: FunctionDefinition;
  name: string;
  role: Role;
  /** The counted struct that it deals in. */
  struct?: string;
  /** The place of the parameter that takes the object. */
  takes?: number;
  /** The page's functions that it calls or passes on. */
  reach: Set<string>;
  does(act: Act): boolean;
}

/** The statements that run when nothing fails: no `if` is taken, and no loop. */
function mainPath(body: Statement[]): Statement[] {
  const path = body.flatMap((node): Statement[] => {
    if (node.kind === 'block') return mainPath(node.body);
    if (node.kind !== 'if') return node.kind === 'loop' || node.kind === 'do' ? [] : [node];
    return [
      { kind: 'expression', expression: node.test, at: node.at },
      ...mainPath(node.otherwise ?? []),
    ];
  });
  const end = path.findIndex(({ kind }) => kind === 'return');
  return end < 0 ? path : path.slice(0, end + 1);
}

/** The references that code takes on its main path, less those that it gives up. */
function balanceOf(body: Statement[], bench: Workbench): number {
  const worth: Partial<Record<Act, number>> = { get: 1, put: -1, 'hand-off': -1 };
  const acts = mainPath(body).flatMap((node) => behaviourOf([node], bench).acts);
  return acts.reduce((sum, act) => sum + (worth[act] ?? 0), 0);
}

function takerRole(player: Omit<Player, 'role'>, returnsObject: boolean, bench: Workbench): Role {
  const { acts, does, definition } = player;
  if (does('publish')) return 'publish';
  if (does('unlink') && (!does('put') || acts.indexOf('unlink') < acts.indexOf('put')))
    return 'remove';
  if (does('get')) {
    const doesNothingElse =
      returnsObject ||
      (findAll(definition.body!, 'call').length === 1 && definition.body!.length === 1);
    if (acts.every((act) => act === 'get') && doesNothingElse) return 'get';
    return does('hand-off') && balanceOf(definition.body!, bench) < 0 ? 'consume' : 'borrow';
  }
  return does('hand-off') ? 'consume' : does('put') ? 'put' : 'borrow';
}

function actionRole(player: Omit<Player, 'role'>, bench: Workbench): Role {
  const { acts, does, struct } = player;
  if (does('allocate')) return does('publish') ? 'produce' : 'run';
  if (acts.length > 0 && acts.every((act) => act === 'initialize')) return 'prepare';
  if (!struct || !holderOf(player, struct, bench)) return 'run';
  return does('unlink') && !does('get') ? 'retire' : 'read';
}

export function playerOf(definition: FunctionDefinition, bench: Workbench): Player {
  const { name, type, body = [] } = definition;
  const behaviour = behaviourOf(body, bench, new Set([name]));
  const declarations = behaviour.nodes.filter((node) => node.kind === 'declare');
  // A thread's function takes its object as `void *`, and names the type in its first lines.
  const trueType = ({
    name: param,
    type: declared,
  }: {
    name?: string;
    type: TypeSyntax;
  }): TypeSyntax => {
    const alias = declarations.find(
      ({ init }) => nameOf(init?.kind === 'cast' ? init.operand : init) === param,
    );
    return bench.pointee(declared) === 'void' && alias ? alias.type : declared;
  };
  const taken = type.params.map((param) => bench.counted(trueType(param)));
  const returned = bench.counted(type.returns);
  // What a constructor is given is another object: a parent, say.
  const takes = returned && behaviour.acts.includes('allocate') ? -1 : taken.findIndex(Boolean);
  const contained = behaviour.nodes.flatMap((node) =>
    node.kind === 'call' && node.callee === 'container_of'
      ? (bench.nameOf(node.args[1]?.kind === 'type' ? node.args[1].type : undefined) ?? [])
      : [],
  );
  const struct =
    taken[takes] ??
    returned ??
    declarations.map((d) => bench.counted(d.type)).find(Boolean) ??
    contained.find((s) => bench.counterOf(s));
  const does = (act: Act): boolean => behaviour.acts.includes(act);
  const player = {
    ...behaviour,
    definition,
    name,
    struct,
    takes: takes < 0 ? undefined : takes,
    reach: reachOf(body, bench),
    does,
  };

  const first = bench.pointee(type.params[0]?.type);
  if (first && first === bench.counting.counterType) return { ...player, role: 'release' };
  if (first === 'struct rcu_head' || first === 'struct work_struct')
    return { ...player, role: 'callback' };
  if (takes >= 0) return { ...player, role: takerRole(player, returned !== undefined, bench) };
  if (!returned) return { ...player, role: actionRole(player, bench) };
  return {
    ...player,
    role:
      does('allocate') && !(does('get') && holderOf(player, returned, bench)) ? 'create' : 'lookup',
  };
}
