// Kernel calls that no C prototype can describe: they take types, member names or any type.
import { unsupported, Untranslatable, type Expression, type ExpressionOf } from '../syntax/ast.js';
import { nameOf } from '../syntax/walk.js';
import { translateArgument, translateExpression, typeArgument } from './expression.js';
import { propertyName, quote } from './names.js';
import type { Scope } from './scope.js';
import {
  BOOL,
  describeType,
  pointedStruct,
  pointerTo,
  VOID,
  VOID_POINTER,
  type StructType,
  type Type,
} from './types.js';
import { followed, primary, type Value } from './value.js';

export type Call = ExpressionOf<'call'>;
export type Intrinsic = (call: Call, scope: Scope) => Value;

export function expectArguments({ callee, args, at }: Call, count: number, orMore = false): void {
  if (args.length === count || (orMore && args.length > count)) return;
  throw new Untranslatable(`${callee}() takes ${count} arguments, and is given ${args.length}`, at);
}

export function structArgument(argument: Expression, scope: Scope): StructType {
  const type = typeArgument(argument, scope);
  if (type.kind === 'struct') return type;
  throw unsupported(`${describeType(type)} where a struct is needed`, argument.at);
}

/** The quoted path of a member argument such as `a.b`, and the member's type. */
function memberArgument(argument: Expression, struct: StructType, scope: Scope): [string, Type] {
  const path: string[] = [];
  let node = argument;
  for (; node.kind === 'member' && !node.arrow; node = node.object) path.unshift(node.name);
  path.unshift(nameOf(node) ?? 'of that name');
  let type: Type = struct;
  for (const name of path) {
    const member: { type: Type } | undefined =
      type.kind === 'struct' ? scope.program.types.layoutOf(type).members.get(name) : undefined;
    if (!member)
      throw new Untranslatable(`${describeType(type)} has no member ${name}`, argument.at);
    type = member.type;
  }
  if (type.kind !== 'struct') throw unsupported('a member that is no struct here', argument.at);
  return [quote(path.map(propertyName).join('.')), type];
}

const container: Intrinsic = (call, scope) => {
  expectArguments(call, 3);
  const struct = structArgument(call.args[1]!, scope);
  const [member, type] = memberArgument(call.args[2]!, struct, scope);
  const pointer = translateArgument(call.args[0]!, pointerTo(type), scope);
  const nonNull = call.callee === 'container_of';
  return primary(`${call.callee}(${pointer}, ${struct.view}, ${member})`, pointerTo(struct), {
    nonNull,
  });
};

function exchange(name: string, count: number): Intrinsic {
  return (call, scope) => {
    expectArguments(call, count);
    const cell = translateExpression(call.args[0]!, scope);
    if (!cell.isCell || cell.type.kind !== 'pointer') {
      throw unsupported(`${call.callee}() on anything but the address of a member`, call.at);
    }
    const { to } = cell.type;
    const isTry = name === 'try_cmpxchg';
    const rest = call.args
      .slice(1)
      .map((arg, i) =>
        isTry && i === 0
          ? translateArgument(arg, cell.type, scope)
          : translateArgument(arg, to, scope, true),
      );
    return primary(`${name}(${[cell.code, ...rest].join(', ')})`, isTry ? BOOL : to);
  };
}

const warn: Intrinsic = (call, scope) => {
  expectArguments(call, 1, true);
  const message = call.args[1]?.kind === 'string' ? `, ${quote(call.args[1].value)}` : '';
  return primary(`WARN(${translateArgument(call.args[0]!, BOOL, scope)}${message})`, BOOL);
};

const freeAfterReaders: Intrinsic = (call, scope) => {
  expectArguments(call, 2);
  const object = translateExpression(call.args[0]!, scope);
  const struct = pointedStruct(object.type);
  if (!struct) throw unsupported(`${call.callee}() of a ${describeType(object.type)}`, call.at);
  const [member, type] = memberArgument(call.args[1]!, struct, scope);
  if (describeType(type) !== 'struct rcu_head') {
    throw new Untranslatable(`${call.callee}() needs a member that is a struct rcu_head`, call.at);
  }
  return primary(`kfree_rcu(${followed(object)}, ${member})`, VOID);
};

export function onPointer(callee: string): Intrinsic {
  return (call, scope) => {
    expectArguments(call, 1);
    return primary(
      `${callee}(${translateArgument(call.args[0]!, VOID_POINTER, scope, true)})`,
      VOID,
    );
  };
}

export const INTRINSICS = new Map<string, Intrinsic>([
  ['container_of', container],
  ['list_first_entry_or_null', container],
  ['list_first_or_null_rcu', container],
  ['xchg', exchange('xchg', 2)],
  ['cmpxchg', exchange('cmpxchg', 3)],
  ['try_cmpxchg', exchange('try_cmpxchg', 3)],
  ['WARN', warn],
  ['kfree_rcu', freeAfterReaders],
  ['kvfree_rcu', freeAfterReaders],
  ...['kvfree', 'vfree', 'free', 'kfree_sensitive'].map((name): [string, Intrinsic] => [
    name,
    onPointer('kfree'),
  ]),
]);
