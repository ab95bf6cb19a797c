import { describe, expect, test } from 'vitest';
import { emitted, ENTRIES, GUIDE, load } from './support.js';

const CODE = '```c\nkref_get(&p->ref);\n```';
const specOf = async (page) => (await load(`${page}\n\n${ENTRIES}`)).spec;

describe('what the text claims of an example', () => {
  test.each([
    [`For instance:\n\n${CODE}`, 'holds'],
    [`Never write code like this:\n\n${CODE}`, 'violated'],
    [`Don't do this:\n\n${CODE}`, 'violated'],
    [`The following is racy:\n\n${CODE}`, 'violated'],
    [`The following leaks a reference:\n\n${CODE}`, 'violated'],
    [`A put after the error avoids the leak:\n\n${CODE}`, 'holds'],
    [`${CODE}\n\nThe code above has a use-after-free.`, 'violated'],
    [`Wrong:\n\n${CODE}`, 'violated'],
    [`That is wrong. The fix is simple:\n\n${CODE}`, 'holds'],
    [`That is broken, so do this instead:\n\n${CODE}`, 'holds'],
    [`There is nothing wrong with a plain get:\n\n${CODE}`, 'holds'],
    [`${CODE}\n\nThe code above is wrong.`, 'violated'],
    [`## Wrong: a late get\n\n${CODE}`, 'violated'],
    ['```c\nkref_get(&p->ref); /* BUG: too late */\n```', 'violated'],
    ["```c\ngive(p); /* DON'T TOUCH p NOW */\n```", 'holds'],
    ['```c\nBUG_ON(!p);\n```', 'holds'],
    [`<!-- krefgen: wrong=leak -->\n${CODE}`, 'violated'],
    [`Don't do this:\n\n${CODE.replace('```c', '```c right')}`, 'holds'],
  ])('%j', async (page, claim) => {
    expect((await specOf(page)).examples.map((example) => example.claim)).toEqual([claim]);
  });

  test('blocks that are not C, or are marked ignore, are no examples', async () => {
    const page = [
      '```sh\nmake; make install\n```',
      '```\nA --> B\n```',
      '```c ignore\nx;\n```',
      '```\nf(x);\n```',
    ];
    expect((await specOf(page.join('\n\n'))).examples.map(({ code }) => code)).toEqual(['f(x);']);
  });

  test.each([
    ['```c wrong=oops\nx;\n```', /"oops" is no kind of violation/],
    ['<!-- krefgen: wrnog -->\n```c\nx;\n```', /"wrnog" is no annotation/],
  ])('a bad annotation is an error: %j', async (page, message) => {
    await expect(specOf(page)).rejects.toMatchObject({
      message: expect.stringMatching(message),
      position: { line: 1 },
    });
  });
});

describe('rules', () => {
  test("the guide's three", async () => {
    const { rules } = (await load(GUIDE)).spec;
    expect(rules.map(({ number, obligation }) => [number, obligation])).toEqual([
      [1, 'get-before-hand-off'],
      [2, 'put-when-done'],
      [3, 'serialize-lookup'],
    ]);
  });

  test('are told by their words, in any order and under headings too', async () => {
    const { rules } = await specOf(
      '## Rule 7\n\nOnce you no longer need it, you must call `kref_put`.\n\n' +
        '## More rules\n\n1. A lookup must hold the lock.\n2. You must take a reference before you share it.',
    );
    expect(rules.map(({ number, obligation }) => [number, obligation])).toEqual([
      [7, 'put-when-done'],
      [1, 'serialize-lookup'],
      [2, 'get-before-hand-off'],
    ]);
  });

  test('a list of steps is not a list of rules', async () => {
    expect((await specOf('To build it:\n\n1. Open the box.\n2. Run the script.')).rules).toEqual(
      [],
    );
  });

  test('one that cannot be read is listed as untested', async () => {
    const { files, log } = await emitted(`1. You must wear a hat.\n\n${ENTRIES}`);
    expect(log.warnings).toMatchObject([{ rule: 'untested-rule', position: { line: 1 } }]);
    expect(files.get('kref.rules.test.ts')).toContain('test.todo(');
    expect(files.get('coverage.md')).toMatch(/- page\.md:1 Rule 1\n {2}- \*\*no test\*\*: /);
  });

  test('one that leaks when it is obeyed is wrong', async () => {
    const { log } = await emitted(
      `1. When you are done, you must not call \`kref_put\`.\n\n${ENTRIES}`,
    );
    expect(log.warnings).toMatchObject([
      { rule: 'wrong-rule', message: expect.stringContaining('(leak)'), position: { line: 1 } },
    ]);
  });
});

test('a normative sentence with no test is listed as such', async () => {
  const { files } = await emitted(`You must never feed it after midnight.\n\n${ENTRIES}`);
  const coverage = files.get('coverage.md');
  expect(coverage).toContain('- page.md:1 You must never feed it after midnight.\n  - **no test**');
  expect(coverage).toMatch(/must not be .*\n {2}- kref\.test\.ts: kref_put: the release argument/);
});

test('a reference to a function of the family that does not exist is a warning', async () => {
  const { log } = await load(
    `See \`kref_lock()\`, \`kref_get()\` and \`mutex_lock()\`.\n\n${ENTRIES}`,
  );
  expect(log.warnings).toMatchObject([
    { rule: 'unknown-reference', message: expect.stringContaining('kref_lock()') },
  ]);
});
