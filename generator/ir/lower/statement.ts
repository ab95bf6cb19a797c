// Lowers C's statements into the frame. Blocks leave no trace, since variables are not known by name.
import type * as c from '../../c/ast.js';
import { unsupported, Untranslatable } from '../../c/ast.js';
import { constant, locationOf, valueOf, type Expression } from '../expression.js';
import { alignOf } from '../layout.js';
import type { Statement, Variable } from '../statement.js';
import { describeType, isScalar, isViewPointer, unusablePart } from '../type.js';
import { nodesIn } from '../walk.js';
import { lowerArgument } from './call.js';
import { alignmentOf } from './constants.js';
import { lowerAll, lowerEffects, lowerTest } from './expression.js';
import { completeType, initialize } from './initializer.js';
import { load } from './location.js';
import { leavable, lowerLoop, lowerSwitch } from './loops.js';
import { knownSize } from './operators.js';
import { regionsOf } from './regions.js';
import type { Frame, Scope } from './scope.js';
import { use } from './simulated.js';

/** Half of the room that the runtime gives a thread's variables. */
const LARGEST_VARIABLE = 128 << 10;

function lowerDeclaration(node: c.StatementOf<'declare'>, scope: Scope): void {
  const { name, init, at } = node;
  const { frame } = scope;
  if (node.isStatic) {
    // An example's static variables have been gathered among its globals.
    const mayBeGlobal = !init && (node.isExtern || scope.program.example);
    if (!mayBeGlobal || !scope.program.definitionOf(name))
      scope.define({ kind: 'variable', name, type: node.type, init, at });
    return;
  }
  const qualified = completeType(node, scope);
  const { type } = qualified;
  const unusable =
    unusablePart(type) ??
    (knownSize(type, at) + alignOf(type) > LARGEST_VARIABLE && describeType(type));
  if (unusable) throw unsupported(`the variable ${name}, of type ${unusable},`, at);
  const align = alignmentOf(node.attributes, scope) ?? qualified.align;
  const variable = frame.variable(name, { ...qualified, align });
  // `struct x *p = kmalloc(sizeof(*p))` names the variable in its own initializer.
  scope.declare(variable, at);
  if (!init || init.kind === 'initializers' || type.kind === 'array') {
    frame.add({ kind: 'declare', variable });
    if (init) initialize(locationOf(variable), init, scope);
    return;
  }
  const [before, value] = frame.capture(() => lowerArgument(init, type, scope));
  const isSelfMade = nodesIn([...before, value]).some(
    (each) => each.kind === 'variable' && each.variable === variable,
  );
  if (isSelfMade) frame.add({ kind: 'declare', variable });
  frame.addAll(before);
  frame.add(
    isSelfMade
      ? { kind: 'store', to: locationOf(variable), value }
      : { kind: 'declare', variable, value },
  );
}

/** Moves the declarations among `statements` ahead of them, for code after them to see. */
export function hoistDeclarations(statements: Statement[], frame: Frame): Statement[] {
  return statements.map((statement): Statement => {
    if (statement.kind !== 'declare') return statement;
    const { variable, value, at } = statement;
    frame.add({ kind: 'declare', variable });
    const isInMemory = !isScalar(variable.type);
    return isInMemory
      ? statement
      : { kind: 'store', to: locationOf(variable), value: value ?? constant(0, variable.type), at };
  });
}

function lowerIf(
  { test: condition, then, otherwise = [] }: c.StatementOf<'if'>,
  scope: Scope,
): void {
  const { frame } = scope;
  const test = lowerTest(condition, scope);
  // A branch that a constant switches off may name what is not configured.
  if (test.kind === 'constant') return lowerBlock(valueOf(test) ? then : otherwise, scope.nested());
  const [a, b] = [then, otherwise].map(
    (body) => frame.capture(() => lowerBlock(body, scope.nested()))[0],
  );
  frame.add({ kind: 'if', test, then: a!, otherwise: b! });
}

function lowerScope({ body, enter, leave }: c.StatementOf<'block'>, outer: Scope): void {
  if (!leave) return lowerBlock(body, outer.nested());
  const { frame } = outer;
  const calls = outer.nested();
  // The lock that is released is the one that was taken, whatever the block assigns meanwhile.
  const args = (enter ? lowerAll(enter.args, outer) : []).map((value, index): c.Expression => {
    const variable: Variable = frame.temporary(value.type, value, 'lock');
    const name = `${index} of a guard`;
    calls.declare(variable, leave.at, name);
    return { kind: 'name', name, at: leave.at };
  });
  if (enter) lowerEffects({ ...enter, args }, calls);
  const [cleanup] = frame.capture(() => lowerEffects(enter ? { ...leave, args } : leave, calls));
  frame.add({
    kind: 'scope',
    body: frame.capture(() => lowerBlock(body, outer.nested()))[0],
    cleanup,
  });
}

function lowerReturn({ value }: c.StatementOf<'return'>, scope: Scope): void {
  const { frame } = scope;
  const { returns } = frame;
  let result: Expression | undefined;
  if (returns && returns.kind !== 'void') {
    result = value
      ? lowerArgument(value, returns, scope)
      : isScalar(returns)
        ? constant(0, returns)
        : load(locationOf(frame.temporary(returns)), frame.at);
  } else if (value) lowerEffects(value, scope);
  frame.add({ kind: 'return', value: result });
}

function definitionIn(type: c.TypeSyntax): c.Definition | undefined {
  if (type.kind === 'named') return type.definition;
  return type.kind === 'function'
    ? undefined
    : definitionIn(type.kind === 'array' ? type.of : type.to);
}

function lowerDefinition(definition: c.Definition, scope: Scope): void {
  if (definition.kind === 'function' && scope.program.definitionOf(definition.name)) return;
  scope.define(definition);
  // A struct is no scope for the types that its members define.
  for (const member of definition.kind === 'struct' ? definition.members : []) {
    const inner = member !== 'omitted' && definitionIn(member.type);
    if (inner) lowerDefinition(inner, scope);
  }
  if (definition.kind !== 'enum') return;
  for (const { name } of definition.enumerators)
    scope.define({ kind: 'enumerator', name, of: definition, at: definition.at });
}

export function lowerStatement(node: c.Statement, scope: Scope): void {
  const { frame } = scope;
  const { at } = node;
  frame.at = at;
  switch (node.kind) {
    case 'declare':
      return lowerDeclaration(node, scope);
    case 'define':
      return lowerDefinition(node.definition, scope);
    case 'expression':
      return lowerEffects(node.expression, scope);
    case 'if':
      return lowerIf(node, scope);
    case 'loop':
    case 'do':
      return lowerLoop(node, scope);
    case 'switch':
      return lowerSwitch(node, scope);
    case 'return':
      return lowerReturn(node, scope);
    case 'block':
      return lowerScope(node, scope);
    case 'break':
    case 'continue':
    case 'goto': {
      const jump =
        node.kind === 'goto' ? frame.jumps.labels.get(node.label) : frame.jumps[node.kind];
      if (jump) return frame.add(jump);
      if (node.kind !== 'goto') throw new Untranslatable(`${node.kind} outside a loop`, at);
      throw unsupported(`goto ${node.label}, whose label is in no enclosing block,`, at);
    }
    case 'omitted':
      if (!scope.program.example) throw unsupported('omitted code', at);
      // Omitted code uses the objects that its line names.
      for (const variable of new Set(node.words.map((word) => scope.local(word)?.variable))) {
        if (variable && isViewPointer(variable.type))
          frame.discard(use(load(locationOf(variable), at), at));
      }
      return;
    case 'unsupported':
      throw unsupported(node.what, at);
  }
}

export function lowerBlock(statements: c.Statement[], scope: Scope): void {
  const { frame } = scope;
  const regions = regionsOf(statements);
  const run = (from: number, to: number): void => {
    for (let at = from; at < to;) {
      const first = statements[at]!;
      const region = regions[0]?.from === at && regions[0].to <= to ? regions.shift() : undefined;
      if (!region) {
        frame.nested(first.at, () => lowerStatement(first, scope));
        at++;
        continue;
      }
      const target = { name: region.label };
      const labels = new Map(frame.jumps.labels).set(region.label, {
        kind: region.forward ? 'break' : 'continue',
        target,
      });
      const [inner] = frame.capture(() => frame.nested(first.at, () => run(at, region.to)), {
        ...frame.jumps,
        labels,
      });
      frame.at = first.at;
      // What a region declares is still in scope after it.
      const body = hoistDeclarations(inner, frame);
      if (region.forward) frame.addAll(leavable(target, body, frame));
      else
        frame.add({
          kind: 'loop',
          target,
          step: [],
          body: [...body, { kind: 'break', target, at: first.at }],
        });
      at = region.to;
    }
  };
  run(0, statements.length);
}
