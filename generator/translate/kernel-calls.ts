// Calls that need the simulated kernel of an example: its heap, its threads and its RCU.
import { unsupported, Untranslatable, type Expression, type ExpressionOf } from '../syntax/ast.js';
import { addressed, nameOf, walk } from '../syntax/walk.js';
import { translateArgument, translateExpression, typeArgument } from './expression.js';
import { expectArguments, onPointer, structArgument, type Intrinsic } from './intrinsics.js';
import { quote } from './names.js';
import type { Scope } from './scope.js';
import { INT, isViewPointer, pointedStruct, pointerTo, VOID, VOID_POINTER } from './types.js';
import { convert, followed, Level, primary, within } from './value.js';

export const ALLOCATORS = /^(?:k|kv|v)?[mzc]alloc(?:_obj|_array)?$|^kmem_cache_z?alloc$/;

/** Bytes whose content is not followed: only their allocation and their free are. */
const buffer: Intrinsic = ({ args }, scope) => {
  const reads = readArguments(args, scope);
  const code = 'kernel.kmalloc(View)';
  return primary(
    reads.length > 0 ? `(kernel.log(${reads.join(', ')}), ${code})` : code,
    VOID_POINTER,
    { isBuffer: true },
  );
};

function allocation(method: string): Intrinsic {
  return (call, scope) => {
    expectArguments(call, 1, true);
    const [first, second] = call.args as [Expression, Expression?];
    const isOne = first.kind === 'number' && first.value === 1 && /calloc|_array/.test(call.callee);
    const size = isOne && second ? second : first;
    const takesType = /_obj$|^\$/.test(call.callee);
    if (!takesType && size.kind !== 'sizeof') {
      return buffer(call, scope);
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
  if (call.callee === '$start')
    return primary(`kernel.start('worker', () => ${followed(start)}(${code}))`, VOID);
  return primary(`kernel.kthread_run(${followed(start)}, ${code}, ${name})`, task);
};

/** Code that reads the arguments of a call that does nothing else. It may use the objects too. */
export function readArguments(args: Expression[], scope: Scope, usesObjects = false): string[] {
  return args.flatMap((arg): string[] => {
    const local = scope.find(nameOf(arg) ?? '');
    if (local) return usesObjects && isViewPointer(local.type) ? [`kernel.use(${local.code})`] : [];
    const hasMember = walk([arg]).some(({ kind }) => ['member', 'call', 'assign'].includes(kind));
    if (!hasMember || arg.kind === 'sizeof') return [];
    const place = addressed(arg) ?? arg;
    try {
      const value = translateExpression(place, scope);
      const isUsed = usesObjects && (isViewPointer(value.type) || value.type.kind === 'struct');
      if (value.type.kind !== 'array')
        return [
          isUsed ? `kernel.use(${within(Level.assign, value)})` : within(Level.assign, value),
        ];
    } catch (error) {
      if (!(error instanceof Untranslatable) || place.kind !== 'member') throw error;
    }
    // A member that has no translation, such as a name, is read by using its object.
    const owner = translateExpression((place as ExpressionOf<'member'>).object, scope);
    return [`kernel.use(${followed(owner)})`];
  });
}

/** Logging and sleeping change nothing, but their arguments are read. */
const log: Intrinsic = ({ args }, scope) =>
  primary(`kernel.log(${readArguments(args, scope).join(', ')})`, VOID);

/** Text is not followed, but its memory must be there. */
const copy: Intrinsic = ({ args }, scope) =>
  primary(`kernel.log(${readArguments(args, scope, true).join(', ')})`, VOID);

const compareText: Intrinsic = (call, scope) =>
  primary(`(${copy(call, scope).code}, kernel.oneOf(0, 1))`, INT);

const oneOf: Intrinsic = ({ args }, scope) =>
  primary(`kernel.oneOf(${args.map((arg) => translateArgument(arg, INT, scope)).join(', ')})`, INT);

/** Clearing a struct clears its count. Any other `memset` or `memcpy` of one is not followed. */
const fill: Intrinsic = (call, scope) => {
  expectArguments(call, 3);
  const [target, value, size] = call.args as [Expression, Expression, Expression];
  const pointer =
    addressed(target) || scope.find(nameOf(target) ?? '')
      ? translateExpression(target, scope)
      : undefined;
  const struct = pointer && pointedStruct(pointer.type);
  if (!struct) return copy(call, scope);
  const isWhole = size.kind === 'sizeof' && typeArgument(size.operand, scope) === struct;
  if (call.callee !== 'memset' || !isWhole || value.kind !== 'number' || value.value !== 0) {
    throw unsupported(`${call.callee}() on a struct, other than to clear it,`, call.at);
  }
  return primary(`kernel.clear(${followed(pointer)}, ${struct.view})`, VOID);
};

function onArena(name: string): Intrinsic {
  return () => primary(`${name}(kernel.arena)`, VOID);
}

function each(names: string, intrinsic: Intrinsic): [string, Intrinsic][] {
  return names.split(' ').map((name) => [name, intrinsic]);
}

export const KERNEL_CALLS = new Map<string, Intrinsic>([
  ...each(
    'kmalloc kzalloc kcalloc kmalloc_array kmalloc_obj kzalloc_obj kvmalloc kvzalloc kvmalloc_obj kvzalloc_obj vmalloc vzalloc malloc calloc',
    allocation('kmalloc'),
  ),
  ...each('kstrdup kstrndup kmemdup kasprintf', buffer),
  ...each('strcpy strncpy strscpy strlcpy snprintf sprintf', copy),
  ...each('strcmp strncmp strcasecmp memcmp', compareText),
  ...each('memset memcpy', fill),
  ...each('kthread_run $start', startThread),
  ...each('rcu_read_lock', onArena('rcu_read_lock')),
  ...each('rcu_read_unlock', onArena('rcu_read_unlock')),
  ...each('synchronize_rcu synchronize_rcu_expedited', onArena('synchronize_rcu')),
  ...each('rcu_barrier', onArena('rcu_barrier')),
  ...each(
    'printk printf pr_debug pr_info pr_notice pr_warn pr_err pr_crit dev_dbg dev_info dev_warn dev_err trace_printk msleep ssleep udelay mdelay usleep_range',
    log,
  ),
  // For the code that the generator writes: a choice, an allocation that cannot fail, a use.
  ...each('$oneOf', oneOf),
  ...each('$allocate', allocation('allocate')),
  ...each('$use', (call, scope) => onPointer('kernel.use')(call, scope)),
  ...each('$found', (call, scope) => onPointer('kernel.found')(call, scope)),
]);
