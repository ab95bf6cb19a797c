// Work queues, completions and other helpers of the kernel's, as C for the examples that use them.
import type { Statement } from '../c/ast.js';
import { findAll, nameOf } from '../c/walk.js';
import type { Workbench } from './workbench.js';

const TYPES = `
  struct work_struct { int pending; };
  struct completion { int done; };`;

const FUNCTIONS: Record<string, string> = {
  init_completion: 'void init_completion(struct completion *c) { c->done = 0; }',
  complete: 'void complete(struct completion *c) { c->done = 1; }',
  complete_all: 'void complete_all(struct completion *c) { c->done = 1; }',
  wait_for_completion:
    'void wait_for_completion(struct completion *c) { while (!c->done) cpu_relax(); }',
};

function workQueue(handler: string): string {
  return `
    static void worker_thread$(struct work_struct *work)
    {
      work->pending = 0;
      ${handler}(work);
    }
    bool schedule_work(struct work_struct *work)
    {
      if (xchg(&work->pending, 1))
        return false;
      $start(worker_thread$, work);
      return true;
    }`;
}

/** Before the page's own definitions are in use, so that they can replace these. */
export function addKernelTypes(bench: Workbench): void {
  const own = ['struct work_struct', 'struct completion'].flatMap(
    (name) => bench.definitions.get(name) ?? [],
  );
  bench.write(TYPES);
  for (const definition of own) bench.definitions.set(definition.name, definition);
}

export function addKernelHelpers(code: Statement[], bench: Workbench): void {
  for (const { callee } of findAll(code, 'call')) {
    if (!bench.isUndefinedFunction(callee)) continue;
    if (Object.hasOwn(FUNCTIONS, callee)) bench.write(FUNCTIONS[callee]!);
    if (callee !== 'schedule_work') continue;
    // A work item cannot hold its function here, so the page's latest one serves them all.
    const handlers = [...bench.block.visible.keys()].filter((name) => {
      const { params, returns } = bench.pageFunction(name)?.type ?? {};
      return (
        params?.length === 1 &&
        bench.pointee(params[0]!.type) === 'struct work_struct' &&
        bench.nameOf(returns) === 'void'
      );
    });
    const own = handlers.filter((name) =>
      bench.block.unit.definitions.some((d) => d.name === name),
    );
    if (handlers.length > 0 && own.length <= 1) bench.write(workQueue(handlers.at(-1)!));
  }
}

/** A slab cache does not say what it holds; the variable that receives the object does. */
export function sizeCacheAllocations(code: Statement[]): void {
  const receivers = [
    ...findAll(code, 'assign').map(({ target, value }) => [target, value] as const),
    ...findAll(code, 'declare').map(
      ({ name, init, at }) => [{ kind: 'name', name, at }, init] as const,
    ),
  ];
  for (const [target, value] of receivers) {
    if (value?.kind !== 'call' || !/^kmem_cache_z?alloc$/.test(value.callee) || !nameOf(target))
      continue;
    value.callee = 'kzalloc_obj';
    value.args[0] = { kind: 'unary', operator: '*', operand: target, at: value.at };
  }
}
