// Calls, in an example, of functions that nothing defines.
import { Untranslatable } from '../../c/ast.js';
import { constant, label, present, support, valueOf, type Expression } from '../expression.js';
import { INT, pointedStruct, VOID } from '../type.js';
import { isUndefined, type Call } from './call.js';
import { convert } from './convert.js';
import { lowerExpression } from './expression.js';
import { binary } from './operators.js';
import type { Scope } from './scope.js';
import { readArguments } from './simulated.js';

/** Whether the result of `name` is only taken to be 0 or an error number, as it has no prototype. */
export function isGuessed(name: string, scope: Scope): boolean {
  return !!scope.program.example && !scope.find(name) && isUndefined(name, scope);
}

/**
 * Such a function takes over one reference to the counted object that it is given, unless it is
 * known to borrow. If its result is used it may also fail, and then it takes nothing.
 */
export function callUndeclared(
  { callee, args, at }: Call,
  scope: Scope,
  isUsed: boolean,
): Expression {
  const { program, frame } = scope;
  const fail = (why: string): never => {
    throw new Untranslatable(`${callee}() ${why}`, at);
  };
  const example = program.example ?? fail('has no definition here or in the runtime');
  const known = scope.find(callee)?.definition;
  const returns = known?.kind === 'function' ? program.calleeOf(known).signature.returns : INT;
  if (isUsed && returns.kind !== 'int' && returns.kind !== 'bool')
    fail('has no definition, so its result is unknown');

  const conduct = example.conductOf(callee);
  const objects = args.filter((arg) => {
    // The name of something undeclared, such as a queue, is no object.
    if (
      conduct === 'borrows' ||
      arg.kind === 'string' ||
      (arg.kind === 'name' && !scope.find(arg.name))
    )
      return false;
    const value = frame.unevaluated(() => lowerExpression(arg, scope));
    return value.type.kind === 'pointer' && (valueOf(value) !== 0n || arg.kind !== 'cast');
  });
  const asResult = (result: Expression): Expression => {
    if (!isUsed) return result;
    return returns.kind === 'bool'
      ? binary('==', result, constant(0), at)
      : convert(result, returns, at);
  };
  if (conduct === 'unknown') {
    const passed = args.map((arg) =>
      objects.includes(arg) ? lowerExpression(arg, scope) : constant(0),
    );
    return asResult(
      support('kernel', 'undeclared', isUsed ? INT : VOID, [label(callee), ...passed]),
    );
  }
  const counted = objects.filter((arg) => {
    const { type } = frame.unevaluated(() => lowerExpression(arg, scope));
    return example.dropperOf(pointedStruct(type)?.name ?? '');
  });
  const object = counted.length === 1 ? lowerExpression(counted[0]!, scope) : undefined;
  const dropper = object && example.dropperOf(pointedStruct(object.type)?.name ?? '');
  if (conduct === 'takes' && !dropper) {
    fail(
      `has no definition here or in the runtime; define it, or if it changes nothing, mark the block borrows=${callee}`,
    );
  }
  if (conduct === 'unclear')
    fail(`may be what frees the object; define it, or mark the block borrows=${callee}`);

  const reads = readArguments(
    args.filter((arg) => !object || arg !== counted[0]),
    scope,
    true,
  );
  const log = support('kernel', 'log', VOID, reads);
  if (!dropper && !isUsed) return log;
  if (reads.length > 0) frame.discard(log);
  const drop = dropper && lowerExpression({ kind: 'name', name: dropper, at }, program.scope);
  const result = drop
    ? support('kernel', isUsed ? 'tryHandOff' : 'handOff', isUsed ? INT : VOID, [
        label(callee),
        present(object),
        drop,
      ])
    : support('kernel', 'attempt', INT, [label(callee)]);
  return asResult(result);
}
