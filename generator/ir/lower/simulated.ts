// Calls that need the simulated kernel of an example: its heap, its threads and its RCU.
import type * as c from '../../c/ast.js';
import { unsupported, Untranslatable } from '../../c/ast.js';
import { addressed, nameOf, walk } from '../../c/walk.js';
import {
  classOf,
  constant,
  label,
  present,
  support,
  type Expression,
  type Location,
} from '../expression.js';
import type { Builtin } from '../primitive.js';
import {
  INT,
  isScalar,
  isViewPointer,
  pointedFunction,
  pointedStruct,
  pointerTo,
  VOID,
  VOID_POINTER,
} from '../type.js';
import { structArgument } from './builtins.js';
import { expectArguments, lowerArgument, type Call } from './call.js';
import { convert } from './convert.js';
import { lowerExpression } from './expression.js';
import { addressOf, load, tryLocation } from './location.js';
import type { Scope } from './scope.js';
import { callTask, callTaskWithClosure, checkAllocationMaySleep, mightSleep } from './task.js';

const kernel = (name: string, type = VOID, ...args: Expression[]): Expression =>
  support('kernel', name, type, args);

export function use(pointer: Expression, at: c.Place): Expression {
  return kernel('use', VOID, convert(pointer, VOID_POINTER, at));
}

/** The innermost struct that holds `location`. */
function structAround(location: Location): Location {
  return location.type.kind !== 'struct' && 'of' in location ? structAround(location.of) : location;
}

/** What reads the arguments of a call that does nothing else. It may use the objects too. */
export function readArguments(
  args: c.Expression[],
  scope: Scope,
  usesObjects = false,
): Expression[] {
  const isExample = !!scope.program.example;
  return args.flatMap((arg): Expression[] => {
    const { at } = arg;
    const isLocal = scope.local(nameOf(arg) ?? '')?.variable;
    const isShared = walk([arg]).some(({ kind }) => ['member', 'call', 'assign'].includes(kind));
    if (arg.kind === 'sizeof' || !(isLocal || isShared)) return [];
    const location = tryLocation(addressed(arg) ?? arg, scope);
    // A member that has no value here, such as a name, is read by using its object.
    if (location && !isScalar(location.type)) {
      return isExample ? [use(addressOf(structAround(location), at), at)] : [];
    }
    const value = location ? load(location, at) : lowerExpression(arg, scope);
    const isObject =
      isViewPointer(value.type) || (value.type.kind === 'pointer' && value.type.to.kind === 'int');
    if (usesObjects && isObject) return [use(value, at)];
    return isLocal || value.type.kind === 'void' ? (scope.frame.discard(value), []) : [value];
  });
}

/** Bytes whose content is not followed: only their allocation and their free are. */
function allocateBytes({ args }: Call, scope: Scope): Expression {
  const reads = readArguments(args, scope);
  if (reads.length > 0) scope.frame.discard(kernel('log', VOID, ...reads));
  return kernel('kmalloc', VOID_POINTER, classOf(VOID));
}

function allocate(builtin: Builtin, call: Call, scope: Scope): Expression {
  expectArguments(call, 1, true);
  const [first, second] = call.args as [c.Expression, c.Expression?];
  const isOne = builtin === 'allocate-array' && first.kind === 'number' && first.value === 1n;
  const size = isOne && second ? second : first;
  const takesType = builtin === 'allocate-type' || builtin === 'allocate-surely';
  if (!takesType && (size.kind !== 'sizeof' || (builtin === 'allocate-array' && !isOne)))
    return allocateBytes(call, scope);
  const struct = structArgument(size.kind === 'sizeof' ? size.operand : size, scope);
  const cannotFail =
    builtin === 'allocate-surely' ||
    walk(call.args).some((node) => node.kind === 'name' && node.name === '__GFP_NOFAIL');
  return kernel(cannotFail ? 'allocate' : 'kmalloc', pointerTo(struct), classOf(struct));
}

function startThread(call: Call, scope: Scope, isWorker: boolean): Expression {
  const { at } = call;
  expectArguments(call, 2, true);
  let body = call.args[0]!;
  while (body.kind === 'cast') body = body.operand;
  const start = lowerExpression(body, scope);
  const signature = pointedFunction(start.type);
  if (signature?.params.length !== 1) {
    throw new Untranslatable(`${call.callee}() needs a function of one parameter`, at);
  }
  const data = convert(
    lowerArgument(call.args[1]!, VOID_POINTER, scope),
    signature.params[0]!,
    at,
    true,
  );
  if (!isWorker) {
    const name = label(nameOf(addressed(body) ?? body) ?? 'thread');
    const task = pointerTo({ kind: 'opaque', name: 'struct task_struct' });
    return kernel(
      'kthread_run',
      task,
      present(start),
      pointedStruct(data.type) ? present(data) : data,
      name,
    );
  }
  const expression: Expression = {
    kind: 'call',
    target: start,
    args: [scope.frame.saved(data)],
    type: VOID,
  };
  const name = call.args[2];
  const closure = { statements: [{ kind: 'evaluate' as const, expression, at }], variables: [] };
  return kernel('start', VOID, label(name?.kind === 'string' ? name.value : 'worker'), {
    kind: 'closure',
    body: closure,
    type: VOID,
  });
}

export function lowerSimulated(
  builtin: Builtin,
  call: Call,
  scope: Scope,
  isUsed = true,
): Expression {
  const { callee, args, at } = call;
  if (!scope.program.example) throw unsupported(`a call of ${callee}() in a module`, at);
  switch (builtin) {
    case 'task-call':
      return callTask(call, scope);
    case 'task-closure':
      return callTaskWithClosure(call, scope, isUsed);
    case 'allocate-bytes':
      checkAllocationMaySleep(call, scope);
      return allocateBytes(call, scope);
    case 'copy-text':
      return kernel('log', VOID, ...readArguments(args, scope, true));
    case 'compare-text':
      scope.frame.discard(lowerSimulated('copy-text', call, scope));
      return kernel('oneOf', INT, constant(0), constant(1));
    case 'start-thread':
    case 'start-worker':
      return startThread(call, scope, builtin === 'start-worker');
    case 'on-arena':
      if (callee === 'synchronize_rcu' || callee === 'rcu_barrier')
        mightSleep(`${callee}()`, scope);
      if (callee === 'rcu_barrier') return kernel(callee);
      return support('runtime', callee, VOID, [support('kernel', 'arena', VOID)]);
    case 'one-of':
      return kernel('oneOf', INT, ...args.map((arg) => lowerArgument(arg, INT, scope)));
    case 'use':
    case 'found':
      expectArguments(call, 1);
      return kernel(builtin, VOID, lowerArgument(args[0]!, VOID_POINTER, scope));
    default:
      checkAllocationMaySleep(call, scope);
      return allocate(builtin, call, scope);
  }
}
