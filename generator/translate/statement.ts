import {
  unsupported,
  Untranslatable,
  type Expression,
  type Statement,
  type StatementOf,
} from '../syntax/ast.js';
import { translateExpression } from './expression.js';
import { regionsOf, type Region } from './jumps.js';
import { indent, safeName } from './names.js';
import { commonType } from './operators.js';
import type { Scope } from './scope.js';
import { eachRound, inLoop, marked } from './trace-marks.js';
import { isViewPointer } from './types.js';
import { condition, convert, Level, zeroOf, type Value } from './value.js';
import { translateDeclaration } from './variable.js';

/** A loop or switch. It gets a label only if a goto's loop comes between it and its `break`. */
interface Breakable {
  label: string;
  isLabelled: boolean;
  isLoop: boolean;
}

/** What encloses a statement, innermost last. */
type Enclosing = (Breakable | Region)[];

function test(node: Expression, scope: Scope): Value {
  return condition(translateExpression(node, scope), node.at);
}

function expressionStatement(node: Expression, scope: Scope): string[] {
  const { code, constant, level } = translateExpression(node, scope, false);
  if (constant !== undefined) return [];
  let inner = node;
  while (inner.kind === 'cast') inner = inner.operand;
  const standsAlone = inner.kind === 'assign' || (inner.kind === 'call' && level === Level.primary);
  return marked(node, scope, [standsAlone ? `${code};` : `void (${code});`]);
}

function braces(head: string, body: string[], tail = ''): string[] {
  return [...`${head}${head && ' '}{`.split('\n'), ...indent(body), `}${tail}`];
}

function ifStatement(node: StatementOf<'if'>, scope: Scope, enclosing: Enclosing): string[] {
  const head = `if (${test(node.test, scope).code})`;
  const then = translateBlock(node.then, scope.nested(), enclosing);
  const lines = braces(head, then);
  if (node.otherwise) {
    const otherwise = translateBlock(node.otherwise, scope.nested(), enclosing);
    const chains = node.otherwise.length === 1 && otherwise[0]?.startsWith('if (');
    const [first, ...rest] = chains ? otherwise : braces('', otherwise);
    lines.splice(-1, 1, `} else ${first}`, ...rest);
  } else if (
    then.length === 1 &&
    `${head} ${then[0]}`.length < 80 &&
    !/^(?:const|let|\/\/)/.test(then[0]!)
  ) {
    return marked(node.test, scope, [`${head} ${then[0]}`]);
  }
  return marked(node.test, scope, lines);
}

function breakable(
  node: StatementOf<'loop' | 'do' | 'switch'>,
  outer: Scope,
  enclosing: Enclosing,
): string[] {
  const self = {
    label: `$${node.kind}${enclosing.length}`,
    isLabelled: false,
    isLoop: node.kind !== 'switch',
  };
  const scope = outer.nested();
  const body = (statements: Statement[], within = scope.nested()): string[] =>
    translateBlock(statements, within, [...enclosing, self]);
  const labelled = (head: string, lines: string[], tail?: string): string[] =>
    braces(self.isLabelled ? `${self.label}: ${head}` : head, lines, tail);
  if (node.kind === 'switch') {
    const subject = translateExpression(node.subject, scope);
    const type = commonType(subject);
    const lines = node.cases.flatMap(({ value, body: statements }) => [
      value
        ? `case ${convert(translateExpression(value, scope), type, node.at).code}:`
        : 'default:',
      ...indent(body(statements, scope)),
    ]);
    return marked(
      node.subject,
      scope,
      labelled(`switch (${convert(subject, type, node.at).code})`, lines),
    );
  }
  if (node.kind === 'do') {
    return labelled(
      'do',
      [...eachRound(node, node.test, scope), ...body(node.body)],
      ` while (${inLoop(node.test, test(node.test, scope), scope)});`,
    );
  }
  const init = translateBlock(node.init, scope, enclosing);
  const goesOn = node.test && inLoop(node.test, test(node.test, scope), scope);
  const step = node.step && inLoop(node.step, translateExpression(node.step, scope, false), scope);
  const short =
    goesOn && !step
      ? `while (${goesOn})`
      : `for (; ${goesOn ?? ''}; ${step ?? ''})`.replace('; ; )', ';;)');
  const head = short.length > 90 && step ? `for (\n  ;\n  ${goesOn ?? ''};\n  ${step}\n)` : short;
  const lines = [
    ...init,
    ...labelled(head, [...eachRound(node, node.test, scope), ...body(node.body)]),
  ];
  return node.init.some(({ kind }) => kind === 'declare') ? braces('', lines) : lines;
}

function jump(node: StatementOf<'break' | 'continue' | 'goto'>, enclosing: Enclosing): string {
  if (node.kind === 'goto') {
    const region = enclosing.findLast((e): e is Region => 'forward' in e && e.label === node.label);
    if (!region)
      throw unsupported(`goto ${node.label}, whose label is in no enclosing block,`, node.at);
    return `${region.forward ? 'break' : 'continue'} ${safeName(region.label)};`;
  }
  const place = enclosing.findLastIndex(
    (e) => 'isLoop' in e && (e.isLoop || node.kind === 'break'),
  );
  const target = enclosing[place] as Breakable | undefined;
  if (!target) throw new Untranslatable(`${node.kind} outside a loop`, node.at);
  if (!enclosing.slice(place).some((e) => 'forward' in e && !e.forward)) return `${node.kind};`;
  target.isLabelled = true;
  return `${node.kind} ${target.label};`;
}

function returnStatement({ value, at }: StatementOf<'return'>, scope: Scope): string[] {
  const { returns, returned } = scope.frame;
  if (!returns || returns.kind === 'void')
    return [...(value ? expressionStatement(value, scope) : []), 'return;'];
  const result = value
    ? convert(translateExpression(value, scope), returns, at)
    : zeroOf(returns, at);
  returned.push(result);
  return marked(value, scope, [`return ${result.code};`]);
}

/** Omitted code uses the objects that its line names. */
function omitted(node: StatementOf<'omitted'>, scope: Scope): string[] {
  const objects = [...new Set(node.words)].flatMap((word) => scope.find(word) ?? []);
  const uses = objects
    .filter(({ type }) => isViewPointer(type))
    .map(({ code }) => `kernel.use(${code});`);
  return marked(node, scope, uses);
}

function statement(
  node: Statement,
  scope: Scope,
  enclosing: Enclosing,
  hoisted?: string[],
): string[] {
  switch (node.kind) {
    case 'declare':
      return translateDeclaration(node, scope, hoisted);
    case 'expression':
      return expressionStatement(node.expression, scope);
    case 'if':
      return ifStatement(node, scope, enclosing);
    case 'loop':
    case 'do':
    case 'switch':
      return breakable(node, scope, enclosing);
    case 'return':
      return returnStatement(node, scope);
    case 'break':
    case 'continue':
    case 'goto':
      return [jump(node, enclosing)];
    case 'block': {
      const body = translateBlock(node.body, scope.nested(), enclosing);
      if (!node.leave) return braces('', body);
      return [
        'try {',
        ...indent(body),
        ...braces('} finally', statement(node.leave, scope, enclosing)),
      ];
    }
    case 'omitted':
      return omitted(node, scope);
    case 'label':
      return [];
    case 'unsupported':
      throw unsupported(node.what, node.at);
  }
}

export function translateBlock(
  statements: Statement[],
  scope: Scope,
  outer: Enclosing = [],
): string[] {
  const regions = regionsOf(statements);
  const run = (from: number, to: number, enclosing: Enclosing, hoisted?: string[]): string[] => {
    const lines: string[] = [];
    for (let at = from; at < to;) {
      const region = regions[0]?.from === at && regions[0].to <= to ? regions.shift() : undefined;
      if (!region) {
        lines.push(...statement(statements[at++]!, scope, enclosing, hoisted));
        continue;
      }
      // What a region declares is still in scope after it.
      const before = hoisted ?? lines;
      const body = run(at, region.to, [...enclosing, region], before);
      const label = safeName(region.label);
      lines.push(
        ...(region.forward
          ? braces(`${label}:`, body)
          : braces(`${label}: for (;;)`, [
              ...eachRound(statements[at]!, undefined, scope),
              ...body,
              'break;',
            ])),
      );
      at = region.to;
    }
    return lines;
  };
  return run(0, statements.length, outer);
}
