// Whole headers: their configuration, their includes, and the modules that they become.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as runtime from 'krefgen/runtime';
import { emitModule } from '../../generator/emit/module.js';
import { Primitives } from '../../generator/ir/primitive.js';
import { PRIMITIVES } from '../../generator/primitives/index.js';
import { evaluate } from '../../generator/verify/run.js';
import { folderWith, krefgen, load, moduleOf } from './support.js';

const documented = (name, text = 'increment the count') =>
  `/**\n * ${name} - ${text}\n * @o: the counter\n */\n`;
const OBJ = 'struct obj { refcount_t refs; };\n';
const GET = `${documented('obj_get')}static inline void obj_get(struct obj *o) { refcount_inc(&o->refs); }\n`;
const messages = (warnings) =>
  warnings.map(({ rule, message, position }) => `${position.line} ${rule}: ${message}`);

describe('configuration', () => {
  const WHICH =
    'int which(void) {\n#if defined __KERNEL__ && IS_ENABLED(CONFIG_SMP) && !IS_ENABLED(CONFIG_LOCKDEP)\nreturn 1;\n#else\nreturn 2;\n#endif\n}';

  test("a file is kernel code unless it includes C's library", async () => {
    expect((await moduleOf({ 'a.h': WHICH })).exports.which()).toBe(1);
    expect((await moduleOf({ 'a.h': `#include <stdint.h>\n${WHICH}` })).exports.which()).toBe(2);
  });

  test('a guess that a file is kernel code is a warning, which -D or -U settles', async () => {
    const settled = async (flags) => {
      const { apis, log } = await load({ 'a.h': WHICH }, flags);
      return [evaluate(emitModule((await apis())[0])).which(), ...messages(log.warnings)];
    };
    expect(await settled({})).toEqual([1, expect.stringMatching(/^2 assumed-kernel: /)]);
    expect(await settled({ define: ['__KERNEL__'] })).toEqual([1]);
    expect(await settled({ undefine: ['__KERNEL__'] })).toEqual([2]);
    expect(await settled({ define: ['__KERNEL__'], undefine: ['CONFIG_SMP'] })).toEqual([2]);
    const whole = await moduleOf({ 'a.h': '#ifdef __KERNEL__\nint f(void) { return 0; }\n#endif' });
    expect(whole.warnings).toEqual([]);
  });

  test('a documented function in a branch not taken is reported, and not built from its prose', async () => {
    const text = `${OBJ}${GET}#ifdef WIDE\n${documented('obj_hold')}void obj_hold(struct obj *o) { refcount_add(2, &o->refs); }\n#endif`;
    const { exports, warnings } = await moduleOf({ 'obj.h': text });
    expect(exports.obj_hold).toBeUndefined();
    expect(messages(warnings)).toEqual([
      '9 untranslated: obj_hold is left out: it is in a branch that is not taken, at "#ifdef WIDE" on line 7; choose it with -D',
    ]);
  });

  test('so is one whose prototype is switched on, and whose body is not', async () => {
    const { exports, warnings } = await moduleOf({
      'obj.h': `${OBJ}${GET}${documented('obj_hold')}void obj_hold(struct obj *o);`,
      'obj.c': '#include "obj.h"\n#if WIDE > 1\nvoid obj_hold(struct obj *o) {}\n#endif',
    });
    expect(exports.obj_hold).toBeUndefined();
    expect(messages(warnings)).toEqual([
      expect.stringMatching(/^3 untranslated: obj_hold is left out: .*"#if WIDE > 1" on line 2/),
    ]);
  });

  test("a stub in the other branch is built, with a warning and without the comment's tests", async () => {
    const { log, apis } = await load({
      'obj.h': `${OBJ}#ifdef WIDE\n${GET}#else\nstatic inline void obj_get(struct obj *o) {}\n#endif`,
    });
    const [{ functions }] = await apis();
    expect(functions).toMatchObject([{ name: 'obj_get', promise: undefined }]);
    expect(messages(log.warnings)).toEqual([
      expect.stringContaining('obj_get is built from another body than its comment describes'),
    ]);
  });

  test('-D and -I reach the code and the stored spec, and --runtime the imports', async () => {
    const folder = folderWith({
      'lib/box.h':
        '#pragma once\n#include <sizes/width.h>\n#include "near.h"\n#include "near.h"\nstruct box { char bytes[WIDTH * SCALE(1)]; near_t near; };\nint box_size(struct box *b) { return sizeof *b + FLAG; }',
      'lib/near.h': '#pragma once\ntypedef struct near { short n; } near_t;',
      'inc/sizes/width.h': '#define WIDTH 3',
    });
    const flags = ['-DFLAG', '-D', 'SCALE(n)=(n + 1)', '-Iinc', '--runtime', '@my/runtime'];
    expect(await krefgen(folder, 'generate', 'lib/box.h', ...flags)).toMatchObject({
      status: 0,
      stderr: '',
    });
    const text = readFileSync(join(folder, 'generated/box.ts'), 'utf8');
    expect(text).toMatch(/from '@my\/runtime\/runtime';[^]*return 9;/);
    await krefgen(
      folder,
      'generate',
      'generated/spec.json',
      '--out',
      'again',
      '--runtime',
      '@my/runtime',
    );
    expect(readFileSync(join(folder, 'again/box.ts'), 'utf8')).toBe(text);
    expect(readdirSync(join(folder, 'again'))).toContain('box.test.ts');
  });
});

test('a layout that rests on what is missing is warned of', async () => {
  const { text, warnings } = await moduleOf({
    'a.h':
      '#include "gone.h"\nstruct a { gone_t first; int n; lost_t last; };\nstruct b { char c; int n; } PACKED;\nint get(struct a *a) { return a->n; }',
  });
  expect(messages(warnings)).toEqual([
    expect.stringMatching(/^1 missing-include: cannot find "gone.h"/),
    expect.stringMatching(
      /^2 unknown-layout: struct a .* first has the unknown type gone_t.* last has .* lost_t/,
    ),
    expect.stringMatching(/^3 unknown-layout: struct b .* PACKED is not known/),
  ]);
  expect(text).toContain("Its layout may not be a compiler's");
});

test.each([
  [['ring_push', 'ring_pop', 'init_ring'], 'ring'],
  [['rol32', 'ror32', 'sign_extend32', 'sign_extend64'], 'bit-ops'],
  [['my_ref_get', 'my_ref_put'], 'my_ref'],
])('a header with %j gives %s.ts', async (names, module) => {
  const { apis } = await load({
    'bit-ops.h': names.map((name) => `int ${name}(void) { return 0; }`).join('\n'),
  });
  expect((await apis()).map(({ name }) => name)).toEqual([module]);
});

test("a header's own function replaces a primitive's macro of its name", async () => {
  const { exports, warnings } = await moduleOf({
    'a.h':
      'static inline int schedule(int n) { return n + 1; }\nstruct ops { int (*min)(int); };\nint f(struct ops *o) { return o->min(schedule(1)); }',
  });
  const ops = Object.assign(exports.Ops.at(new SharedArrayBuffer(4)), { min: (n) => n * 10 });
  expect([exports.f(ops), warnings]).toEqual([20, []]);
});

test("enumerators are exported, and C's library has its types", async () => {
  const { exports, text, warnings } = await moduleOf({
    'a.h': `#include <time.h>
      enum status { OK, FAILED = -1 };
      struct three { char bytes[3]; };
      struct a { char c; _Atomic struct three t; struct timespec at; wchar_t w; max_align_t m; };
      const char *a_name(enum status s) { return s == OK ? "gut" : "übel"; }`,
  });
  expect([exports.OK, exports.FAILED, exports.A.size, warnings]).toEqual([0, -1, 64, []]);
  expect(runtime.C.stringAt(exports.a_name(exports.FAILED))).toBe('übel');
  expect(text).toContain('these members have no accessor: t.');
});

test.each([
  ['int id; atomic_int refs;', 4],
  ['atomic_int state; char tag; unsigned ref_count;', 8],
  ['long size; atomic_uint n;', 4],
  ['atomic_int state; _Atomic uint64_t refs;', undefined],
  ['int a, b;', undefined],
])(
  'in a struct of %s the count is at %s, or a warning says that none is found',
  async (members, offset) => {
    const { apis, log } = await load({
      'obj.h': `#include <stdatomic.h>\nstruct obj { ${members} };\n${documented('obj_get')}void obj_get(struct obj *o) {}`,
    });
    expect((await apis())[0].functions[0].promise?.counter.offset).toBe(offset);
    expect(messages(log.warnings)).toEqual(
      offset ? [] : [expect.stringMatching(/untested-prose: .*can be told to be its count/)],
    );
  },
);

test.each([
  ['struct s { LIST_ENTRY(s) link; int n; };', /^1 unknown-layout: .*LIST_ENTRY/],
  ['struct s { Object_HEAD; int n; };', /^1 unknown-layout: .*Object_HEAD/],
  ['typedef long long ALIGN4 wide; struct s { wide n; };', /^1 unknown-layout: .*ALIGN4/],
  ['struct s { int n; }; _Static_assert(sizeof(struct s) == 8, "");', /^1 failed-assertion: /],
  ['struct s { int n int m; };', /^1 unread-declaration: .*";" is missing/],
  ['struct s { __struct_group(, both, , int n, m;); }; static_assert(sizeof(struct s) == 8);'],
])('%s warns of %s', async (text, ...expected) => {
  const { warnings } = await moduleOf({ 'a.h': `${text}\nint f(void) { return 0; }` });
  expect(messages(warnings)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test('two bodies for one name are refused', async () => {
  const body = (n) =>
    `static int step(void) { return ${n}; }\nint a_${n}(void) { return step(); }\n${documented(`a_ok${n}`, 'do nothing')}int a_ok${n}(int o) { return 0; }`;
  const { exports, warnings } = await moduleOf({ 'one.c': body(1), 'two.c': body(2) });
  expect(Object.keys(exports)).toEqual(['a_ok1', 'a_ok2']);
  expect(warnings[0].message).toMatch(
    /^step is left out: it has a body here, and another at .*one\.c:1/,
  );
});

test("each primitive's prototypes and classes are the runtime's", async () => {
  const { definitions, views } = new Primitives(PRIMITIVES);
  const bound = [...definitions.values()].filter(({ kind, body }) => kind === 'function' && !body);
  expect(bound.length).toBeGreaterThan(40);
  expect(bound.filter(({ name }) => typeof runtime[name] !== 'function')).toEqual([]);
  const sizes = [...views.keys()].map(
    (type, n) => `int size${n}(void) { return sizeof(${type}); }`,
  );
  const { exports } = await moduleOf({ 'a.h': sizes.join('\n') });
  expect(sizes.map((_, n) => exports[`size${n}`]())).toEqual(
    [...views.values()].map((view) => runtime[view].size),
  );
});
