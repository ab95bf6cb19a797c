import {
  unsupported,
  Untranslatable,
  type Expression,
  type Statement,
  type StatementOf,
} from '../syntax/ast.js';
import { walk, type Syntax } from '../syntax/walk.js';
import { translateExpression } from './expression.js';
import { regionsOf, type Region } from './jumps.js';
import { indent, quote, safeName } from './names.js';
import { commonType } from './operators.js';
import type { Scope } from './scope.js';
import { isViewPointer, typeScriptType, VOID_POINTER, type Type } from './types.js';
import { condition, convert, Level, literal, primary, within, type Value } from './value.js';

/** A loop or switch. It gets a label only if a goto's loop comes between it and its `break`. */
interface Breakable {
  label: string;
  isLabelled: boolean;
  isLoop: boolean;
}

/** What encloses a statement, innermost last. */
type Enclosing = (Breakable | Region)[];

export function zeroOf(type: Type, at: Statement['at']): Value {
  return convert(
    type.kind === 'pointer' ? primary('null', VOID_POINTER, { constant: 0 }) : literal(0),
    type,
    at,
  );
}

/** The call that files the next shared accesses under this line in a trace, if there are any. */
function marker(
  node: Syntax | undefined,
  scope: Scope,
  { at }: Syntax = node!,
): string | undefined {
  if (!node || !scope.program.example) return undefined;
  const isShared = (n: Syntax): boolean =>
    n.kind === 'call' ||
    n.kind === 'member' ||
    n.kind === 'omitted' ||
    (n.kind === 'name' && scope.program.definitions.get(n.name)?.kind === 'variable');
  const place = at.file ? `${at.file}:${at.line}` : '(scenario)';
  return walk([node]).some(isShared)
    ? `at(${quote(`${place}  ${at.text.replaceAll('$', '')}`)})`
    : undefined;
}

function marked(node: Syntax | undefined, scope: Scope, lines: string[]): string[] {
  const call = node && lines.length > 0 && marker(node, scope);
  return call ? [`${call};`, ...lines] : lines;
}

function test(node: Expression, scope: Scope): Value {
  return condition(translateExpression(node, scope), node.at);
}

/** Inside a loop's parentheses, the marker must be part of the expression. */
function inLoop(node: Expression, value: Value, scope: Scope): string {
  const call = marker(node, scope);
  return call ? `(${call}, ${value.code})` : value.code;
}

/** With `hoisted`, the declaration goes there and leaves an assignment behind. */
function declaration(node: StatementOf<'declare'>, scope: Scope, hoisted?: string[]): string[] {
  const { name, init, at } = node;
  const { assigned, boxed, program } = scope.frame;
  const type = program.types.resolve(node.type);
  // `struct x *p = kmalloc(sizeof(*p))` names the variable in its own initializer.
  const probe = scope.nested();
  probe.declare(name, type, at);
  const value = init ? convert(translateExpression(init, probe), type, at) : zeroOf(type, at);
  if (
    init &&
    walk([init]).some((n) => n.kind === 'name' && n.name === name) &&
    !/alloc|container_of|list_first/.test(value.code)
  ) {
    throw new Untranslatable(`${name} is used in its own initializer`, at);
  }
  const isFixed = !hoisted && !assigned.has(name) && !boxed.has(name);
  const nonNull = isFixed && value.nonNull;
  const variable = scope.declare(name, type, at, nonNull);
  const tsType = typeScriptType(type, !nonNull);
  const declare = (initial: Value): string => {
    const code = within(Level.assign, initial);
    if (boxed.has(name)) return `const ${variable}: Box<${tsType}> = { value: ${code} };`;
    // A plain `= null` would narrow the variable to null for good.
    const typed = code === 'null' ? ` = null as ${tsType}` : `: ${tsType} = ${code}`;
    return `${isFixed ? 'const' : 'let'} ${variable}${typed};`;
  };
  if (!hoisted) return marked(init, scope, [declare(value)]);
  hoisted.push(declare(zeroOf(type, at)));
  return init
    ? marked(init, scope, [`${scope.find(name)!.code} = ${within(Level.assign, value)};`])
    : [];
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
  return [`${head}${head && ' '}{`, ...indent(body), `}${tail}`];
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
      body(node.body),
      ` while (${inLoop(node.test, test(node.test, scope), scope)});`,
    );
  }
  const init = translateBlock(node.init, scope, enclosing);
  const goesOn = node.test && inLoop(node.test, test(node.test, scope), scope);
  const step = node.step && inLoop(node.step, translateExpression(node.step, scope, false), scope);
  const head =
    goesOn && !step
      ? `while (${goesOn})`
      : `for (;${goesOn ? ` ${goesOn}` : ''};${step ? ` ${step}` : ''})`;
  const lines = [...init, ...labelled(head, body(node.body))];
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
      return declaration(node, scope, hoisted);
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
    case 'block':
      return braces('', translateBlock(node.body, scope.nested(), enclosing));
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
          : braces(`${label}: for (;;)`, [...body, 'break;'])),
      );
      at = region.to;
    }
    return lines;
  };
  return run(0, statements.length, outer);
}
