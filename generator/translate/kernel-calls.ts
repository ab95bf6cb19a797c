// Calls that need the simulated kernel of an example: its heap, its threads and its RCU.
import { unsupported, Untranslatable, type Expression, type ExpressionOf } from '../syntax/ast.js';
import { addressed, nameOf, walk } from '../syntax/walk.js';
import { translateExpression } from './expression.js';
import { expectArguments, onPointer, structArgument, type Intrinsic } from './intrinsics.js';
import { quote } from './names.js';
import { pointedStruct, pointerTo, VOID, VOID_POINTER } from './types.js';
import { convert, followed, Level, primary, within } from './value.js';

export const ALLOCATORS = /^(?:k|kv|v)?[mzc]alloc(?:_obj|_array)?$/;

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
  ...each('kthread_run', startThread),
  ...each('rcu_read_lock', onArena('rcu_read_lock')),
  ...each('rcu_read_unlock', onArena('rcu_read_unlock')),
  ...each('synchronize_rcu synchronize_rcu_expedited', onArena('synchronize_rcu')),
  ...each('rcu_barrier', onArena('rcu_barrier')),
  ...each(
    'printk printf pr_debug pr_info pr_notice pr_warn pr_err msleep ssleep udelay mdelay usleep_range',
    log,
  ),
  // For the code that the generator writes: an allocation that cannot fail, and a use of an object.
  ...each('$allocate', allocation('allocate')),
  ...each('$use', (call, scope) => onPointer('kernel.use')(call, scope)),
  ...each('$found', (call, scope) => onPointer('kernel.found')(call, scope)),
]);
