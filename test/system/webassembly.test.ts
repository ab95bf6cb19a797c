// Headers from outside the kernel, and one that a WebAssembly thread shares.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { describe, expect, onTestFinished, test } from 'vitest';
import {
  folderWith,
  krefgen,
  moduleOf,
  ROOT,
  runGeneratedTests,
  typeErrors,
} from '../generator/support.js';
import { compile, FREE_FROM, sharedMemory } from './clang/wasm.js';
import { packedProject, runNode } from './support/packed.js';

test('a WebAssembly thread and a JavaScript worker release each object once', () => {
  const project = packedProject();
  onTestFinished(() => rmSync(project, { recursive: true }));
  const filter = (path) => !path.endsWith('dist');
  cpSync(join(ROOT, 'examples/wasm-threads'), project, { recursive: true, filter });
  const PATH = `${join(ROOT, 'node_modules/.bin')}:${process.env.PATH}`;
  execFileSync('sh', ['build.sh'], { cwd: project, env: { ...process.env, PATH } });
  for (let run = 0; run < 5; run++) {
    expect(runNode(project, 'main.js')).toBe('2000 of 2000 released once\n800000 uses\n');
  }
});

test('WebAssembly and JavaScript exclude each other with one mutex', async () => {
  const header = `struct account { struct mutex lock; volatile int total, ready; };
    void account_add(struct account *a, int times) {
      __sync_fetch_and_add(&a->ready, 1);
      while (a->ready < 2);
      while (times--) { mutex_lock(&a->lock); a->total++; mutex_unlock(&a->lock); }
    }`;
  const locks = `struct mutex { int word; };
    static void mutex_lock(struct mutex *m) {
      while (!__sync_bool_compare_and_swap(&m->word, 0, 0x1fffffff));
    }
    static void mutex_unlock(struct mutex *m) {
      __atomic_store_n(&m->word, 0, __ATOMIC_SEQ_CST);
      __builtin_wasm_memory_atomic_notify(&m->word, 1);
    }`;
  const module = compile(folderWith({ 'account.c': locks + header }), '-O2', 'account.c');
  const { Account, account_add } = (await moduleOf({ 'account.h': header })).exports;
  const [memory, times] = [sharedMemory(), 3_000_000];
  const script = `const { module, memory } = require('node:worker_threads').workerData;
    new WebAssembly.Instance(module, { env: { memory } }).exports.account_add(${FREE_FROM}, ${times});`;
  const worker = new Worker(script, { eval: true, workerData: { module, memory } });
  await once(worker, 'online');
  const account = Account.at(memory.buffer, FREE_FROM);
  account_add(account, times);
  await once(worker, 'exit');
  expect(account.total).toBe(2 * times);
});

async function generated(header, name) {
  const folder = folderWith();
  const { status, stderr } = await krefgen(folder, 'generate', header, '--out', '.', '--strict');
  expect(status, stderr).toBe(0);
  expect(await typeErrors(folder)).toEqual([]);
  const { passed, failed } = await runGeneratedTests(folder);
  expect(failed).toEqual([]);
  return { passed, module: await import(join(folder, `${name}.ts`)) };
}

test("liburcu's ref.h, which has no doc comment, counts", async () => {
  const listed = execFileSync('dpkg', ['-L', 'liburcu-dev'], { encoding: 'utf8' });
  const { module } = await generated(/^.*\/urcu\/ref\.h$/m.exec(listed)[0], 'urcu_ref');
  const ref = module.UrcuRef.at(new SharedArrayBuffer(module.UrcuRef.size));
  const released = [];
  const put = () => module.urcu_ref_put(ref, () => released.push(ref.refcount));
  module.urcu_ref_init(ref);
  module.urcu_ref_get(ref);
  put();
  expect([module.urcu_ref_get_unless_zero(ref), ref.refcount, released]).toEqual([true, 2, []]);
  put();
  put();
  expect([module.urcu_ref_get_unless_zero(ref), released]).toEqual([false, [0]]);
  expect(put).toThrow('an assertion fails: res >= 0');
  module.urcu_ref_set(ref, 2 ** 31 - 1);
  expect(module.urcu_ref_get_safe(ref)).toBe(false);
  expect(() => module.urcu_ref_get(ref)).toThrow('abort() is called');
});

const CASES = join(ROOT, '../shared/cases/pages');

describe.skipIf(!existsSync(CASES))('the shared cases (skipped without ../shared)', () => {
  test('c11.h gives both functions, and their tests pass', async () => {
    const { passed } = await generated(join(CASES, 'c11.h'), 'rc');
    expect(new Set(passed.map((name) => name.split(' ')[0]))).toEqual(
      new Set(['rc_get', 'rc_put']),
    );
  });

  test('ifdef-kernel.h adds 2, as its body does', async () => {
    const { module, passed } = await generated(join(CASES, 'ifdef-kernel.h'), 'obj');
    const object = module.Obj.at(new Int32Array(new SharedArrayBuffer(4)).fill(1).buffer);
    module.obj_get(object);
    expect([object.words[0], passed.length > 0]).toEqual([3, true]);
  });
});
