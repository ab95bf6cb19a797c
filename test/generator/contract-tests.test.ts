import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  emitted,
  ENTRIES,
  folderWith,
  krefgen,
  moduleOf,
  runGeneratedTests,
  typeErrors,
} from './support.js';

const DONE = 'void (*done)(struct pair *p)';
const PAIRS = `struct pair { refcount_t n; };
/** Initialize the pair. */
static inline void pair_init(struct pair *p) { refcount_set(&p->n, 2); }
/** Take a reference. */
static inline void pair_get(struct pair *p) { refcount_add(2, &p->n); }
/** Drop a reference, and call done() if it was the last. */
static inline int pair_put(struct pair *p, ${DONE}) {
  if (!refcount_sub_and_test(2, &p->n)) return -5;
  done(p);
  return 0;
}
/** Take a reference. */
static inline void pair_idle(struct pair *p) { }
/** Increment the count. */
static inline void pair_leap(struct pair *p) { refcount_add(2, &p->n); }
`;
const SOLO = `struct solo { int n; };
/** Increment the count. */
static inline void solo_get(struct solo *s) { s->n++; }
/** Atomically increment the count. */
static inline void solo_racy(struct solo *s) { int n = READ_ONCE(s->n); WRITE_ONCE(s->n, n + 1); }
`;
const LOCKED = `struct door;
/** Decrements the count. If it reaches zero, returns true with the lock held; the caller must unlock it. Otherwise returns false. */
bool door_put(struct door *d, spinlock_t *lock);
`;

test('a body is held to what its prose states, and to no convention', async () => {
  const folder = folderWith({ 'pair.h': PAIRS, 'solo.h': SOLO, 'door.h': LOCKED });
  const { status, stderr } = await krefgen(
    folder,
    'generate',
    'pair.h',
    'solo.h',
    'door.h',
    '--out',
    'out',
  );
  expect(status, stderr).toBe(0);
  expect(await typeErrors(join(folder, 'out'))).toEqual([]);
  const { passed, failed, skipped } = await runGeneratedTests(join(folder, 'out'));
  expect(passed).toContain(
    'pair_get raises the count by one step (its size is not stated, and not checked): "Take a reference."',
  );
  expect(skipped).toEqual([expect.stringMatching(/^pair_put its result is not checked/)]);
  expect([...new Set(failed.map((name) => name.split(' ')[0]))].sort()).toEqual([
    'pair_idle',
    'pair_leap',
    'solo_racy',
  ]);
});

test('a test shows its call, and quotes only a sentence that supports it', async () => {
  const text = (await emitted(ENTRIES)).files.get('kref.test.ts');
  expect(text).toContain('kref_put_mutex(counter, mutexRelease, mutex);');
  expect(text.match(/function aKrefAt/g)).toHaveLength(1);
  expect(
    text.match(/^.*\b(?:pins|pinned|loses no)\b.*"/gm)?.filter((line) => /conforms/.test(line)) ??
      [],
  ).toEqual([]);
  expect(text).toMatch(/test\(.pins a count that overflows, and warns, as the runtime/);
});

test('a put whose text expects the last reference does not throw at it', async () => {
  const header =
    '/** Decrement the count. If it reaches zero, the memory is freed. */\nvoid leaf_put(struct leaf *l);';
  const { exports, warnings } = await moduleOf({ 'leaf.h': header });
  const words = new Int32Array(new SharedArrayBuffer(8)).fill(1);
  exports.leaf_put(exports.Leaf.at(words.buffer));
  expect(words[0]).toBe(0);
  expect(warnings).toMatchObject([
    { rule: 'unread-sentence', message: expect.stringContaining('no parameter is a function') },
  ]);
});
