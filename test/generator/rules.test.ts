import { describe, expect, test } from 'vitest';
import { describeRulePart } from '../../generator/spec/describe.js';
import { edit, emitted, ENTRIES, GUIDE, load } from './support.js';

const readingOf = ({ parts }) => parts.map(describeRulePart);
const ruleOf = async (text) => (await load(`## Rules\n\n1. ${text}\n\n${ENTRIES}`)).spec.rules[0];

test("the guide's rules are read whole", async () => {
  const { spec, log } = await load(GUIDE);
  expect(log.warnings).toEqual([]);
  expect(spec.rules.map(readingOf)).toEqual([
    ['demands get (kref_get) before hand-off if keeps-copy', 'waives hold-lock if holds-reference'],
    ['demands put (kref_put) if done', 'forbids use after put (kref_put)'],
    ['demands serialize against last-put if looks-up', 'demands stay-valid during get'],
  ]);
});

test.each([
  ['Take a reference before you share the object.', 'get-before-hand-off'],
  ['Before passing the pointer to another thread, call `kref_get()`.', 'get-before-hand-off'],
  ['Never hand the pointer over without taking a reference.', 'get-before-hand-off'],
  ['Every reference must be dropped when it is no longer needed.', 'put-when-done'],
  ['Call `kref_put()` when you are done with the object.', 'put-when-done'],
  ['Lookups must be serialized against the final put.', 'serialize-lookup'],
  ['You must hold the lock during the lookup and the put.', 'serialize-lookup'],
])('%j is %s', async (text, obligation) => {
  expect(await ruleOf(text)).toMatchObject({ obligation, sentences: [{ fate: 'read' }] });
});

test.each([
  [
    'Pass the object on first, and only then call `kref_get()`.',
    ['demands hand-off', 'demands get (kref_get) only after hand-off'],
  ],
  ['You must take a reference after you share it.', ['demands get after hand-off']],
  ['Once you are done, avoid `kref_put()`.', ['forbids put (kref_put) if done']],
  ['Every lookup must happen without the lock.', ['demands lookup without hold-lock']],
  [
    'You must call `kref_get_unless_zero()` before you share it.',
    ['demands get (kref_get_unless_zero) before hand-off'],
  ],
  ['You must initialise the count before publishing the object.', ['demands init before hand-off']],
  ['Never touch the object after `kref_put()`.', ['forbids use after put (kref_put)']],
  [
    'You must hold `table_lock` while calling `kref_put()`.',
    ['demands hold-lock (table_lock) during put (kref_put)'],
  ],
  [
    '`kref_put_mutex()` must not be called with the mutex held.',
    ['forbids put (kref_put_mutex) during hold-lock (mutex)'],
  ],
  [
    'Call `kref_get_unless_zero()` only inside an RCU read section.',
    ['demands get (kref_get_unless_zero) only during read-section'],
  ],
  [
    'You must check the result of `kref_get_unless_zero()`.',
    ['demands check-result (kref_get_unless_zero)'],
  ],
  [
    'When you are done, you must call `kref_put()` and free the object.',
    ['demands put (kref_put) if done', 'demands free'],
  ],
])('%j is read as it stands, and gets the tests of no other rule', async (text, reading) => {
  const rule = await ruleOf(text);
  expect(readingOf(rule)).toEqual(reading);
  expect(rule.obligation).toBeUndefined();
});

test.each([
  ['Take a reference before you share the object.', undefined],
  ['You must initialise the count before publishing the object.', undefined],
  ['Never touch the object after `kref_put()`.', undefined],
  ['You must hold `table_lock` while calling `kref_put()`.', undefined],
  ['`kref_put_mutex()` must not be called with the mutex held.', undefined],
  ['Call `kref_get_unless_zero()` only inside an RCU read section.', undefined],
  ['You must check the result of `kref_get_unless_zero()`.', undefined],
  ['Pass the object on first, and only then call `kref_get()`.', 'wrong-rule'],
  ['Once you are done, avoid `kref_put()`.', 'wrong-rule'],
  ['Every lookup must happen without the lock.', 'wrong-rule'],
  ['When you are done, you must call `kref_put()` and free the object.', 'wrong-rule'],
  ['If you hold a reference, you must hold the lock while calling `kref_get()`.', 'needless-rule'],
])('the programs of %j give the warning %s', async (text, rule) => {
  const { log, files } = await emitted(`## Rules\n\n1. ${text}\n\n${ENTRIES}`);
  expect(log.warnings).toMatchObject(rule ? [{ rule, position: { line: 3 } }] : []);
  const tests = files.get('kref.rules.test.ts');
  expect(tests).toContain('assertHolds(check(');
  expect(tests.includes('assertViolated(check(')).toBe(!rule);
});

describe('a sentence of a tested rule that is not read', () => {
  const page = (note = '') =>
    `1. When you are done, you must call \`kref_put()\`.\n\n${note}   Fonts are exempt.\n\n${ENTRIES}`;

  test('is a warning at its line', async () => {
    const { log } = await load(page());
    expect(log.warnings).toMatchObject([{ rule: 'unread-sentence', position: { line: 3 } }]);
  });

  test('can be accepted by an annotation or an override', async () => {
    expect((await load(page('   <!-- krefgen: remark -->\n'))).log.warnings).toEqual([]);
    const overrides = JSON.stringify({ version: 1, rules: { 1: { remarks: ['exempt'] } } });
    const { log } = await load({ 'page.md': page(), 'page.overrides.json': overrides });
    expect(log.warnings).toEqual([]);
  });
});

test.each([
  ['The caller must hold the table lock.', ['demands hold-lock (table) during get (pin_get)']],
  [
    'Must not be called with `pin_lock` held.',
    ['forbids get (pin_get) during hold-lock (pin_lock)'],
  ],
  ['Must be called under rcu_read_lock().', ['demands get (pin_get) during read-section']],
  ['May sleep.', ['forbids get (pin_get) during atomic-context']],
  ['Any context.', ['permits get (pin_get) during atomic-context']],
])('Context: %s', async (text, reading) => {
  const header = `/**\n * pin_get - Take a reference.\n * @p: the pin\n * Context: ${text}\n */\nvoid pin_get(struct pin *p);`;
  const { spec, log } = await load({ 'pin.h': header });
  expect(spec.symbols[0].context.map(describeRulePart)).toEqual(reading);
  expect(log.warnings).toEqual([]);
});

describe('each change to a part of a rule in the guide', () => {
  const RULES = GUIDE.slice(GUIDE.indexOf('## The three rules'), GUIDE.indexOf('## Handing'))
    .replace(/^ +```c[^]*?```\n/gm, '')
    .replace(/(?<=\S)\n +/g, ' ');
  /** The titles of the rule's tests, and the programs that they run. */
  const testsOf = async (rules, number) => {
    const { files, log } = await emitted(rules + ENTRIES);
    const tests = [...files].filter(([name]) => name.includes(`.rules/rule-${number}`));
    return { log, tests: tests.map(([, text]) => text.replace(/page\.md:\d+/g, '')) };
  };
  const ruleAlone = (rules, number) => `## Rules\n\n${rules.split(/^(?=\d\. )/m)[number]}\n`;
  const unchanged = new Map();

  test.each([
    [1, 'must count', 'must not count'],
    [1, 'You must count', 'You may count'],
    [1, 'before you hand', 'after you hand'],
    [
      1,
      'count it with `kref_get()` before you hand it over',
      'hand it over before you count it with `kref_get()`',
    ],
    [1, ' before you hand it over', ''],
    [1, ' count it with `kref_get()`', ''],
    [1, '`kref_get()`', '`kref_put()`'],
    [1, 'needs no lock', 'needs no lock, and you must hold the lock'],
    [1, 'Your own reference keeps the count above zero, so this', 'This'],
    [2, 'must give', 'must never give'],
    [2, 'are finished', 'are not finished'],
    [2, 'When you are finished', 'Before you are finished'],
    [2, 'When you are finished with a reference, you', 'You'],
    [2, ', you must give it up with `kref_put()`', ''],
    [2, '`kref_put()`', '`kref_get()`'],
    [2, 'From then on the', 'The'],
    [3, 'must serialize', 'need not serialize'],
    [3, 'must serialize', 'must not serialize'],
    [3, 'without already', 'while already'],
    [3, 'against the final put', 'after the final put'],
    [3, 'To take a reference without already holding one, as a lookup does, you', 'You'],
    [3, ' serialize the lookup against the final put', ''],
    [3, 'is still there', 'is not there'],
  ])('rule %i, %j to %j, changes its tests or is reported', async (number, from, to) => {
    const rule = ruleAlone(RULES, number);
    if (!unchanged.has(number)) unchanged.set(number, await testsOf(rule, number));
    const before = unchanged.get(number);
    expect(before.log.warnings).toEqual([]);
    expect(before.tests.length).toBeGreaterThan(1);
    const { log, tests } = await testsOf(edit(rule, from, to), number);
    if (log.warnings.length === 0) expect(tests).not.toEqual(before.tests);
    else expect(log.warnings[0].rule).toMatch(/^(?:untested|wrong|needless)-rule|unread-sentence$/);
  });

  test.each([
    ['that outlives', 'that never outlives'],
    ['is a new owner', 'is no new owner'],
    ['needs no lock', 'needs a lock'],
    ['keeps the count', 'does not keep the count'],
    ['is not yours', 'is yours'],
    ['From then on', 'Until then'],
  ])('%j to %j is reported', async (from, to) => {
    const { log } = await load(edit(RULES, from, to) + ENTRIES);
    expect(log.warnings).toMatchObject([{ rule: 'unread-sentence' }]);
  });

  test.each([
    'A pointer that outlives your own use of it is a new owner. ',
    ' with `kref_get()`',
    'Your own reference keeps the count above zero, so this needs no lock.',
    ' with `kref_put()`',
    'From then on the pointer is not yours to follow.',
    ' against the final put',
    ', so that the object is still there when you count it',
  ])('dropping %j changes the reading', async (words) => {
    const readings = async (rules) => (await load(rules + ENTRIES)).spec.rules.map(readingOf);
    expect(await readings(edit(RULES, words, ''))).not.toEqual(await readings(RULES));
  });
});
