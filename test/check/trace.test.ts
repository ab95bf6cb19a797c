import { readFileSync } from 'node:fs';
import * as c from 'krefgen/check';
import * as k from 'krefgen/runtime';
import { expect, test } from 'vitest';
import { Item, kernel, put } from './scenarios.js';
import { violation } from './verdicts.js';

test('a trace has one line for each place, in names, with no needless thread or switch', () => {
  const { message, trace } = violation('use-after-free', () => {
    c.at('doc:1  setup');
    const { list, mutex, create } = kernel();
    c.at('doc:2  publish');
    const item = create();
    k.list_add(item.link, list);
    c.spawn('idler', () => [k.mutex_lock(mutex), k.mutex_unlock(mutex)]);
    c.spawn('reader', () => {
      c.at('doc:3  look');
      const found = k.list_first_entry_or_null(list, Item, 'link');
      c.at('doc:4  get');
      if (found && k.refcount_inc_not_zero(found.count)) k.refcount_dec_and_test(found.count);
    });
    c.at('doc:5  put');
    k.mutex_lock(mutex);
    put(item, () => k.INIT_LIST_HEAD(list));
    k.mutex_unlock(mutex);
    c.at('doc:6  free');
    k.kfree(item);
  });
  expect(message).toBe(
    'reader reads Item#1.count after it was freed (allocated by main at doc:2, freed by main at doc:6)',
  );
  expect(trace.join('\n')).toMatchInlineSnapshot(`
    "main   | doc:1  setup   | sets list.next = &list; sets list.prev = &list
    main   | doc:2  publish | allocates Item#1; sets Item#1.count = 1; (2 more steps); sets Item#1.link.prev = &list; sets list.next = &Item#1.link; sets list.prev = &Item#1.link; starts idler; starts reader
    main   | doc:5  put     | locks mutex; Item#1.count 1 → 0
    reader | doc:3  look    | reads list.next = &Item#1.link
    main   | doc:5  put     | sets list.next = &list; sets list.prev = &list; unlocks mutex
    main   | doc:6  free    | frees Item#1
    reader | doc:4  get     | reads Item#1.count after it was freed"
  `);
});

test("without `at`, a line shows the user's file and line", () => {
  const { trace } = violation('assertion', () => {
    const count = c.cell('count');
    c.spawn('adder', () => count.add(2)); // first
    expect(count.get()).toBe(0); // second
  });
  const source = readFileSync(new URL(import.meta.url), 'utf8').split('\n');
  const place = (end) => `trace.test.ts:${source.findIndex((line) => line.endsWith(end)) + 1}`;
  expect(trace.slice(1)).toEqual([
    `adder | ${place('// first')} | count 0 → 2`,
    `main  | ${place('// second')} | reads count = 2; fails: expected 2 to be +0 // Object.is equality`,
  ]);
});

test('a long run is cut down to its start and its end', () => {
  const { trace } = violation('leak', () => {
    const count = c.cell('count');
    for (let round = 0; round < 500; round++) {
      c.at(`round ${round}`);
      count.add();
    }
    kernel().create();
  });
  expect(trace).toHaveLength(120);
  expect(trace).toContain('(381 more lines)');
  expect(trace.at(-1)).toContain('allocates Item#1');
});
