import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeClause } from '../../generator/spec/describe.js';
import { entriesOf, readEntry } from './entries.js';
import { folderWith, GUIDE, krefgen, load, ROOT } from './support.js';

const FOLDER = join(ROOT, 'test/fixtures/entries');
const ENTRIES = readdirSync(FOLDER).flatMap((name) => entriesOf(join(FOLDER, name)));

describe('model-labelled entries', () => {
  test('each plain one is read as its label says, and with no complaint', async () => {
    for (const { header, expected } of ENTRIES.filter(({ expected }) => !/^[!?]/.test(expected))) {
      const { contract, complaints } = await readEntry(header);
      expect({ contract, complaints }, header).toEqual({ contract: expected, complaints: [] });
    }
  });

  test.each([' sometimes', ' on Tuesdays', ', except for large ones', ' later'])(
    'adding %j to a clause that is read is noticed',
    async (words) => {
      const unnoticed = [];
      for (const { header } of ENTRIES.filter(({ expected }) => !/^[!?]/.test(expected))) {
        const { symbol } = await readEntry(header);
        for (const { sentence } of symbol.sentences.filter(({ fate }) => fate === 'read')) {
          const lines = header.split('\n');
          const { line, column } = sentence.position;
          const rest = lines[line - 1].slice(column - 1).replace(/(?=\.(?: |$)|$)/, words);
          lines[line - 1] = lines[line - 1].slice(0, column - 1) + rest;
          const changed = await readEntry(lines.join('\n'));
          // A second clause may be a remark, whose ending is free.
          const isOneClause = !/[,;]| so |must |should /.test(sentence.text);
          if (isOneClause && changed.complaints.length === 0) unnoticed.push(rest);
        }
      }
      expect(unnoticed).toEqual([]);
    },
  );

  test('each twist, and each plain one beyond the grammar, is refused or warned of', async () => {
    for (const { header } of ENTRIES.filter(({ expected }) => /^[!?]/.test(expected))) {
      expect((await readEntry(header)).complaints, header).not.toEqual([]);
    }
  });
});

const get = (text, ending = ';') =>
  `struct pin { refcount_t n; };\n/**\n * pin_get - Increment the count.\n * @p: the pin\n *\n * ${text}\n */\nvoid pin_get(struct pin *p)${ending}\n`;
const ODD = 'Pins are green on Sundays.';

describe('a sentence that is neither read nor a known remark', () => {
  test('is a warning at its line, and is listed in the spec', async () => {
    const { spec, log } = await load({ 'pin.h': get(`May sleep. ${ODD}`) });
    expect(log.warnings).toMatchObject([
      { rule: 'unread-sentence', position: { line: 6, column: 15 } },
    ]);
    expect(spec.symbols[0].sentences.map(({ fate }) => fate)).toEqual([
      'read',
      'remark',
      'unread',
      'remark',
    ]);
  });

  test('is no warning where there is a body', async () => {
    const { log } = await load({ 'pin.h': get(ODD, ' { refcount_inc(&p->n); }') });
    expect(log.warnings).toEqual([]);
  });

  const overrides = JSON.stringify({ version: 1, functions: { pin_get: { remarks: ['green'] } } });
  test.each([
    { 'pin.h': get(`krefgen: remark\n * ${ODD}`) },
    { 'pin.h': get(ODD), 'pin.overrides.json': overrides },
    {
      'pin.md': `## pin_get\n\n\`\`\`c\nvoid pin_get(struct pin *p);\n\`\`\`\n\nTake a reference.\n\n- \`p\`: The pin.\n\n<!-- krefgen: remark -->\n${ODD}\n`,
    },
    {
      'pin.rst': `.. c:function:: void pin_get(struct pin *p)\n\n   Take a reference.\n\n   :param p: The pin.\n\n   .. krefgen: remark\n\n   ${ODD}\n`,
    },
  ])('can be accepted as a remark (%#)', async (files) => {
    const { spec, log } = await load(files);
    expect(log.warnings).toEqual([]);
    const accepted = spec.symbols[0].sentences.filter(({ detail }) => detail === 'accepted');
    expect(accepted).toMatchObject([{ sentence: { text: ODD } }]);
  });

  test.each([['generate', '--out', 'out'], ['spec'], ['verify']])(
    'stops %s under --deny-warnings',
    async (...command) => {
      const folder = folderWith({ 'pin.h': get(ODD) });
      const { status, stdout, stderr } = await krefgen(
        folder,
        ...command,
        'pin.h',
        '--deny-warnings',
      );
      expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
      expect(stderr).toMatch(/pin\.h:6:4: error: .*\[unread-sentence\]/);
      expect(readdirSync(folder)).toEqual(['pin.h']);
    },
  );

  test('does not stop --strict, and the guide has none', async () => {
    const folder = folderWith({ 'pin.h': get(ODD), 'guide.md': GUIDE });
    expect((await krefgen(folder, 'generate', 'pin.h', '--strict')).status).toBe(0);
    expect(await krefgen(folder, 'spec', 'guide.md', '--deny-warnings')).toMatchObject({
      status: 0,
      stderr: '',
    });
  });
});

describe('"like f(), but"', () => {
  const PUT = 'struct pin *p, void (*done)(struct pin *p)';
  const like = async (text, params = PUT, first = '') => {
    const entry = (name, prose, list) => `/** ${prose} */\nint ${name}(${list});\n`;
    const put = `Decrements the count, and calls done() at zero. Returns 1 if it was freed, else 0. ${first}`;
    const { spec, log } = await load({
      'pin.h': entry('pin_other', text, params) + entry('pin_put', put, PUT),
    });
    const [{ contract, unread }] = spec.symbols;
    return { clauses: contract?.clauses.map(describeClause), unread, warnings: log.warnings };
  };
  const CALLS = 'calls done when the count reaches 0';
  const RETURNS = 'returns 1 if it took the count to 0, else 0';

  test.each([
    ['Same as pin_put().', PUT, ['subtracts 1 from the count', CALLS, RETURNS]],
    [
      'Like pin_put(), but subtracts @p n from the count.',
      `${PUT}, int n`,
      ['subtracts n from the count', CALLS, RETURNS],
    ],
    [
      'Like pin_put(), except that it returns 0 if the pin was freed and 5 otherwise.',
      PUT,
      ['subtracts 1 from the count', CALLS, 'returns 0 if it took the count to 0, else 5'],
    ],
    [
      'Like pin_put(), but calls done() with the mutex held. The callback unlocks it.',
      `${PUT}, struct mutex *m`,
      [
        'subtracts 1 from the count',
        CALLS,
        'holds m when the count reaches 0 and leaves the unlock to the callback',
        RETURNS,
      ],
    ],
  ])('%j inherits the rest', async (text, params, clauses) => {
    expect(await like(text, params)).toEqual({ clauses, warnings: [] });
  });

  test.each([
    'Like pin_put(), but never calls done().',
    'Like pin_put(), but sideways.',
    'Like pin_other().',
    'Like far_put().',
  ])('%j gives no contract', async (text) =>
    expect((await like(text)).unread.sentence.text).toMatch(/^Like/),
  );

  test('inherits a doubt too', async () => {
    const { warnings } = await like('Same as pin_put().', PUT, ODD);
    expect(warnings.map(({ position }) => position.line)).toEqual([1, 3]);
  });
});
