// Translates a scenario's own code.
import type { Statement } from '../syntax/ast.js';
import { frameFor } from '../translate/function.js';
import { indent, quote, safeName } from '../translate/names.js';
import type { Program } from '../translate/program.js';
import { Scope } from '../translate/scope.js';
import { translateBlock } from '../translate/statement.js';
import type { StructType } from '../translate/types.js';
import { widenRetests } from '../translate/widen.js';
import type { Scene } from './scene.js';
import type { Workbench } from './workbench.js';

export interface Script {
  program: Program;
  bench: Workbench;
  /** For each settled struct, the function that drops a reference to it. */
  settlers: Map<string, string>;
  /** Gains the definitions that the code refers to. */
  needs: Set<string>;
}

/** The body of a function that sets the scene and starts its threads. */
export function translateScene(
  scene: Scene,
  { program, bench, settlers, needs }: Script,
): string[] {
  const scopeFor = (body: Statement[], outer?: Scope): Scope =>
    new Scope({ ...frameFor(program, '', body), needs }, outer);
  const scope = scopeFor(scene.opening);
  const closure = (head: string, body: Statement[]): string[] => [
    `${head}() => {`,
    ...indent(translateBlock(body, scopeFor(body, scope))),
    '});',
  ];
  const settling = [...scene.settled].map((struct) => {
    const { view } = program.types.named(struct) as StructType;
    const drop = settlers.get(struct)!;
    needs.add(drop);
    return `kernel.settle(${view}, ${quote(bench.counterOf(struct)!)}, ${bench.counting.counterOffset}, ${safeName(drop)}${scene.mostLeft ? `, ${scene.mostLeft}` : ''});`;
  });
  return widenRetests([
    ...settling,
    ...translateBlock(scene.opening, scope),
    ...scene.threads.flatMap(({ name, body }) => closure(`kernel.spawn(${quote(name)}, `, body)),
    ...(scene.ending.length > 0 ? closure('kernel.atEnd(', scene.ending) : []),
  ]);
}
