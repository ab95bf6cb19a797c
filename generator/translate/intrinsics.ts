// Kernel calls that take types or member names, or that need the simulated kernel of an example.
import { unsupported, Untranslatable, type Expression, type ExpressionOf } from '../syntax/ast.js';
import { addressed, nameOf, walk } from '../syntax/walk.js';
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
import { convert, followed, Level, primary, within, type Value } from './value.js';

type Call = ExpressionOf<'call'>;
type Intrinsic = (call: Call, scope: Scope) => Value;

export const ALLOCATORS = /^(?:k|kv|v)?[mzc]alloc(?:_obj|_array)?$/;

export function expectArguments({ callee, args, at }: Call, count: number, orMore = false): void {
  if (args.length === count || (orMore && args.length > count)) return;
  throw new Untranslatable(`${callee}() takes ${count} arguments, and is given ${args.length}`, at);
}

function structArgument(argument: Expression, scope: Scope): StructType {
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

function allocation(method: string): Intrinsic {
  return (call, scope) => {
    expectArguments(call, 1, true);
    const [first, second] = call.args as [Expression, Expression?];
    const isOne = first.kind === 'number' && first.value === 1 && /calloc|_array/.test(call.callee);
    const size = isOne && second ? second : first;
    const takesType = /_obj$|^\$/.test(call.callee);
    if (!takesType && size.kind !== 'sizeof') {
      throw unsupported(`${call.callee}() of anything but the size of one struct`, call.at);
    }
    const struct = structArgument(size.kind === 'sizeof' ? size.operand : size, scope);
    const nonNull =
      method === 'allocate' ||
      walk(call.args).some((n) => n.kind === 'name' && n.name === '__GFP_NOFAIL');
    return primary(`kernel.${nonNull ? 'allocate' : method}(${struct.view})`, pointerTo(struct), {
      nonNull,
    });
  };
}

const startThread: Intrinsic = (call, scope) => {
  expectArguments(call, 2, true);
  let body = call.args[0]!;
  while (body.kind === 'cast') body = body.operand;
  const start = translateExpression(addressed(body) ?? body, scope);
  const signature = start.type.kind === 'pointer' ? start.type.to : undefined;
  if (signature?.kind !== 'function' || signature.params.length !== 1) {
    throw new Untranslatable(`${call.callee}() needs a function of one parameter`, call.at);
  }
  const data = convert(translateExpression(call.args[1]!, scope), VOID_POINTER, call.at);
  const argument = convert(data, signature.params[0]!, call.at);
  const code = pointedStruct(argument.type) ? followed(argument) : within(Level.assign, argument);
  const name = quote(nameOf(body) ?? 'thread');
  const task = pointerTo(scope.program.types.named('struct task_struct'));
  return primary(`kernel.kthread_run(${followed(start)}, ${code}, ${name})`, task);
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

/** Logging and sleeping change nothing, but their arguments are read. */
const log: Intrinsic = ({ args }, scope) => {
  const reads = args.flatMap((arg): string[] => {
    if (!walk([arg]).some(({ kind }) => kind === 'member' || kind === 'call' || kind === 'assign'))
      return [];
    try {
      const value = translateExpression(arg, scope);
      if (value.type.kind !== 'array') return [within(Level.assign, value)];
    } catch (error) {
      if (!(error instanceof Untranslatable) || arg.kind !== 'member') throw error;
    }
    // A member that has no translation, such as a name, is read by using its object.
    return [
      `kernel.use(${followed(translateExpression((arg as ExpressionOf<'member'>).object, scope))})`,
    ];
  });
  return primary(`kernel.log(${reads.join(', ')})`, VOID);
};

function onPointer(callee: string): Intrinsic {
  return (call, scope) => {
    expectArguments(call, 1);
    return primary(
      `${callee}(${translateArgument(call.args[0]!, VOID_POINTER, scope, true)})`,
      VOID,
    );
  };
}

function onArena(name: string): Intrinsic {
  return () => primary(`${name}(kernel.arena)`, VOID);
}

function inExamples(names: string, intrinsic: Intrinsic): [string, Intrinsic][] {
  return names.split(' ').map((name) => [
    name,
    (call, scope) => {
      if (scope.program.example) return intrinsic(call, scope);
      throw unsupported(`${call.callee}() outside an example`, call.at);
    },
  ]);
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
  ...inExamples(
    'kmalloc kzalloc kcalloc kmalloc_array kmalloc_obj kzalloc_obj kvmalloc kvzalloc kvmalloc_obj kvzalloc_obj vmalloc vzalloc malloc calloc',
    allocation('kmalloc'),
  ),
  ...inExamples('kthread_run', startThread),
  ...inExamples('rcu_read_lock', onArena('rcu_read_lock')),
  ...inExamples('rcu_read_unlock', onArena('rcu_read_unlock')),
  ...inExamples('synchronize_rcu synchronize_rcu_expedited', onArena('synchronize_rcu')),
  ...inExamples('rcu_barrier', onArena('rcu_barrier')),
  ...inExamples(
    'printk printf pr_debug pr_info pr_notice pr_warn pr_err msleep ssleep udelay mdelay usleep_range',
    log,
  ),
  // For the code that the generator writes: an allocation that cannot fail, and a use of an object.
  ...inExamples('$allocate', allocation('allocate')),
  ...inExamples('$use', onPointer('kernel.use')),
]);
