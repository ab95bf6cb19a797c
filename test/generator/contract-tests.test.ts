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

const RETURNING = `typedef struct _Tag Tag;
struct _Tag { refcount_t n; };
/** Increments the count, and returns the tag. */
Tag *tag_ref(Tag *tag);
/** Increments the count unless it is zero. @return the tag, or NULL if the count was zero. */
Tag *tag_try(Tag *tag);
/** Adds @p n to the count. @return the previous count */
int tag_add(Tag *tag, int n);
/** Decrements the count, and calls done() if it reaches zero. @return the new count */
unsigned int tag_unref(Tag *tag, void (*done)(Tag *tag));
/** Take a reference. @return the tag */
static inline Tag *tag_hold(Tag *tag) { refcount_inc(&tag->n); return tag; }
/** Take a reference. @return the tag */
static inline Tag *tag_lose(Tag *tag) { refcount_inc(&tag->n); return NULL; }
/** Drop a reference. @return the old count */
static inline int tag_drop(Tag *tag) { return atomic_fetch_sub(1, &tag->n.refs); }
/** Increments the count. @return the new count */
static inline int tag_old(Tag *tag) { return atomic_fetch_add(1, &tag->n.refs); }
/** Increments the count. @return the new count */
static inline int tag_late(Tag *tag) { refcount_inc(&tag->n); return refcount_read(&tag->n); }
`;

test('a result that is the object or a count is built, and a body is held to it', async () => {
  const folder = folderWith({ 'tag.h': RETURNING });
  const run = await krefgen(folder, 'generate', 'tag.h', '--out', 'out', '--deny-warnings');
  expect(run.status, run.stderr).toBe(0);
  expect(await typeErrors(join(folder, 'out'))).toEqual([]);
  const { passed, failed } = await runGeneratedTests(join(folder, 'out'));
  const titles = (names) => names.map((name) => name.split(':')[0]);
  expect(titles(passed)).toEqual(
    expect.arrayContaining([
      'tag_ref returns the object',
      'tag_try returns null if the count is 0',
      'tag_add returns the old count',
      'tag_unref returns the new count',
      'tag_drop returns the old count',
    ]),
  );
  expect(titles(failed)).toEqual([
    'tag_lose returns the object',
    'tag_old returns the new count',
    'tag_old returns its own count to each of two threads',
    'tag_late returns its own count to each of two threads',
  ]);
});
