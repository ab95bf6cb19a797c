import fc from 'fast-check';
import * as R from 'krefgen/runtime';
import { expect, test } from 'vitest';
import { entryType } from './fixtures/entry.js';
import { heapError } from './support/errors.js';

const Entry = entryType(R);

function setUp() {
  const arena = R.Arena.create({ bytes: 1 << 16 });
  const head = R.kmalloc(arena, R.ListHead);
  R.INIT_LIST_HEAD(head);
  const entry = (id) => Object.assign(R.kmalloc(arena, Entry), { id });
  const ids = () => [...R.list_for_each_entry(head, Entry, 'link')].map(({ id }) => id);
  return { head, entry, ids };
}

test('a list behaves as an array does', () => {
  const names = [
    'add',
    'add_tail',
    'add_rcu',
    'add_tail_rcu',
    'del',
    'del_init',
    'del_rcu',
    'move',
    'move_tail',
    'replace_rcu',
  ];
  const steps = fc.array(fc.tuple(fc.constantFrom(...names), fc.nat()), {
    maxLength: 40,
    size: 'max',
  });
  const property = fc.property(steps, (steps) => {
    const { head, entry, ids } = setUp();
    const model = [];
    steps.forEach(([name, pick], id) => {
      const call = R[`list_${name}`];
      const adds = name.startsWith('add');
      if (!adds && model.length === 0) return;
      const at = pick % model.length;
      const subject = adds ? entry(id) : model.splice(at, 1)[0];
      if (name === 'replace_rcu') {
        model.splice(at, 0, entry(id));
        call(subject.link, model[at].link);
      } else {
        call(subject.link, head);
        if (!name.startsWith('del')) model[name.includes('tail') ? 'push' : 'unshift'](subject);
      }
      expect(ids()).toEqual(model.map((each) => each.id));
      expect([R.list_empty(head), R.list_is_singular(head)]).toEqual([
        model.length === 0,
        model.length === 1,
      ]);
      expect(R.list_first_or_null_rcu(head, Entry, 'link')?.id).toBe(model[0]?.id);
      if (model.length > 0) expect(R.list_last_entry(head, Entry, 'link').id).toBe(model.at(-1).id);
    });
  });
  fc.assert(property, { seed: 3, numRuns: 60 });
});

test('the safe walk lets its body free each entry', () => {
  const { head, entry, ids } = setUp();
  for (const id of [1, 2, 3, 4]) R.list_add_tail(entry(id).link, head);
  for (const each of R.list_for_each_entry_safe(head, Entry, 'link')) {
    if (each.id === 3) continue;
    R.list_del(each.link);
    R.kfree(each);
  }
  expect(ids()).toEqual([3]);
});

test('a reader standing on an entry that list_del_rcu removed can go on', () => {
  const { head, entry } = setUp();
  const [first, second] = [entry(1), entry(2)];
  for (const each of [first, second]) R.list_add_tail_rcu(each.link, head);
  R.list_del_rcu(first.link);
  expect(R.list_entry(first.link.next, Entry, 'link').id).toBe(2);
});

test('NULL and poisoned links, and a second add, throw and leave the list whole', () => {
  const { head, entry, ids } = setUp();
  const [gone, kept] = [entry(1), entry(2)];
  expect(() => R.list_del(gone.link)).toThrow(heapError('bad-pointer', /NULL/));
  for (const each of [gone, kept]) R.list_add(each.link, head);
  R.list_del(gone.link);
  expect(() => R.list_del(gone.link)).toThrow(heapError('bad-pointer', /poisoned/));
  expect(() => gone.link.next).toThrow(heapError('bad-pointer', /poisoned/));
  expect(() => R.list_add(kept.link, head)).toThrow(heapError('bad-pointer', /already/));
  expect(ids()).toEqual([2]);
});
