// Calls, in an example, of functions that nothing defines.
import { Untranslatable, type ExpressionOf } from '../syntax/ast.js';
import { translateExpression } from './expression.js';
import { readArguments } from './kernel-calls.js';
import { quote } from './names.js';
import type { Scope } from './scope.js';
import { BOOL, INT, pointedStruct, VOID } from './types.js';
import { followed, Level, primary, type Value } from './value.js';

/**
 * Such a function takes over one reference to the counted object that it is given, unless it is
 * known to borrow. If its result is used it may also fail, and then it takes nothing.
 */
export function callUndeclared(call: ExpressionOf<'call'>, scope: Scope, isUsed: boolean): Value {
  const { callee, args, at } = call;
  const { program, frame } = scope;
  const fail = (why: string): never => {
    throw new Untranslatable(`${callee}() ${why}`, at);
  };
  if (/_irq|^irq/.test(callee)) fail('needs interrupt flags, which JavaScript lacks');
  const example = program.example ?? fail('has no definition here or in the runtime');
  const known = program.definitions.get(callee);
  const prototype = known?.kind === 'function' ? program.types.resolve(known.type) : undefined;
  const returns = prototype?.kind === 'function' ? prototype.returns : INT;
  if (isUsed && returns.kind !== 'int' && returns.kind !== 'bool')
    fail('has no definition, so its result is unknown');

  const conduct = example.conductOf(callee, frame.name);
  const objects = args.flatMap((arg) => {
    // The name of something undeclared, such as a queue, is no object.
    if (arg.kind === 'name' && !scope.find(arg.name)) return [];
    const value = conduct === 'borrows' ? undefined : translateExpression(arg, scope);
    return value?.type.kind === 'pointer' && value.constant !== 0 ? [{ arg, value }] : [];
  });
  const [{ arg, value } = {}] = objects.length === 1 ? objects : [];
  const dropper = value && example.dropperOf(pointedStruct(value.type)?.name ?? '');
  if (conduct !== 'borrows' && !dropper) {
    fail(
      `has no definition here or in the runtime; define it, or if it changes nothing, mark the block borrows=${callee}`,
    );
  }
  if (conduct === 'unclear')
    fail(`may be what frees the object; define it, or mark the block borrows=${callee}`);

  const reads = readArguments(
    args.filter((other) => other !== arg),
    scope,
    true,
  );
  const drop = dropper && program.global(dropper, frame, at)!.code;
  const method = isUsed ? 'tryHandOff' : 'handOff';
  const action = drop
    ? `kernel.${method}(${quote(callee)}, ${followed(value)}, ${drop})`
    : isUsed && `kernel.attempt(${quote(callee)})`;
  const steps = [
    ...(reads.length > 0 || !action ? [`kernel.log(${reads.join(', ')})`] : []),
    ...(action ? [action] : []),
  ];
  const result = {
    code: steps.join(', '),
    type: isUsed ? INT : VOID,
    level: steps.length > 1 ? Level.comma : Level.primary,
  };
  if (!isUsed) return result;
  return returns.kind === 'bool'
    ? primary(`((${result.code}) === 0)`, BOOL)
    : { ...result, guessedFor: known ? undefined : callee };
}
