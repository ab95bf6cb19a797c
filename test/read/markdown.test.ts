import { describe, expect, test } from 'vitest';
import { codeBlocks, fileWith, outline, readText, refusal } from './support.js';

const fence = (code: string, info = 'c') => `\`\`\`${info}\n${code}\n\`\`\`\n`;
const page = (...blocks: string[]) => readText('pin.md', blocks.join('\n\n'));
const PUT = fence('int pin_put(struct pin *pin, int n);');
const GET = fence('void pin_get(struct pin *pin);');
const PARAMS = '- `pin`: The pin.\n- `n`: How many.';
const EXPECTED = {
  name: 'pin_put',
  summary: 'Drops some.',
  'struct pin *pin': 'The pin.',
  'int n': 'How many.',
  Return: '1 if gone.',
};

async function expectPut(...blocks: string[]) {
  const reading = await page(...blocks);
  expect(reading.symbols.map(outline)).toEqual([EXPECTED]);
  expect(reading.warnings).toEqual([]);
  expect(reading.pages[0].root.children).toEqual([]);
}

describe('an entry', () => {
  test.each([
    '## pin_put',
    '## `pin_put()`',
    '## pin\\_put()',
    'pin_put\n-------',
    '### 3.1 The function **pin_put**',
    '## pin_put(pin, n) {#put}',
  ])('may have the heading %j', (heading) =>
    expectPut(heading, PUT, 'Drops some.', PARAMS, 'Return: 1 if gone.'),
  );

  test.each([
    '**Parameters**\n\n* **pin** – The pin.\n* **n** (int) – How many.',
    'Parameters:\n1. pin - The pin.\n2. n - How many.',
    '### Arguments\n\n- `struct pin *pin`: The pin.\n- `int n`: How many.',
    '- **pin:** The pin.\n- `@n`: How\n  many.',
    '@pin: The pin.\n@n: How many.',
    '@param pin The pin.\n@param n How many.',
    '| Name | Type | Description |\n|--|--|--|\n| `pin` | pointer | The pin. |\n| n | int | How many. |',
    '| Type | Parameter | Meaning |\n|--|--|--|\n| pointer | pin | The pin. |\n| int | n | How many. |',
  ])('may list its parameters as %j', (params) =>
    expectPut('## pin_put', PUT, 'Drops some.', params, 'Return: 1 if gone.'),
  );

  test.each([
    '**Returns** 1 if gone.',
    '**Returns:** 1 if gone.',
    '**Return**\n\n1 if gone.',
    '### Return value\n\n1 if gone.',
    'Returns:\n\n- 1 if gone.',
    '@return 1 if gone.',
    '- Returns: 1 if gone.',
  ])('may give its result as %j', (result) =>
    expectPut('## pin_put', PUT, 'Drops some.', PARAMS, result),
  );

  test.each([
    ['after the summary', ['## pin_put', 'Drops some.', PUT]],
    ['under a heading of its own', ['## pin_put', 'Drops some.', '### Signature', PUT]],
    [
      'with no language or semicolon',
      ['## pin_put', fence('int pin_put(struct pin *pin,\n\tint n)', ''), 'Drops some.'],
    ],
    [
      'after an include',
      [
        '## pin_put',
        fence('#include <pin.h>\n\nextern int pin_put(struct pin *pin, int n);'),
        'Drops some.',
      ],
    ],
    ['in the heading', ['## `int pin_put(struct pin *pin, int n)`', 'Drops some.']],
    ['in a synopsis', [PUT, '## pin_put', 'Drops some.']],
    ['first, in a page with no headings', [PUT, 'Drops some.']],
  ])('may have its prototype %s', (_, start) => expectPut(...start, PARAMS, 'Return: 1 if gone.'));

  test('may be a kernel-doc comment', () =>
    expectPut(
      fence(
        '/**\n * pin_put() - Drops some.\n * @pin: The pin.\n * @n: How many.\n *\n * Return: 1 if gone.\n */\nint pin_put(struct pin *pin, int n);',
      ),
    ));

  test('keeps all other prose as its description', async () => {
    const { symbols } = await page(
      '## pin_get',
      GET,
      'Takes one.',
      '**Never** twice.',
      '> Quoted.',
      '### Details',
      '- Listed.',
      'Returns nothing.',
      'Last.',
    );
    expect(outline(symbols[0])).toMatchObject({
      Description: 'Never twice. / Quoted. / Listed. / Last.',
      Return: 'Returns nothing.',
    });
  });

  test('leaves its examples in the page, with what leads into them', async () => {
    const reading = await page(
      '## pin_get',
      GET,
      'Takes one.',
      'This is wrong:',
      fence('pin_get(0);', 'c wrong=leak'),
      '## Next',
    );
    const types = reading.pages[0].root.children.map(({ type }) => type);
    expect(types).toEqual(['heading', 'paragraph', 'code', 'heading']);
    expect(codeBlocks(reading)).toMatchObject([
      { value: 'pin_get(0);', lang: 'c', meta: 'wrong=leak' },
    ]);
  });

  test('may be shared by several functions', async () => {
    const both = fence('void pin_get(struct pin *pin);\nvoid pin_drop(struct pin *pin);');
    const { symbols } = await page(
      '## pin_get, pin_drop',
      both,
      '`pin_get()` adds.',
      '`pin_drop()` subtracts.',
      '- `pin`: It.',
    );
    expect(symbols.map(outline)).toEqual([
      { name: 'pin_get', summary: '`pin_get()` adds.', 'struct pin *pin': 'It.' },
      { name: 'pin_drop', summary: '`pin_drop()` subtracts.', 'struct pin *pin': 'It.' },
    ]);
  });

  test('gives its body as a source, in place', async () => {
    const { sources } = await page(
      '## pin_get',
      fence('void pin_get(struct pin *pin) { /* up */ pin->n++; }'),
      '- `pin`: It.',
    );
    expect(sources).toEqual([
      { file: 'pin.md', text: '\n\n\nvoid pin_get(struct pin *pin) {          pin->n++; }' },
    ]);
  });
});

test.each([
  ['a call', fence('pin_get(&job->pin);')],
  ['a definition', fence('void pin_get(struct pin *pin)\n{\n}')],
  ['a variable', fence('struct pin_get *p = make();')],
  ['another language', fence('void pin_get(struct pin *pin);', 'text')],
])('a heading over %s makes no entry', async (_, block) => {
  const reading = await page('## pin_get', block);
  expect(reading.symbols).toEqual([]);
  expect(codeBlocks(reading)).toHaveLength(1);
});

test.each([
  [
    'void pin_get(struct pin *pin;',
    '4:13: error: cannot read this signature: its brackets do not match',
  ],
  ['void pin_get struct pin *pin);', 'has no parameter list'],
  ['void pin_get(struct pin *pin int n);', "the parameter 'struct pin *pin int n' is not valid C"],
  [
    'void pin_get(int n, int n);',
    "4:21: error: cannot read this signature: two parameters are named 'n'",
  ],
  ['void pin_get(int n,);', 'a parameter is missing'],
  ['void pin_get(int n) oops;', "'oops' follows the parameters"],
  ['pin_get(struct pin *pin);', "'pin_get' has no return type"],
  ['void pin_get(struct pin *pin) {', 'its brackets do not match'],
  ['void ??? pin_get(struct pin *pin);', 'is not a return type and a name'],
])('the signature %s is refused', async (signature, message) => {
  expect(await refusal(fileWith('pin.md', `## pin_get\n\n${fence(signature)}`))).toContain(message);
});

test('slips are warnings with positions', async () => {
  const { warnings } = await page(
    '## pin_take',
    GET,
    '**Parameters**',
    '- `nail`: Gone.',
    '## Others',
    PUT,
    '## pin_read',
  );
  expect(warnings).toEqual([
    "1:1 wrong-name: this heading stands over the prototype of 'pin_get'",
    "4:14 undocumented-parameter: parameter 'pin' is not described in 'pin_get'",
    "10:3 surplus-parameter: parameter 'nail' is described but does not exist in 'pin_get'",
    "15:1 prototype-without-entry: 'pin_put' is left out: no heading names it, so it has no entry",
    "19:1 entry-without-prototype: 'pin_read' is left out: no ```c block under its heading holds its prototype",
  ]);
});

test('code starts at its first line, wherever it is nested', async () => {
  const reading = await readText(
    'a.md',
    '---',
    'title: x',
    '---',
    '3. Rule',
    '',
    '\t```c',
    '',
    '\tif (a)',
    '\t\tb();',
    '\t```',
    '',
    '> ```',
    '> c();',
    '> ```',
    '',
    '    d();',
  );
  expect(reading.pages[0].root.children[0]).toMatchObject({ type: 'list', start: 3 });
  expect(codeBlocks(reading).map(({ value, position }) => [value, position.start])).toEqual([
    ['if (a)\n        b();', { line: 8, column: 9 }],
    ['c();', { line: 13, column: 3 }],
    ['d();', { line: 16, column: 5 }],
  ]);
});

test.each([
  ['in a synopsis', [fence('void pin_get(struct pin *pin);\nint pin_put(int 1);'), '## pin_get']],
  ['in a page with no headings', [fence('int pin_put(int 1);'), 'Drops some.']],
  ['under a longer heading', ['## The pin_put function', fence('int pin_put(int 1);')]],
  ['after a kernel-doc comment', [fence('/**\n * pin_put - Drops.\n */\nint pin_put(int 1);')]],
])('a broken signature %s is refused', async (_, blocks) => {
  expect(await refusal(fileWith('pin.md', blocks.join('\n\n')))).toContain(
    "'int 1' is not valid C",
  );
});

test('a heading that is only the name wins over one that mentions it', async () => {
  const reading = await page(
    '## Using pin_get',
    GET,
    'Use it well.',
    '## pin_get',
    GET,
    'Takes one.',
  );
  expect(reading.symbols.map(outline)).toMatchObject([{ summary: 'Takes one.' }]);
});
