import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Mutex, mutex_is_locked } from 'krefgen/runtime';
import {
  edit,
  emitted,
  ENTRIES,
  folderWith,
  GUIDE,
  krefgen,
  moduleOf,
  runGeneratedTests,
  typeErrors,
} from './support.js';

const counter = (exports, type, count) => {
  const buffer = new SharedArrayBuffer(64);
  const words = new Int32Array(buffer).fill(count, 0, 1);
  return { view: exports[type].at(buffer), words, buffer };
};
const names = (spec) => spec.symbols.map(({ name }) => name);

const ADDED = `${ENTRIES}
### kref_sub

\`\`\`c
bool kref_sub(struct kref *kref, unsigned int n);
\`\`\`

Subtracts \`n\` from the count.

Returns true if the count reached zero, false otherwise.
`;

test('renaming a function, and the whole family', async () => {
  const { spec, files } = await emitted(
    GUIDE.replaceAll('kref_get(', 'kref_hold(')
      .replace('`kref_get`', '`kref_hold`')
      .replaceAll('kref', 'use_count'),
  );
  expect(names(spec)).toContain('use_count_hold');
  expect(files.get('use_count.ts')).toContain(
    'export function use_count_hold(use_count: UseCount): void',
  );
  expect(files.get('use_count.test.ts')).toContain("describe('use_count_hold'");
  expect([...files].filter(([name, text]) => /kref(?!gen)/.test(name + text))).toEqual([]);
});

test('adding a function', async () => {
  const { spec, files } = await emitted(ADDED);
  expect(names(spec).at(-1)).toBe('kref_sub');
  expect(files.get('kref.test.ts')).toContain(
    'subtracts n from the count: "Subtracts `n` from the count."',
  );
  const { exports } = await moduleOf(ADDED);
  const { view } = counter(exports, 'Kref', 5);
  expect([exports.kref_sub(view, 2), exports.kref_sub(view, 3)]).toEqual([false, true]);
});

test('removing a function', async () => {
  const { spec, files } = await emitted(edit(ENTRIES, /### `kref_put_lock`[^]*?(?=###)/, ''));
  expect(names(spec)).not.toContain('kref_put_lock');
  expect([...files.values()].filter((text) => /kref_put_lock|Spinlock/.test(text))).toEqual([]);
});

const REWORDED = [
  ['Sets the count to 1.', 'Sets the count to 3.'],
  ['Increments the count.', 'Increments the count by 2.'],
  [
    /Returns 1 if this call released the object, and 0 otherwise. A.*\n.*/,
    'Returns 0 if this call released the object, and 7 otherwise.',
  ],
  ['The `release` function unlocks `mutex`.', '`mutex` is unlocked after `release` returns.'],
].reduce((text, [from, to]) => edit(text, from, to), ADDED);

test('rewording a function', async () => {
  const { exports, text } = await moduleOf(REWORDED);
  const { view, words, buffer } = counter(exports, 'Kref', 0);
  exports.kref_init(view);
  exports.kref_get(view);
  expect(words[0]).toBe(5);
  expect(exports.kref_put(view, () => {})).toBe(7);
  expect(text).toContain('release: (kref: Kref) => void): 0 | 7');
  words[0] = 1;
  const mutex = Mutex.at(buffer, 8);
  expect(exports.kref_put_mutex(view, () => expect(mutex_is_locked(mutex)).toBe(true), mutex)).toBe(
    1,
  );
  expect(mutex_is_locked(mutex)).toBe(false);
});

test('a family may have the names of the runtime beneath it', async () => {
  const { exports } = await moduleOf(
    ENTRIES.replaceAll('kref_get(struct kref', 'refcount_inc(struct kref').replace(
      '`kref_get`',
      '`refcount_inc`',
    ),
  );
  const { view, words } = counter(exports, 'Kref', 1);
  exports.refcount_inc(view);
  expect(words[0]).toBe(2);
});

const HOSTILE = `# A "title" with */ and \`ticks\` and \${braces} | <b>

### odd_get

\`\`\`c
void odd_get(struct error *this, int function);
\`\`\`

Adds \`function\` to the count.

- \`this\`: Ends a comment */ throw 1; /* and says "\${process.exit(9)}", it's \\ @internal @vitest\x2denvironment nowhere.
- \`function\`: You must never feed it \`\\\` */ or '\${x}'.

### odd_put

\`\`\`c
void odd_put(struct error *new, void (*delete)(struct error *class), spinlock_t *kfree);
\`\`\`

Decrements the count, and calls \`delete\` with the lock held if it reaches zero.

- \`delete\`: It must not be NULL or \`kfree\` */ "\${x}" \\ ever.
`;

const DRIFTED = `struct tally { refcount_t n; };
/**
 * tally_get - Increment the count.
 * @t: the tally
 */
static inline void tally_get(struct tally *t) { refcount_inc(&t->n); }
/**
 * tally_try - Increment the count unless it is zero.
 * @t: the tally
 *
 * Return: 1 if the increment succeeded, otherwise 0.
 */
static inline int tally_try(struct tally *t) { return !refcount_inc_not_zero(&t->n); }
`;

const RACY_STACK = `struct plate { struct plate *below; };
struct pile { struct plate *top; };
/**
 * pile_push - Add an entry to the lock-free stack.
 * @pile: the stack
 * @plate: the entry
 */
static inline void pile_push(struct pile *pile, struct plate *plate)
{
  plate->below = pile->top;
  pile->top = plate;
}
`;

describe('generated output', () => {
  test('compiles, and its tests pass or fail as the documents deserve', async () => {
    const folder = folderWith({
      'reworded.md': REWORDED,
      'odd.md': HOSTILE,
      'tally.h': DRIFTED,
      'pile.h': RACY_STACK,
    });
    const { status, stderr } = await krefgen(
      folder,
      'generate',
      'reworded.md',
      'odd.md',
      'tally.h',
      'pile.h',
      '--out',
      'out',
    );
    expect(status, stderr).toBe(0);
    expect(await typeErrors(join(folder, 'out'))).toEqual([]);
    const { passed, failed, tests } = await runGeneratedTests(join(folder, 'out'));
    expect(passed).toContain('kref_init sets the count to 3: "Sets the count to 3."');
    expect(passed).toContain(
      'odd_put the delete argument of odd_put must not be kfree: "It must not be NULL or `kfree` */ "${x}" \\ ever."',
    );
    expect(passed).toContain(
      'pile_push adds to what is listed: "Add an entry to the lock-free stack."',
    );
    expect(failed.sort()).toEqual([
      'pile_push loses no node to another thread: "Add an entry to the lock-free stack."',
      'tally_try returns 1 if it changed the count, else 0: "1 if the increment succeeded, otherwise 0."',
    ]);
    expect(
      tests.find(({ status, fullName }) => status === 'failed' && fullName.startsWith('tally'))
        .failureMessages[0],
    ).toContain('tally.h:11');
  });
});
