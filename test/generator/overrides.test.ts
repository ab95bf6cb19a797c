import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { edit, emitted, ENTRIES, load, moduleOf, ROOT, summary, verdictsOf } from './support.js';

const VAGUE = edit(ENTRIES, 'Increments the count.', 'Increments the count, more or less.');
const withOverrides = (page, overrides) => ({
  'page.md': page,
  'page.overrides.json':
    typeof overrides === 'string'
      ? overrides
      : JSON.stringify({ version: 1, ...overrides }, null, 2),
});
const example = (code) => `\`\`\`c\n${code}\n\`\`\`\n\n${ENTRIES}`;

test('unreadable prose stops the run at its line, and the overrides that it shows work', async () => {
  const error = await moduleOf(VAGUE).catch((thrown) => thrown);
  const line = VAGUE.split('\n').indexOf('Increments the count, more or less.') + 1;
  expect(error).toMatchObject({ rule: 'no-contract', position: { line } });
  const { text } = await moduleOf(
    withOverrides(VAGUE, error.message.slice(error.message.indexOf('{ "version"'))),
  );
  expect(text).toContain('export function kref_get(kref: Kref): void {\n  refcount_inc(kref);');
});

test('a sentence can be declared a remark, and prohibitions added', async () => {
  const page = edit(
    ENTRIES,
    'Increments the count.',
    'Increments the count. Old kernels never incremented it.',
  );
  const functions = {
    kref_get: { remarks: ['old kernels'], forbid: { kref: ['NULL'] } },
    kref_read: { mustCheck: true },
  };
  const { exports } = await moduleOf(withOverrides(page, { functions }));
  expect(() => exports.kref_get(null)).toThrow(new TypeError('kref_get: kref must not be null'));
  const { spec } = await load(withOverrides(page, { functions }));
  expect(spec.prohibitions).toContainEqual(
    expect.objectContaining({ kind: 'unchecked-result', function: 'kref_read' }),
  );
});

test('an example can be given a claim and a scenario, or ignored', async () => {
  const page = example(
    'static DEFINE_MUTEX(m);\nvoid hold(void) { mutex_lock(&m); }\n```\n\n```c\nnonsense(;',
  );
  const examples = [
    { containing: ['void hold'], violation: 'lock-held', scenario: { threads: ['hold'] } },
    { containing: ['nonsense'], ignore: true },
  ];
  const verdicts = await verdictsOf(withOverrides(page, { examples }));
  expect(verdicts.map((verdict) => [verdict.example.claim, summary(verdict)])).toEqual([
    ['violated', 'lock-held'],
  ]);
});

describe('an erratum', () => {
  const examples = [
    { containing: ['kref_put'], erratum: { violation: 'use-after-free', reason: 'Too late.' } },
  ];

  test('makes the test record the fault, and leaves the verdict alone', async () => {
    const files = withOverrides(example('kref_put(&p->k, gone);\nkref_get(&p->k);'), { examples });
    expect((await emitted(files)).files.get('kref.examples.test.ts')).toContain(
      'is known to be wrong (use-after-free): Too late.',
    );
    expect((await verdictsOf(files)).map(summary)).toEqual(['use-after-free']);
  });

  test('that no longer describes its example is a warning', async () => {
    const { files, log } = await emitted(
      withOverrides(example('kref_put(&p->k, gone);'), { examples }),
    );
    expect(log.warnings).toMatchObject([{ rule: 'unused-override' }]);
    expect(files.get('kref.examples.test.ts')).toContain('assertHolds(');
  });
});

test('each override that matches nothing is a warning at its own line', async () => {
  const overrides = {
    functions: { kref_gone: { mustCheck: true }, kref_get: { remarks: ['no such words'] } },
    rules: { 9: { obligation: 'put-when-done' } },
    examples: [{ containing: ['absent'] }],
  };
  const { log } = await load(withOverrides(ENTRIES, overrides));
  expect(
    log.warnings.map(({ rule, position }) => `${rule} ${position.file}:${position.line}`),
  ).toEqual([4, 9, 14, 19].map((line) => `unused-override page.overrides.json:${line}`));
});

test.each([
  ['{\n  "version": 1,\n}', /not valid JSON/, 3],
  ['{\n  "version":\n  NaN }', /not valid JSON/, 3],
  ['{\n"version": 2 }', /version 2 of the overrides format.*upgrade krefgen/, 2],
  ['{ "version": 1,\n\n "function": {} }', /Unrecognized key: "function"/, 3],
  [
    '{ "version": 1, "functions": { "kref_get": { "contract": [\n{ "kind": "increment", "by": "n" }] } } }',
    /n is not a number parameter/,
    2,
  ],
  [
    '{ "version": 1, "functions": { "kref_get": { "contract": [\n{ "kind": "saturates" }] } } }',
    /exactly one effect/,
    2,
  ],
])('a bad overrides file is refused at its line: %j', async (text, message, line) => {
  await expect(load(withOverrides(ENTRIES, text))).rejects.toMatchObject({
    message: expect.stringMatching(message),
    position: { file: 'page.overrides.json', line },
  });
});

describe('version 1 of the stored formats', () => {
  const fixture = (name) => readFileSync(join(ROOT, 'test/fixtures/stored/v1', name), 'utf8');

  test('an overrides file with every field opens, and all of it applies', async () => {
    const { log, spec } = await load({
      'page.md': fixture('page.md'),
      'page.overrides.json': fixture('page.overrides.json'),
    });
    expect(log.warnings.filter(({ rule }) => rule === 'unused-override')).toEqual([]);
    expect(spec.symbols.map(({ contract }) => contract.clauses.length)).toEqual([1, 1, 3, 4]);
  });

  test('a spec opens whole, and generates', async () => {
    const { spec, files } = await emitted({ 'spec.json': fixture('spec.json') });
    expect(spec).toEqual(JSON.parse(fixture('spec.json')));
    expect(files.get('pin.ts')).toContain('export function pin_drop_locked(');
  });
});
