// C's lvalues, and what can be done with one: reading it, and taking its address.
import type * as c from '../../c/ast.js';
import { unsupported, Untranslatable } from '../../c/ast.js';
import {
  constant,
  locationOf,
  support,
  valueOf,
  type Expression,
  type Location,
} from '../expression.js';
import { STATICS } from '../program.js';
import { describeType, INT, pointerTo, type ArrayType, type PointerType } from '../type.js';
import { staticVariable } from './constants.js';
import { convert, promote } from './convert.js';
import { inOrder, lowerExpression } from './expression.js';
import { completeType, initialize } from './initializer.js';
import { binary, knownSize } from './operators.js';
import type { Frame, Scope } from './scope.js';
import { resolveType } from './types.js';

export function memberOf(struct: Location, name: string, at: c.Place): Location {
  const member = struct.type.kind === 'struct' && struct.type.layout().members.get(name);
  if (!member) throw new Untranslatable(`${describeType(struct.type)} has no member ${name}`, at);
  const qualifiers = { ...struct.qualifiers, ...member.qualifiers };
  return { kind: 'member', of: struct, member, type: member.type, qualifiers };
}

export function elementOf(array: Location, index: Expression): Location {
  return {
    kind: 'element',
    of: array,
    index,
    type: (array.type as ArrayType).of,
    qualifiers: array.qualifiers,
  };
}

export function targetOf(pointer: Expression, at: c.Place): Location {
  const { type } = pointer;
  if (type.kind !== 'pointer')
    throw unsupported(`following a value of type ${describeType(type)}`, at);
  const { to, qualifiers } = type;
  const isSame =
    pointer.kind === 'address' &&
    (pointer.of.type === to || (to.kind !== 'struct' && to.kind === pointer.of.type.kind));
  return isSame
    ? { ...pointer.of, type: to, qualifiers }
    : { kind: 'target', pointer, type: to, qualifiers };
}

/** The address as a number, where it is built on a constant pointer, as `offsetof` once was. */
export function constantAddress(location: Location, at: c.Place): bigint | undefined {
  if (location.kind === 'target') return valueOf(location.pointer);
  if (location.kind !== 'member' && location.kind !== 'element') return undefined;
  const base = constantAddress(location.of, at);
  const index = location.kind === 'element' ? valueOf(location.index) : 0n;
  if (base === undefined || index === undefined) return undefined;
  return (
    base +
    (location.kind === 'member'
      ? BigInt(location.member.offset)
      : index * BigInt(knownSize(location.type, at)))
  );
}

export function addressOf(location: Location, at: c.Place): Expression {
  const type: PointerType = pointerTo(location.type, location.qualifiers);
  if (location.kind === 'member' && location.member.bits) {
    throw new Untranslatable(`the bit-field ${location.member.name} has no address`, at);
  }
  if (location.kind === 'target') return convert(location.pointer, type, at, true);
  const known = constantAddress(location, at);
  if (known !== undefined) return constant(known, type);
  if (location.kind === 'variable') location.variable.isAliased = true;
  return { kind: 'address', of: location, type };
}

/** The value at `location`. That of an array is a pointer to its first element. */
export function load(location: Location, at: c.Place): Expression {
  const { type, qualifiers } = location;
  if (type.kind === 'array') return addressOf(elementOf(location, constant(0)), at);
  if (location.kind === 'result') return location.value;
  if (type.kind === 'function') return addressOf(location, at);
  if (location.kind === 'variable' && location.variable.known) return location.variable.known;
  const isWide = type.kind === 'int' && type.bits > 64 && location.kind !== 'variable';
  if (type.kind === 'opaque' || type.kind === 'void' || isWide) {
    const what =
      location.kind === 'member'
        ? `the member ${location.member.name}, of type`
        : 'a value of type';
    throw unsupported(`${what} ${describeType(type)}${location.kind === 'member' ? ',' : ''}`, at);
  }
  return { kind: 'load', from: location, type, isMarked: qualifiers.volatile ?? qualifiers.atomic };
}

/** The same location, in a form that can be evaluated twice. */
export function stable(location: Location, frame: Frame): Location {
  switch (location.kind) {
    case 'target':
      return { ...location, pointer: frame.repeatable(location.pointer) };
    case 'member':
      return { ...location, of: stable(location.of, frame) };
    case 'element':
      return {
        ...location,
        of: stable(location.of, frame),
        index: frame.repeatable(location.index),
      };
    default:
      return location;
  }
}

function namedLocation({ name, at }: c.ExpressionOf<'name'>, scope: Scope): Location | undefined {
  const meaning = scope.find(name);
  if (meaning?.variable) return locationOf(meaning.variable);
  if (meaning?.definition.kind !== 'variable') return undefined;
  const { program, frame } = scope;
  if (!frame.isEvaluated) {
    const { type, qualifiers } = completeType(meaning.definition, meaning.scope);
    return targetOf(constant(0, pointerTo(type, qualifiers)), at);
  }
  const statics = program.example && program.options.definitions.get(name) === meaning.definition;
  if (!statics) return locationOf(staticVariable(meaning.definition, meaning.scope, at));
  const { type } = resolveType({ kind: 'named', name: STATICS }, program.scope, at);
  return memberOf(targetOf(support('kernel', 'statics', pointerTo(type)), at), name, at);
}

/** In an example, only typed objects are followed: a buffer's size and content are not. */
function followed(pointer: Expression, scope: Scope, at: c.Place): Location {
  const location = targetOf(pointer, at);
  const isText =
    location.kind === 'target' && location.type.kind === 'int' && location.type.bits === 8;
  if (scope.program.example && scope.frame.isEvaluated && (isText || pointer.kind === 'offset')) {
    throw unsupported(
      isText ? "a buffer's content, in an example," : 'pointer arithmetic, in an example,',
      at,
    );
  }
  return location;
}

function indexed(node: c.ExpressionOf<'index'>, scope: Scope): Location {
  const { at } = node;
  const location = tryLocation(node.array, scope);
  // An array of 0 or 1 elements is the old way to write a flexible one.
  const isBounded = location?.type.kind === 'array' && (location.type.length ?? 0) > 1;
  if (isBounded) {
    const index = promote(lowerExpression(node.index, scope), at);
    return elementOf(location, index.type.bits > 32 ? convert(index, INT, at) : index);
  }
  const [base, index] = inOrder(scope, [
    () => (location ? load(location, at) : lowerExpression(node.array, scope)),
    () => lowerExpression(node.index, scope),
  ]);
  return followed(binary('+', base!, index!, at), scope, at);
}

/** Nothing, and with no effect, if `node` is no lvalue. */
export function tryLocation(node: c.Expression, scope: Scope): Location | undefined {
  const { at } = node;
  const { frame } = scope;
  return frame.nested(at, () => {
    if (node.kind === 'name') return namedLocation(node, scope);
    if (node.kind === 'index') return indexed(node, scope);
    if (node.kind === 'unary' && node.operator === '*')
      return followed(lowerExpression(node.operand, scope), scope, at);
    if (node.kind === 'cast' && node.operand.kind === 'initializers') {
      const location = locationOf(
        frame.temporary(completeType({ ...node, init: node.operand }, scope).type),
      );
      initialize(location, node.operand, scope);
      return location;
    }
    if (node.kind !== 'member') return undefined;
    if (node.arrow)
      return memberOf(followed(lowerExpression(node.object, scope), scope, at), node.name, at);
    const struct = tryLocation(node.object, scope);
    if (struct) return memberOf(struct, node.name, at);
    const value = lowerExpression(node.object, scope);
    return memberOf(
      value.kind === 'load'
        ? value.from
        : { kind: 'result', value, type: value.type, qualifiers: {} },
      node.name,
      at,
    );
  });
}
