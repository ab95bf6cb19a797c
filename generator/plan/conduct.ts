import { findAll } from '../c/walk.js';
import { codeFrom } from './behaviour.js';
import type { Workbench } from './workbench.js';

/** What an undeclared function, called from `caller`, is taken to do with an object. */
export function conductOf(
  callee: string,
  caller: string,
  bench: Workbench,
): 'takes' | 'borrows' | 'unclear' {
  const pointers = bench
    .signatureOf(callee)
    ?.params.flatMap(({ type }) => (type.kind === 'pointer' ? [type.to] : []));
  const takesConst = pointers?.every((type) => type.kind === 'named' && type.const);
  if (takesConst || bench.block.example.borrows?.includes(callee)) return 'borrows';
  const { type, body = [] } = bench.pageFunction(caller) ?? {};
  // At count 0 there is no reference left to hand off.
  const first = bench.pointee(type?.params[0]?.type);
  if (first && [bench.counting.counterType, 'struct rcu_head'].includes(first)) {
    const frees = findAll(codeFrom(body, bench), 'call').some(
      (call) => bench.effectOf(call.callee) === 'free',
    );
    return frees ? 'borrows' : 'unclear';
  }
  // Nor is there in a constructor that returns the only one.
  const own = findAll(body, 'call').map((call) => call.callee);
  const isConstructor =
    bench.counted(type?.returns) && own.some((name) => bench.effectOf(name) === 'allocate');
  return isConstructor && !own.some((name) => bench.counting.isGet(name)) ? 'borrows' : 'takes';
}
