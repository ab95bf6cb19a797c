// The calls that no C prototype can describe. simulated.ts has those that only examples can make.
import type * as c from '../../c/ast.js';
import { attempt, unsupported, Untranslatable } from '../../c/ast.js';
import { textOfBytes } from '../../c/literals.js';
import { classOf, constant, label, NOTHING, present, support, valueOf } from '../expression.js';
import type { Expression, Location } from '../expression.js';
import { propertyName } from '../names.js';
import type { Builtin } from '../primitive.js';
import {
  BOOL,
  describeType,
  INT,
  LONG,
  pointedStruct,
  pointerTo,
  sameType,
  SIZE,
} from '../type.js';
import { UNSIGNED_LONG_LONG, VOID, VOID_POINTER, type StructType } from '../type.js';
import { lowerAtomic } from './atomics.js';
import { expectArguments, lowerArgument, type Call } from './call.js';
import { integerConstant } from './constants.js';
import { convert, promote } from './convert.js';
import { lowerAll, lowerExpression } from './expression.js';
import { addressOf, elementOf, memberOf, targetOf } from './location.js';
import { knownSize, offsetBy, unary, binary } from './operators.js';
import type { Scope } from './scope.js';
import { lowerSimulated, readArguments } from './simulated.js';
import { operandType } from './types.js';

export function structArgument(argument: c.Expression, scope: Scope): StructType {
  const { type } = operandType(argument, scope);
  if (type.kind === 'struct') return type;
  if (type.kind === 'opaque') throw new Untranslatable(`${type.name} is not defined`, argument.at);
  throw unsupported(`${describeType(type)} where a struct is needed`, argument.at);
}

interface Designated {
  location: Location;
  offset: Expression;
  /** The names of the members, unless an index comes among them. */
  path?: string[];
}

/** The member that an argument such as `a.b[2]` names. */
function designated(node: c.Expression, struct: StructType, scope: Scope): Designated {
  const { at } = node;
  const isStep = node.kind === 'index' || (node.kind === 'member' && !node.arrow);
  const outer = isStep
    ? designated(node.kind === 'index' ? node.array : node.object, struct, scope)
    : {
        location: targetOf(constant(0, pointerTo(struct)), at),
        offset: constant(0, SIZE),
        path: [],
      };
  if (node.kind === 'index' && outer.location.type.kind === 'array') {
    const location = elementOf(
      outer.location,
      lowerArgument(node.index, SIZE, scope),
    ) as Location & { kind: 'element' };
    const bytes = binary('*', location.index, constant(knownSize(location.type, at), SIZE), at);
    return { location, offset: binary('+', outer.offset, bytes, at) };
  }
  // A member may have the name of a type.
  const name =
    node.kind === 'type' && node.type.kind === 'named'
      ? node.type.name
      : 'name' in node
        ? node.name
        : 'of that name';
  const location = memberOf(outer.location, name, at) as Location & { kind: 'member' };
  addressOf(location, at);
  const offset = binary('+', outer.offset, constant(location.member.offset, SIZE), at);
  const isListed = outer.path && !['array', 'opaque'].includes(location.type.kind);
  return { location, offset, path: isListed ? [...outer.path!, propertyName(name)] : undefined };
}

function container(call: Call, scope: Scope, orNull: boolean): Expression {
  const { args, at } = call;
  expectArguments(call, 3);
  const struct = structArgument(args[1]!, scope);
  const { location, offset, path } = designated(args[2]!, struct, scope);
  const given = lowerExpression(args[0]!, scope);
  const pointer =
    location.type.kind === 'array' ? given : convert(given, pointerTo(location.type), at);
  const type = pointerTo(struct);
  if (orNull && path)
    return support('runtime', call.callee, type, [
      present(pointer),
      classOf(struct),
      label(path.join('.')),
    ]);
  if (orNull) throw unsupported('a list inside an array here', at);
  if (path && !struct.isRuntime && pointer.kind !== 'constant')
    return { kind: 'container', pointer, struct, path, type };
  return offsetBy(pointer, unary('-', convert(offset, LONG, at), at), type, at);
}

function freeAfterReaders(call: Call, scope: Scope): Expression {
  expectArguments(call, 2);
  const object = lowerExpression(call.args[0]!, scope);
  const struct = pointedStruct(object.type);
  if (!struct) throw unsupported(`${call.callee}() of a ${describeType(object.type)}`, call.at);
  const { location, path } = designated(call.args[1]!, struct, scope);
  if (path && describeType(location.type) === 'struct rcu_head') {
    return support('runtime', 'kfree_rcu', VOID, [object, label(path.join('.'))]);
  }
  throw new Untranslatable(`${call.callee}() needs a member that is a struct rcu_head`, call.at);
}

function countBits(call: Call, scope: Scope, isLeading: boolean): Expression {
  expectArguments(call, 1);
  const value = promote(lowerExpression(call.args[0]!, scope), call.at);
  const [bits, wide] = [value.type.bits, convert(value, UNSIGNED_LONG_LONG, call.at)];
  const digits = valueOf(wide)?.toString(2).replace(/^0/, '');
  if (digits !== undefined)
    return constant(isLeading ? bits - digits.length : digits.replaceAll('0', '').length);
  return isLeading
    ? support('C', 'leadingZeros', INT, [wide, constant(bits)])
    : support('C', 'countOnes', INT, [wide]);
}

/** `memset`, `memcpy` and `memcmp`. */
function onBytes(
  name: 'fill' | 'copy' | 'compare',
  call: Call,
  scope: Scope,
  isUsed: boolean,
): Expression {
  const { at } = call;
  expectArguments(call, 3);
  if (scope.program.example) {
    const targets = call.args
      .slice(0, name === 'fill' ? 1 : 2)
      .map((arg) => attempt(() => operandType(arg, scope).type));
    const areObjects = targets.map(
      (type) => !(type instanceof Untranslatable) && !!pointedStruct(type),
    );
    if (!areObjects[0])
      return lowerSimulated(name === 'compare' ? 'compare-text' : 'copy-text', call, scope);
    if (areObjects.includes(false))
      throw unsupported(`${call.callee}() between a struct and a buffer, in an example,`, at);
  }
  const [first, second, size] = lowerAll(call.args, scope) as [Expression, Expression, Expression];
  const target = isUsed ? scope.frame.repeatable(first) : first;
  const asPointer = (value: Expression): Expression => (convert(value, VOID_POINTER, at), value);
  const args = [
    asPointer(target),
    name === 'fill' ? convert(second, INT, at) : asPointer(second),
    convert(size, SIZE, at),
  ];
  if (name === 'compare') return support('C', name, INT, args);
  scope.frame.discard(support('C', name, VOID, args));
  return isUsed ? convert(target, VOID_POINTER, at) : NOTHING;
}

export function lowerBuiltin(
  builtin: Builtin,
  call: Call,
  scope: Scope,
  isUsed: boolean,
): Expression {
  if (builtin.startsWith('atomic-')) return lowerAtomic(builtin, call, scope, isUsed);
  const [first, second, third] = call.args as [c.Expression, c.Expression, c.Expression];
  switch (builtin) {
    case 'offset-of':
      expectArguments(call, 2);
      return designated(second, structArgument(first, scope), scope).offset;
    case 'container-of':
    case 'container-or-null':
      return container(call, scope, builtin === 'container-or-null');
    case 'is-constant':
      expectArguments(call, 1);
      return constant(
        typeof attempt(() => scope.frame.unevaluated(() => integerConstant(first, scope))) ===
          'bigint',
      );
    case 'choose':
      expectArguments(call, 3);
      return lowerExpression(integerConstant(first, scope) ? second : third, scope, isUsed);
    case 'types-compatible':
      expectArguments(call, 2);
      return constant(
        sameType(operandType(first, scope).type, operandType(second, scope).type, true),
      );
    case 'leading-zeros':
    case 'count-ones':
      return countBits(call, scope, builtin === 'leading-zeros');
    case 'fill':
    case 'copy':
    case 'compare':
      return onBytes(builtin, call, scope, isUsed);
    case 'warn': {
      expectArguments(call, 1, true);
      const test = lowerArgument(first, BOOL, scope);
      const message = second?.kind === 'string' ? [label(textOfBytes(second.value))] : [];
      return valueOf(test) === 0n ? test : support('runtime', 'WARN', BOOL, [test, ...message]);
    }
    case 'log': {
      const reads = readArguments(call.args, scope);
      if (scope.program.example) return support('kernel', 'log', VOID, reads);
      for (const read of reads) scope.frame.discard(read);
      return NOTHING;
    }
    case 'free-after-readers':
      return freeAfterReaders(call, scope);
    default:
      return lowerSimulated(builtin, call, scope, isUsed);
  }
}
