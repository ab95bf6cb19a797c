import { unsupported, Untranslatable, type ExpressionOf } from '../syntax/ast.js';
import { translateArgument, translateExpression } from './expression.js';
import { expectArguments, INTRINSICS } from './intrinsics.js';
import { KERNEL_CALLS } from './kernel-calls.js';
import { withoutOrdering } from './runtime-library.js';
import type { Scope } from './scope.js';
import { unusablePart, type Signature } from './types.js';
import { callUndeclared } from './undeclared.js';
import { followed, primary, type Value } from './value.js';

type Call = ExpressionOf<'call'>;

/** C passes the address of an unsigned variable as an `int *`; the variable must stay unsigned. */
function tryCompareExchange(call: Call, signature: Signature, scope: Scope): Value {
  const old = translateExpression(call.args[1]!, scope);
  const [atomic, box, next] = call.args.map((arg, i) =>
    translateArgument(arg, signature.params[i]!, scope),
  );
  const isUnsigned =
    old.type.kind === 'pointer' && old.type.to.kind === 'int' && !old.type.to.signed;
  return primary(
    `atomic_try_cmpxchg(${atomic}, ${box}, ${next}${isUnsigned ? ', true' : ''})`,
    signature.returns,
  );
}

export function translateCall(call: Call, scope: Scope, isUsed: boolean): Value {
  const { program, frame } = scope;
  const { args, at } = call;
  const local = scope.find(call.callee);
  const name = local || program.provides(call.callee) ? call.callee : withoutOrdering(call.callee);
  const isBuiltIn = !local && !program.provides(name);
  if (isBuiltIn && KERNEL_CALLS.has(name) && !program.example) {
    throw unsupported(`${name}() outside an example`, at);
  }
  const intrinsic = isBuiltIn && (INTRINSICS.get(name) ?? KERNEL_CALLS.get(name));
  if (intrinsic) return intrinsic(call, scope);
  const callee = local ?? program.global(name, frame, at);
  if (!callee) return callUndeclared(call, scope, isUsed);
  if (callee.type.kind !== 'pointer' || callee.type.to.kind !== 'function') {
    throw new Untranslatable(`${name} is not a function with a fixed list of parameters`, at);
  }
  const signature = callee.type.to;
  const unusable = unusablePart(signature);
  if (unusable) throw unsupported(`the type ${unusable} in the signature of ${name}()`, at);
  expectArguments(call, signature.params.length);
  if (callee.code === 'atomic_try_cmpxchg' && !program.provides(name)) {
    return tryCompareExchange(call, signature, scope);
  }
  const nullable = local ? [] : program.nullableParams(name);
  const list = args.map((arg, i) =>
    translateArgument(arg, signature.params[i]!, scope, nullable[i]),
  );
  const owner = isBuiltIn && name === 'call_rcu' && program.example ? 'kernel.' : '';
  return primary(`${owner}${followed(callee)}(${list.join(', ')})`, signature.returns);
}
