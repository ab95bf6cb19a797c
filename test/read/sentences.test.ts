import { expect, test } from 'vitest';
import { sentencesOf } from '../../generator/read/index.js';
import { readText } from './support.js';

async function sentences(name: string, text: string): Promise<string[]> {
  const [{ root, file }] = (await readText(name, text)).pages;
  return sentencesOf(root, file).map(
    ({ text, position }) => `${position.line}:${position.column} ${text}`,
  );
}

test.each([
  ['One.  Two\nlines! put() it?', ['1:1 One.', '1:7 Two lines!', '2:8 `put()` it?']],
  ['A lock, e.g. Bob, etc. will do. So', ['1:1 A lock, e.g. Bob, etc. will do.', '1:33 So']],
  [
    'Return 0. (Or not.) Use 1.5 of a.b.',
    ['1:1 Return 0.', '1:11 (Or not.)', '1:21 Use 1.5 of a.b.'],
  ],
  ['See ``a. B`` now. **Never** @p->n.', ['1:1 See `a. B` now.', '1:19 Never `p->n`.']],
  ['A \\* b.\tNext, me@host.', ['1:1 A * b.', '1:9 Next, me@host.']],
  ['- Item\n  goes on. More', ['1:3 Item goes on.', '2:12 More']],
  ['先取。再放。', ['1:1 先取。', '1:4 再放。']],
])('%j is cut in the same places in both formats', async (text, expected) => {
  expect(await sentences('a.md', text)).toEqual(expected);
  expect(await sentences('a.rst', text)).toEqual(expected);
});

test('Markdown links, entities and tags leave their text', async () => {
  expect(
    await sentences('a.md', '> A &amp; [b](x.y). Hold <lock>,<br>\n> <em>so</em>. End'),
  ).toEqual(['1:3 A & b.', '1:21 Hold <lock>, so.', '2:16 End']);
});

test('RST roles and links leave their text, and stars that close nothing stay', async () => {
  const text = ':c:func:`put`, :c:type:`struct pin <pin>`, `the\nsite <http://x>`_, int *p, a\\ b';
  expect(await sentences('a.rst', text)).toEqual([
    '1:1 `put()`, `struct pin`, the site, int *p, ab',
  ]);
});
