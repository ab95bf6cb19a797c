// Thirteen pages of Linux 6.12, each given alone. docs/kernel-code.md lists the errors in them.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { loadExamples } from '../../generator/cli/load-examples.js';
import { Diagnostics } from '../../generator/diagnostics.js';
import { verifyExamples } from '../../generator/verify/verify.js';
import { summary } from '../generator/support.js';
import { kernelTree } from './support/kernel-trees.js';

const OVERRIDES = fileURLToPath(new URL('fixtures/other-pages.overrides.json', import.meta.url));

const without = (name) => [new RegExp(`\\b${name}\\(.*\\);`), ';'];
const twice = (name) => [new RegExp(`(?=\\b${name}\\((.*)\\);)`), `${name}($1); `];
const unchecked = [/while \(.*\);/, 'while (0);'];
const holds = ([from, to], caught) => ({ result: 'holds', bug: { from, to, caught } });
const fails = (result) => ({ result });
const stated = (expected) => ({ ...expected, isStated: true });

/** By page: how many blocks are pseudo-code, declarations and unsupported, and each verdict in order. */
const PAGES = {
  'RCU/rcuref': [[4, 0, 0], []],
  'RCU/listRCU': [[0, 1, 13], []],
  'RCU/whatisRCU': [
    [3, 3, 5],
    [
      fails('invalid-pointer'),
      fails('invalid-pointer'),
      fails('invalid-pointer'),
      holds(twice('kfree_rcu'), 'use-after-free'),
      fails('invalid-pointer'),
    ],
  ],
  'RCU/rculist_nulls': [[2, 1, 5], []],
  'RCU/rcu_dereference': [
    [1, 1, 8],
    [stated(fails('lock-held')), stated(fails('lock-held')), stated(fails('data-race'))],
  ],
  'RCU/NMI-RCU': [[0, 1, 5], []],
  'RCU/rcubarrier': [[0, 0, 7], []],
  'kernel-hacking/locking': [
    [0, 0, 6],
    [
      stated(fails('data-race')),
      holds(without('kfree'), 'leak'),
      holds([/(?=spin_unlock_irqrestore)/, 'msleep(1); '], 'sleep-in-atomic'),
      holds(without('atomic_inc'), 'use-after-free'),
      holds([/spin_lock_init/, 'spin_unlock'], 'bad-unlock'),
      holds(without('mutex_unlock'), 'lock-held'),
    ],
  ],
  'locking/seqlock': [
    [3, 0, 0],
    [
      holds(twice('write_seqcount_begin'), 'assertion'),
      holds(unchecked, 'data-race'),
      holds(without('write_sequnlock'), 'lock-held'),
      holds(unchecked, 'data-race'),
      holds(twice('read_seqlock_excl'), 'deadlock'),
      holds(unchecked, 'data-race'),
    ],
  ],
  'locking/spinlocks': [
    [1, 0, 0],
    [
      holds([/spin_unlock_irqrestore\((.*),.*/, 'spin_unlock($1);'], 'lock-held'),
      holds(without('read_unlock_irqrestore'), 'deadlock'),
      holds(twice('spin_unlock'), 'bad-unlock'),
      holds([/rwlock_init/, 'read_unlock'], 'bad-unlock'),
    ],
  ],
  'scheduler/completion': [[1, 2, 1], [stated(holds(without('complete'), 'deadlock'))]],
  'core-api/kobject': [[0, 16, 3], []],
  'core-api/circular-buffers': [[0, 0, 6], []],
};

describe.each(Object.entries(PAGES))('%s', (page, [counts, expected]) => {
  test('gets its verdicts, and a bug planted in each that holds is caught', async () => {
    const path = join(kernelTree('6.12'), `Documentation/${page}.rst`);
    const { spec, apis } = await loadExamples(
      [path],
      { overrides: [OVERRIDES] },
      new Diagnostics(),
    );
    const all = [...verifyExamples(spec, apis, () => ({}))];
    const judged = all.filter(({ verdict }) => verdict !== 'untranslated');
    const sorted = ['pseudo-code', 'declarations', 'unsupported'].map(
      (name) => all.filter(({ category }) => category === name).length,
    );
    expect.soft(sorted).toEqual(counts);
    expect(
      judged.map((each) => [summary(each), !!(each.example.scenario ?? each.example.borrows)]),
    ).toEqual(expected.map(({ result, isStated }) => [result, !!isStated]));

    for (const [index, { example }] of judged.entries()) {
      const { bug } = expected[index];
      if (!bug) continue;
      const planted = { ...example, code: example.code.replace(bug.from, bug.to) };
      const examples = spec.examples.map((each) => (each === example ? planted : each));
      const [verdict] = verifyExamples({ ...spec, examples }, apis, (each) =>
        each === planted ? {} : undefined,
      );
      expect.soft(summary(verdict), `line ${example.line}`).toBe(bug.caught);
    }
  });
});
