import * as c from 'krefgen/check';
import * as k from 'krefgen/runtime';
import { expect, test } from 'vitest';
import { holds, violation } from './verdicts.js';

const reuse = { quarantine: false };

/** Each block is marked by its owner, so a block that is handed out twice or not zeroed shows. */
function setUp(bytes: number) {
  const arena = k.Arena.create({ bytes, threads: 4 });
  const allocate = (size: number, mark: number) => {
    const block = k.kmalloc(arena, k.View, size);
    if (block) expect(Atomics.exchange(block.words, block.index, mark), 'a new block').toBe(0);
    c.outcome(block ? 'allocated' : 'full');
    return () => {
      if (block) expect(block.words[block.index], 'a block in use').toBe(mark);
      k.kfree(block);
    };
  };
  return { arena, allocate };
}

test.each([
  ['small blocks', 48, 48],
  ['runs of pages', 400, 400],
  ['one of each', 48, 400],
])('two threads allocate and free %s, and each frees one of the other', (_, mine, theirs) => {
  const scenario = () => {
    const { allocate } = setUp(4096);
    const free = allocate(mine, 1);
    c.spawn('other', () => [free(), allocate(theirs, 2)()]);
    allocate(mine, 3)();
  };
  expect(holds(scenario, reuse).outcomes).toEqual(['allocated']);
});

test('a packed block is taken while its neighbour is freed', () => {
  const scenario = () => {
    const { allocate } = setUp(1 << 20);
    c.spawn('other', allocate(2500, 1));
    allocate(2500, 2)();
  };
  expect(holds(scenario, reuse).outcomes).toEqual(['allocated']);
});

test('two threads pack a block each', () => {
  const scenario = () => {
    const { allocate } = setUp(1 << 20);
    c.spawn('other', () => allocate(2500, 1));
    allocate(2500, 2);
  };
  expect(holds(scenario, { ...reuse, maxLeaked: 2 }).outcomes).toEqual(['allocated']);
});

test('a thread takes back the blocks that another frees, in a full arena', () => {
  const scenario = () => {
    const { allocate } = setUp(2048);
    const frees = Array.from({ length: 12 }, () => allocate(100, 1));
    c.spawn('other', () => frees.slice(0, 2).forEach((free) => free()));
    [allocate(100, 2), allocate(100, 3), ...frees.slice(2)].forEach((free) => free());
  };
  expect(holds(scenario, reuse).outcomes).toEqual(['allocated', 'full']);
});

test('with reuse, a second free is still caught', () => {
  const scenario = () => {
    const free = setUp(4096).allocate(48, 0);
    c.spawn('other', free);
    free();
  };
  violation('double-release', scenario, reuse);
});
