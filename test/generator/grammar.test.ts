import { describe, expect, test } from 'vitest';
import { describeClause, describeProhibition } from '../../generator/spec/describe.js';
import { load } from './support.js';

const GET = 'void box_op(struct box *box)';
const TRY = 'int box_op(struct box *box)';
const ADD = 'void box_op(int n, struct box *box)';
const PUT = 'int box_op(struct box *box, void (*done)(struct box *box))';
const LOCKED = 'void box_op(struct box *box, void (*done)(struct box *box), struct mutex *guard)';

const entry = (prototype, prose) => `## box_op\n\n\`\`\`c\n${prototype};\n\`\`\`\n\n${prose}\n`;
const symbolOf = async (prototype, prose) => (await load(entry(prototype, prose))).spec.symbols[0];

const ON_ZERO = ['subtracts 1 from the count', 'calls done when the count reaches 0'];
const RELEASED = 'returns 1 if it took the count to 0, else 0';
const UNLESS_ZERO = 'adds 1 to the count unless it is 0';

describe('prose that becomes a contract', () => {
  test.each([
    [GET, 'Initialize the box.', ['sets the count to 1']],
    [GET, 'Sets the reference count to two.', ['sets the count to 2']],
    [GET, 'Initialise the object.\n\nThe count starts at 5.', ['sets the count to 5']],
    [ADD, 'Set the counter to `n`.', ['sets the count to n']],
    [GET, 'Obtain a new reference.\n\nThis function never sleeps.', ['adds 1 to the count']],
    [
      TRY,
      'Try to increment the refcount; fails if it is zero.\n\nReturns 0 on success, -ENOENT if the count was zero.',
      [UNLESS_ZERO, 'returns 0 if it changed the count, else -2'],
    ],
    [
      PUT,
      'Release a reference. If no references remain, `done` is called to free the box.\n\nReturns 1 if `done` was called and 0 if it was not.',
      [...ON_ZERO, RELEASED],
    ],
    [GET, 'Take a reference to the box.', ['adds 1 to the count']],
    [GET, 'Atomically increments the refcount by 2.', ['adds 2 to the count']],
    [GET, 'Grab the box.\n\nThe count is incremented.', ['adds 1 to the count']],
    [
      GET,
      'Increases the use count by one.\n\nThe caller must not be holding its last reference.',
      ['adds 1 to the count'],
    ],
    [ADD, 'Add `n` to the count.', ['adds n to the count']],
    [TRY, 'Read the count.', ['returns the count']],
    [
      TRY,
      'Increment the count if it is not zero.',
      [UNLESS_ZERO, 'returns 1 if it changed the count, else 0'],
    ],
    [
      TRY,
      'Take a reference, unless the count is already 0.\n\nReturns 0 on success, -2 on failure.',
      [UNLESS_ZERO, 'returns 0 if it changed the count, else -2'],
    ],
    [
      TRY,
      'Increments the count, but only if it is non-zero.\n\nReturns false if the count was zero, true otherwise.',
      [UNLESS_ZERO, 'returns true if it changed the count, else false'],
    ],
    [
      TRY,
      'Decrement the count unless it is 1.\n\nReturns whether the decrement succeeded.',
      [
        'subtracts 1 from the count unless it is 1',
        'returns true if it changed the count, else false',
      ],
    ],
    [PUT, 'Drop a reference. If this was the last reference, call `done`.', [...ON_ZERO, RELEASED]],
    [PUT, 'Decrement the count; `done` is called when it drops to zero.', [...ON_ZERO, RELEASED]],
    [
      PUT,
      'Decrement the count.\n\n- `done`: Runs once the last reference is dropped.',
      [...ON_ZERO, RELEASED],
    ],
    [
      PUT,
      'Decrement the count, and if 0, call `done`.\n\nReturns 0 if the box was freed. Otherwise returns 1.',
      [...ON_ZERO, 'returns 0 if it took the count to 0, else 1'],
    ],
    [
      LOCKED,
      'Decrement the count and, when it hits zero, invoke `done` under `guard`.\n\n`guard` is released after `done` returns.',
      [...ON_ZERO, 'holds guard when the count reaches 0 and unlocks it before returning'],
    ],
    [
      LOCKED,
      'Drop a reference.\n\nCalls `done` with the mutex held if the count reaches zero. `done` must unlock it.',
      [...ON_ZERO, 'holds guard when the count reaches 0 and leaves the unlock to the callback'],
    ],
  ])('%s: %j', async (prototype, prose, expected) => {
    const { contract, unread } = await symbolOf(prototype, prose);
    expect(unread).toBeUndefined();
    expect(contract.clauses.map(describeClause)).toEqual(expected);
  });

  test('a page can say what an initializer sets', async () => {
    const page = `Call \`box_op()\` first. This sets the count to 4.\n\n${entry(GET, 'Initialize the box.')}`;
    const [clause] = (await load(page)).spec.symbols[0].contract.clauses;
    expect(clause).toMatchObject({ value: 4, sentence: { position: { line: 1 } } });
  });
});

describe('prose that is never read as the plain effect', () => {
  test.each([
    [GET, '', 'Do not increment the count.'],
    [GET, '', 'Increment the count twice.'],
    [GET, '', 'Increment the count on Tuesdays.'],
    [GET, '', 'Increment the count unless the box is frozen.'],
    [GET, '', 'Increment the count unless it is 7.'],
    [GET, 'Increment the count.', 'It will saturate at 100.'],
    [PUT, 'Decrement the count, and if 0, call `done`.', '`done` may be NULL.'],
    [PUT, 'Decrement the count, and if 0, call `done`.', 'The call is deferred to a workqueue.'],
    [
      LOCKED,
      'Decrement the count, and if 0, call `done` with `guard` held.',
      'The caller must hold the mutex.',
    ],
    [
      LOCKED,
      'Decrement the count, and if 0, call `done` with `guard` held.',
      '`done` must not release `guard`.',
    ],
    [GET, '', 'Frobnicate the box.'],
    [GET, 'Increment the count.', 'Never increments a count above 100.'],
    [GET, 'Increment the count.', "The count isn't incremented if the box is dying."],
    [GET, 'Increment the count.', 'Note that the count is only incremented on even days.'],
    [GET, 'Increment the count.', 'If the box is frozen, this does nothing.'],
    [GET, 'Increment the count.', 'This only happens for red boxes.'],
    [GET, 'Increment the count.', 'Also doubles it.'],
    [GET, 'Increment the count.', 'Decrements the count.'],
    [GET, 'Increment the count by 1.', 'Adds 2 to the count.'],
    [GET, 'Increment the count.', 'It will not saturate.'],
    [GET, 'Increment the count.', 'Counts above ten stay as they are.'],
    [GET, 'Increment the count.', 'Returns 1 on success.'],
    [PUT, '', 'Decrement the count and call `done`.'],
    [PUT, '', 'Decrement the count, and if 1, call `done`.'],
    [PUT, '', 'Decrement the count, and if 0, do not call `done`.'],
    [PUT, '', 'Decrement the count, and unless it is 0, call `done`.'],
    [
      PUT,
      'Decrement the count, and if 0, call `done`.',
      '`done` is never called for static boxes.',
    ],
    [PUT, 'Decrement the count, and if 0, call `done`.', 'Returns the phase of the moon.'],
    [LOCKED, 'Decrement the count, and if 0, call `done`.', 'Calls `done` without `guard` held.'],
    [
      LOCKED,
      'Decrement the count, and if 0, call `done` with `guard` held.',
      'The `done` function will not release the mutex.',
    ],
  ])('%s: %j, then %j', async (prototype, readable, sentence) => {
    const { contract, unread } = await symbolOf(prototype, `${readable}\n\n${sentence}`);
    expect(contract).toBeUndefined();
    expect(unread.sentence).toMatchObject({ text: sentence, position: { line: 9 } });
  });

  test('a Return section that states no result', async () => {
    const { unread } = await symbolOf(
      PUT,
      'Decrement the count, and if 0, call `done`.\n\nReturn: Always the same.',
    );
    expect(unread.sentence.text).toBe('Always the same.');
  });

  test('a parameter that no sentence explains', async () => {
    const { unread } = await symbolOf(PUT, 'Decrement the count.');
    expect(unread.reason).toBe('no sentence says what the function does with done');
  });
});

describe('prohibitions', () => {
  const NOT_NULL = 'the done argument of box_op must not be NULL';
  const NOT_KFREE = 'the done argument of box_op must not be kfree';
  const CHECKED = 'the result of box_op must be checked';
  test.each([
    ['You cannot pass `kfree()` or NULL as `done`.', [NOT_KFREE, NOT_NULL]],
    ['It must be neither NULL nor kfree.', [NOT_NULL, NOT_KFREE]],
    ['Passing NULL as `done` is not allowed.', [NOT_NULL]],
    ['NULL is not allowed.', [NOT_NULL]],
    ['- `done`: This function is required.', [NOT_NULL]],
    ['The caller may pass NULL, and must never pass kfree.', [NOT_KFREE]],
    ['It is not illegal to pass NULL.', []],
    ['Never ignore the return value.', [CHECKED]],
    ['The result must be checked.', [CHECKED]],
    ['You need not check the result.', []],
  ])('%j', async (sentence, expected) => {
    const { spec } = await load(
      entry(PUT, `Decrement the count, and if 0, call \`done\`.\n\n${sentence}`),
    );
    expect(spec.prohibitions.map(describeProhibition)).toEqual(expected);
  });

  test('one that the grammar cannot read is a warning', async () => {
    const { log } = await load(
      entry(PUT, 'Decrement the count, and if 0, call `done`.\n\nNULL is no good.'),
    );
    expect(log.warnings).toContainEqual(expect.objectContaining({ rule: 'unread-prohibition' }));
  });

  test('the attribute __must_check is one', async () => {
    const { spec } = await load(
      entry('int __must_check box_op(struct box *box)', 'Read the count.'),
    );
    expect(spec.prohibitions.map(describeProhibition)).toEqual([CHECKED]);
  });
});
