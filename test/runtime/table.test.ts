import fc from 'fast-check';
import { struct, Table, u32 } from 'krefgen';
import { expect, test } from 'vitest';
import { heapError } from './support/errors.js';
import { disposeAll, tidyHeap, tracked } from './support/heaps.js';

test('a table behaves as a Map from which released objects vanish', () => {
  const key = fc.constantFrom(0, -0, 1, '1', '', NaN, 0.5, 'a', 'a\0', '\ud800', 'x'.repeat(3000));
  const step = fc.tuple(fc.constantFrom('set', 'add', 'delete', 'release'), key, fc.nat(3));
  const { Item, make } = tracked();
  const property = fc.property(fc.array(step, { maxLength: 50, size: 'max' }), (steps) => {
    const heap = tidyHeap({ bytes: 1 << 19 });
    const table = Table.open(heap, 'items', Item, { buckets: 2 });
    const model = new Map();
    const handles = [0, 1, 2, 3].map((id) => make(heap, id));
    for (const [action, key, id] of steps) {
      if (action === 'release') {
        handles[id].dispose();
        handles[id] = make(heap, id);
        for (const [each, mapped] of model) if (mapped === id) model.delete(each);
      } else if (action === 'delete') {
        expect(table.delete(key)).toBe(model.delete(key));
      } else {
        const adds = action === 'set' || !model.has(key);
        expect(table[action](key, handles[id]) ?? true).toBe(adds);
        if (adds) model.set(key, id);
      }
      using found = table.get(key);
      expect([found?.value.id, table.has(key)]).toEqual([model.get(key), model.has(key)]);
    }
    expect(new Set(table.keys())).toEqual(new Set(model.keys()));
    disposeAll(handles);
    expect(table.size).toBe(0);
  });
  fc.assert(property, { seed: 2, numRuns: 60 });
});

test('entries do not pile up, whether they end by release, replacement or deletion', () => {
  const heap = tidyHeap({ bytes: 1 << 15 });
  const { Item, make } = tracked();
  const table = Table.open(heap, 'items', Item);
  using lasting = make(heap, 0);
  for (let key = 0; key < 5000; key++) {
    table.getOrCreate(key, () => make(heap, key)).dispose();
    table.set('replaced', lasting);
    table.add('replaced', lasting);
    table.set(key, lasting);
    table.delete(key);
  }
  expect(table.keys()).toEqual(['replaced']);
});

test('an object is out of its tables before its hook runs', () => {
  const heap = tidyHeap();
  const seen = [];
  const Item = struct('Item', {}, { release: () => seen.push(table.get('key')) });
  const table = Table.open(heap, 'items', Item);
  table.getOrCreate('key', () => heap.alloc(Item)).dispose();
  expect(seen).toEqual([null]);
});

test('getOrCreate disposes its own object when another gets in first', () => {
  const heap = tidyHeap();
  const { Item, make, released } = tracked();
  const table = Table.open(heap, 'items', Item);
  using rival = make(heap, 1);
  using found = table.getOrCreate('key', () => {
    Table.open(heap, 'items', Item).set('key', rival);
    return make(heap, 2);
  });
  expect([found.value.id, released]).toEqual([1, [2]]);
});

test('a table refuses the wrong type, heap and key', () => {
  const heap = tidyHeap();
  const { Item, make } = tracked();
  const Other = struct('Other', { id: u32 });
  const table = Table.open(heap, 'items', Item);
  using foreign = make(tidyHeap(), 1);
  expect(() => Table.open(heap, 'items', Other)).toThrow(heapError('wrong-type', /table items/));
  expect(() => table.getOrCreate(1, () => heap.alloc(Other))).toThrow(heapError('wrong-type'));
  expect(() => table.set(1, foreign)).toThrow(heapError('wrong-heap'));
  expect(() => table.get({})).toThrow(/string or a number/);
});
