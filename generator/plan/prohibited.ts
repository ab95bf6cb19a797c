// Finds the calls in an example that its own document forbids.
import { describeProhibition } from '../spec/describe.js';
import type { Prohibition } from '../spec/prohibition.js';
import type { Expression, Place, Statement } from '../c/ast.js';
import { addressed, findAll, nameOf, walk } from '../c/walk.js';

export interface Offence {
  kind: Prohibition['kind'];
  message: string;
  at: Place;
}

function uncast(expression: Expression | undefined): Expression | undefined {
  return expression?.kind === 'cast' ? uncast(expression.operand) : expression;
}

/** The expressions whose value is thrown away, or stored in a local that nothing reads. */
function discarded(body: Statement[], isFragment: boolean): Set<Expression | undefined> {
  const nodes = walk(body);
  const targets = new Set(findAll(body, 'assign').map(({ target }) => target));
  const read = new Set(
    findAll(body, 'name')
      .filter((name) => !targets.has(name))
      .map(({ name }) => name),
  );
  const omitsCode = isFragment || nodes.some(({ kind }) => kind === 'omitted');
  const isUnread = (name?: string): boolean =>
    !omitsCode && findAll(body, 'declare').some((local) => local.name === name) && !read.has(name!);
  const within = (given: Expression | undefined): (Expression | undefined)[] => {
    const node = uncast(given);
    if (node?.kind === 'assign') return isUnread(nameOf(node.target)) ? within(node.value) : [];
    if (node?.kind === 'conditional') return [node.then, node.otherwise].flatMap(within);
    if (node?.kind !== 'binary') return [node];
    return node.operator === ',' ? [node.left, node.right].flatMap(within) : within(node.right);
  };
  return new Set(
    nodes.flatMap((node) => {
      if (node.kind === 'declare') return isUnread(node.name) ? within(node.init) : [];
      return node.kind === 'expression'
        ? within(node.expression)
        : node.kind === 'loop'
          ? within(node.step)
          : [];
    }),
  );
}

export function offencesIn(
  body: Statement[],
  isFragment: boolean,
  prohibitions: Prohibition[],
): Offence[] {
  const ignored = discarded(body, isFragment);
  return findAll(body, 'call').flatMap((call) =>
    prohibitions.flatMap((prohibition): Offence[] => {
      if (prohibition.function !== call.callee) return [];
      const argument =
        prohibition.kind === 'forbidden-argument'
          ? uncast(call.args[prohibition.index])
          : undefined;
      const passed =
        argument?.kind === 'number' && argument.value === 0n
          ? 'NULL'
          : nameOf(addressed(argument) ?? argument);
      if (
        prohibition.kind === 'unchecked-result' ? !ignored.has(call) : passed !== prohibition.value
      )
        return [];
      const message = `${describeProhibition(prohibition)}: "${prohibition.sentence.text}"`;
      return [{ kind: prohibition.kind, message, at: call.at }];
    }),
  );
}
