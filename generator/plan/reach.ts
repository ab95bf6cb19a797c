// Which of a page's functions a piece of code can lead to.
import type { Statement } from '../c/ast.js';
import { findAll } from '../c/walk.js';
import { namesUsed } from './fragment.js';
import { localsOf } from './gaps.js';
import type { Workbench } from './workbench.js';

/** The page's functions that `code` calls or passes on, directly or not. */
export function reachOf(
  code: Statement[],
  bench: Workbench,
  into = new Set<string>(),
): Set<string> {
  const locals = localsOf(code);
  const used = namesUsed(code).filter(({ name }) => !locals.has(name));
  // A static's initializer may name a function, as that of a work item does.
  const initializers = used.flatMap(({ name }) => {
    const definition = bench.definitions.get(name);
    return definition?.kind === 'variable' ? findAll([definition.init], 'name') : [];
  });
  const names = [
    ...findAll(code, 'call').map(({ callee }) => callee),
    ...[...used, ...initializers].map(({ name }) => name),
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
