// Blocks in diff form, and pages in plain text.
import { describe, expect, test } from 'vitest';
import { blocksOf } from '../../generator/plan/page-context.js';
import { listingsOf } from '../../generator/plan/example-code.js';
import { ENTRIES, load, summary, verdictsOf } from './support.js';

const LISTING = `struct box { struct kref ref; };
static void box_free(struct kref *ref) { kfree(container_of(ref, struct box, ref)); }
static int spare(void) { return 0; }
void run(void)
{
	struct box *b = kzalloc(sizeof(*b), GFP_KERNEL);

	if (!b)
		return;
	kref_init(&b->ref);
	kref_put(&b->ref, box_free);
}`;
const PUT = '\tkref_put(&b->ref, box_free);';
const page = (listing, ...patches) =>
  [
    `\`\`\`c\n${listing}\n\`\`\``,
    ...patches.map((text) => `\`\`\`diff\n${text}\n\`\`\``),
    ENTRIES,
  ].join('\n\n');

async function patched(...blocks) {
  const { spec } = await load(page(...blocks));
  return listingsOf(spec.examples).map(({ listing, misfit }) =>
    misfit
      ? `${misfit.position.line}: ${misfit.message}`
      : listing.map(({ text }) => text.trim()).join(' '),
  );
}

describe('a patch', () => {
  test('is verified as the listing that it gives, at the lines of the page', async () => {
    const listing = LISTING.replace(/static int spare.*/, '');
    const verdicts = await verdictsOf(page(listing, `@@ -11,2 +11,3 @@\n ${PUT}\n+${PUT}\n }`));
    expect(verdicts.map(summary)).toEqual(['holds', 'use-after-free']);
    expect(verdicts[1].violation.trace.join('\n')).toMatch(
      /page.md:7 [^]*page.md:18 [^]*page.md:19 /,
    );
  });

  test('takes away what it removes', async () => {
    const { spec, apis } = await load(page(LISTING, '-static int spare(void) { return 0; }'));
    const blocks = blocksOf(spec.examples, (await apis())[0]);
    expect(blocks.map(({ visible }) => visible.has('spare'))).toEqual([true, false]);
  });

  test('needs no header, no line numbers and no exact spacing, and builds on the one before', async () => {
    expect(
      await patched(
        'a();\nb();\nc();',
        'a();\n-  b( );\n+x();',
        '--- old.c\n+++ new.c\n@@ -9 +9 @@\n x();\n+y();',
      ),
    ).toEqual(['a(); b(); c();', 'a(); x(); c();', 'a(); x(); y(); c();']);
  });

  test('may be a second change to an earlier listing', async () => {
    expect((await patched('a();\nb();', '-a();\n+x();', '-a();\n+y();'))[2]).toBe('y(); b();');
  });

  test('goes by its line number among equal places', async () => {
    expect((await patched('a();\nb();\na();', '@@ -3 +3 @@\n-a();\n+x();'))[1]).toBe(
      'a(); b(); x();',
    );
  });

  test.each([
    ['@@ -1 +1 @@\n-a();\n@@ -2 +2 @@\n b();\n-z();', /^11: .*its line 13 differs from line 4/],
    ['@@ -1 +1 @@\n a();\n b();\n+x();\n d();', /^9: .*it omits line 4/],
    ['-z();', /^9: .*lacks its line 9/],
  ])('that does not fit is reported at its hunk: %j', async (patch, message) => {
    expect((await patched('a();\nb();\nc();\nd();', patch))[1]).toMatch(message);
  });

  test('with no line number is refused where it fits twice', async () => {
    expect((await patched('a();\na();', '-a();'))[1]).toMatch(/matches at 2 places/);
  });

  test('after one that does not fit counts only if it shows the doubtful lines', async () => {
    const before = ['a();\nb();\nc();\nd();', ' a();\n+x();\n c();'];
    expect((await patched(...before, ' a();\n-x();\n c();'))[2]).toBe('a(); c(); d();');
    expect((await patched(...before, '-d();'))[2]).toMatch(/builds on the hunk at line 9/);
  });

  test('is not wrong for a comment that it removes, and C with signs is no patch', async () => {
    const code = 'int n = 1\n- 2;\n++n; /* BAD */';
    const { spec } = await load(page(code, '-++n; /* BAD */\n+--n;'));
    expect(spec.examples.map(({ claim }) => claim)).toEqual(['violated', 'holds']);
    expect((await patched(code))[0]).toBe('int n = 1 - 2; ++n; /* BAD */');
  });
});

test('a listing may number its lines', async () => {
  const numbered = LISTING.replace(/static int spare.*/, '')
    .split('\n')
    .map((line, at) => `${at + 1} ${line}`);
  expect((await verdictsOf(page(numbered.join('\n')))).map(summary)).toEqual(['holds']);
});

describe('a page in plain text', () => {
  const TEXT = `Boxes

A box is counted (see below); make one like so:

#include <linux/kref.h>

${LISTING}

There are two rules; both matter;
and they are these:

1) Take a reference before you pass the box on:
       kref_get(&b->ref);
   That needs no lock.

2) Never do this:

	/* The box may well be gone by then. */
	kref_put(&b->ref, box_free);
	kref_get(&b->ref);

Or:

	kref_put(&b->ref,
		 box_free);
`;

  test('has its unmarked code found', async () => {
    const { spec } = await load({ 'boxes.txt': TEXT, 'api.md': ENTRIES });
    expect(
      spec.examples.map(({ line, code, claim }) => [line, code.split('\n').length, claim]),
    ).toEqual([
      [5, 14, 'holds'],
      [24, 1, 'holds'],
      [29, 3, 'violated'],
      [35, 2, 'holds'],
    ]);
  });

  test('has none if it is all prose', async () => {
    const { spec } = await load({
      'notes.txt': 'Call get() first;\nthen it is safe to use {it};\n\n- one;\n- two;\n',
      'api.md': ENTRIES,
    });
    expect(spec.examples).toEqual([]);
  });
});
