// Lowers a scenario's own code.
import type * as c from '../c/ast.js';
import { classOf, constant, label, support, type Expression } from '../ir/expression.js';
import { lowerExpression } from '../ir/lower/expression.js';
import { Frame, Scope } from '../ir/lower/scope.js';
import { lowerBlock } from '../ir/lower/statement.js';
import { resolveType } from '../ir/lower/types.js';
import type { Program } from '../ir/program.js';
import type { Body } from '../ir/statement.js';
import { VOID } from '../ir/type.js';
import type { Scene } from './scene.js';
import type { Workbench } from './workbench.js';

export interface Script {
  program: Program;
  bench: Workbench;
  /** For each settled struct, the function that drops a reference to it. */
  settlers: Map<string, string>;
}

/** The code that sets the scene and starts its threads. */
export function lowerScene(scene: Scene, { program, bench, settlers }: Script): Body {
  const { at } = bench;
  const frame = new Frame(program, '', scene.statements);
  const scope = new Scope(frame);
  const kernel = (name: string, ...args: Expression[]): void =>
    frame.discard(support('kernel', name, VOID, args));
  const closure = (code: c.Statement[]): Expression => {
    const body = new Frame(program, '', code);
    lowerBlock(code, new Scope(body, scope));
    return { kind: 'closure', body, type: VOID };
  };
  for (const name of scene.settled) {
    const { type } = resolveType({ kind: 'named', name }, scope, at);
    const drop = lowerExpression({ kind: 'name', name: settlers.get(name)!, at }, scope);
    const counter = [label(bench.counterOf(name)!), constant(bench.counting.counterOffset)];
    kernel(
      'settle',
      classOf(type),
      ...counter,
      drop,
      ...(scene.mostLeft ? [constant(scene.mostLeft)] : []),
    );
  }
  lowerBlock(scene.opening, scope);
  for (const { name, body } of scene.threads) kernel('spawn', label(name), closure(body));
  if (scene.ending.length > 0) kernel('atEnd', closure(scene.ending));
  return frame;
}
