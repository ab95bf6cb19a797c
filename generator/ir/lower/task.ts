// The calls with which the primitives reach the checker's `Task`: one thread, as the kernel sees it.
import { attempt, Untranslatable } from '../../c/ast.js';
import { textOfBytes } from '../../c/literals.js';
import {
  constant,
  label,
  NOTHING,
  present,
  support,
  valueOf,
  type Expression,
} from '../expression.js';
import { BOOL, INT, isScalar, VOID, VOID_POINTER, type Type } from '../type.js';
import { expectArguments, lowerArgument, type Call } from './call.js';
import { convert } from './convert.js';
import { lowerExpression } from './expression.js';
import { binary } from './operators.js';
import type { Scope } from './scope.js';

const RESULTS: Record<string, Type> = { state: VOID_POINTER, disable: INT, level: INT };
const TAKES_NULL = new Set(['state', 'block']);

function onTask(method: string, ...args: Expression[]): Expression {
  return support('kernel', `task.${method}`, RESULTS[method] ?? VOID, args);
}

export function callTask({ callee, args }: Call, scope: Scope): Expression {
  const method = callee.slice(1);
  const values = args.map((arg) => {
    if (arg.kind === 'string') return label(textOfBytes(arg.value));
    if (arg.kind === 'name' && /^(?:true|false)$/.test(arg.name))
      return lowerArgument(arg, BOOL, scope);
    const value = lowerExpression(arg, scope);
    return TAKES_NULL.has(method) ? value : present(value);
  });
  return onTask(method, ...values);
}

/** The method is given a function that evaluates the argument. No jump may leave the argument. */
export function callTaskWithClosure(call: Call, scope: Scope, isUsed: boolean): Expression {
  expectArguments(call, 1);
  const { frame } = scope;
  const [statements, type] = frame.capture(
    () => {
      const value = lowerExpression(call.args[0]!, scope, isUsed);
      if (!isUsed || value.type.kind === 'void') return (frame.discard(value), VOID);
      frame.add({ kind: 'return', value });
      return value.type;
    },
    { labels: new Map() },
  );
  const closure: Expression = { kind: 'closure', body: { statements, variables: [] }, type: VOID };
  const result = support('kernel', `task.${call.callee.slice(1)}`, type, [closure]);
  if (type !== VOID) return isScalar(type) ? frame.saved(result) : result;
  frame.add({ kind: 'evaluate', expression: result });
  return NOTHING;
}

export function mightSleep(call: string, { frame }: Scope): void {
  frame.add({ kind: 'evaluate', expression: onTask('mightSleep', label(call)) });
}

/** `__GFP_DIRECT_RECLAIM`. */
const MAY_SLEEP = 0x400;

/** Flags that nothing declares are taken to forbid sleeping. */
export function checkAllocationMaySleep({ callee, args, at }: Call, scope: Scope): void {
  if (!/^[kv]/.test(callee)) return;
  const flags = callee === 'kasprintf' ? args[0] : args.slice(1).at(-1);
  if (!flags) return mightSleep(`${callee}()`, scope);
  const value = attempt(() => lowerArgument(flags, INT, scope));
  if (value instanceof Untranslatable) return;
  const test = convert(binary('&', value, constant(MAY_SLEEP), at), BOOL, at);
  const call = `${callee}() with ${flags.kind === 'name' ? flags.name : 'these flags'}`;
  const [then] = scope.frame.capture(() => mightSleep(call, scope));
  if (valueOf(test) === undefined) scope.frame.add({ kind: 'if', test, then, otherwise: [] });
  else if (valueOf(test)) scope.frame.addAll(then);
}
