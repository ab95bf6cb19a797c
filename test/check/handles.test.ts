// The handle layer's own paths in every schedule. Each ends with an integrity walk of the heap.
import { array, f32, string, struct } from 'krefgen';
import * as c from 'krefgen/check';
import { describe, expect, test } from 'vitest';
import { setUp } from './small-heap.js';
import { holds, violation } from './verdicts.js';

const releasedOnce = (counts: number[]) => expect(counts[1]).toBe(1);

function tryAdopt(heap, type, ticket) {
  try {
    return heap.adopt(type, ticket);
  } catch (error) {
    if (error.kind !== 'spent-ticket') throw error;
    return null;
  }
}

/** Each scenario with the outcomes that it must be able to reach, and no others. */
const paths = {
  'a hand-off to two workers': [
    [],
    () => {
      const { heap, Box, box, endsClean } = setUp();
      using mine = box(1);
      for (const ticket of [mine.share(), mine.transfer()]) {
        c.spawn('worker', () => {
          using theirs = heap.adopt(Box, ticket);
          expect(theirs.value.id).toBe(1);
        });
      }
      endsClean(releasedOnce);
    },
  ],
  'a ticket that one thread adopts while another revokes it': [
    ['adopted', 'revoked'],
    () => {
      const { heap, Box, box, endsClean } = setUp();
      const ticket = box(1).transfer();
      c.spawn('worker', () => {
        using theirs = tryAdopt(heap, Box, ticket);
        if (theirs) c.outcome('adopted');
      });
      if (heap.revoke(ticket)) c.outcome('revoked');
      endsClean(releasedOnce);
    },
  ],
  'a table lookup beside the last put': [
    ['1', 'null'],
    () => {
      const { box, table, endsClean } = setUp();
      using mine = box(1);
      table.set(7, mine);
      c.spawn('reader', () => {
        using found = table.get(7);
        c.outcome(found?.value.id ?? null);
      });
      endsClean(releasedOnce);
    },
  ],
  'a weak upgrade beside the last put': [
    ['1', 'null'],
    () => {
      const { heap, Box, box, endsClean } = setUp();
      using mine = box(1);
      const ticket = mine.weak().transfer();
      c.spawn('reader', () => {
        using weak = heap.adoptWeak(Box, ticket);
        using found = weak.upgrade();
        c.outcome(found?.value.id ?? null);
      });
      endsClean(releasedOnce);
    },
  ],
  'a table lookup beside a replacement': [
    ['1', '2'],
    () => {
      const { box, table, endsClean } = setUp();
      using first = box(1);
      using second = box(2);
      table.set(7, first);
      const reader = c.spawn('reader', () => {
        using found = table.get(7);
        c.outcome(found?.value.id ?? null);
      });
      table.set(7, second);
      c.join(reader);
      endsClean();
    },
  ],
  'two threads that get or create one key': [
    ['1 1', '2 2'],
    () => {
      const { box, table, endsClean } = setUp();
      const seen = new Int32Array(c.sharedBuffer(8));
      const ready = c.cell('ready');
      for (const me of [0, 1]) {
        c.spawn('user', () => {
          // Each takes its pages in turn: the allocator's races are checked on their own.
          c.waitUntil(() => ready.get() === me);
          using early = box(me ? 3 : 0);
          table.set(me, early);
          early.dispose();
          ready.add();
          c.waitUntil(() => ready.get() === 2);
          using found = table.getOrCreate(7, () => box(me + 1));
          seen[me] = found.value.id;
          c.waitUntil(() => seen[1 - me] !== 0);
        });
      }
      endsClean(() => c.outcome(seen.join(' ')));
    },
  ],
} as const;

// Quarantine shows a use after free; without it, freed blocks are reused.
describe.each([true, false])('with quarantine: %s', (quarantine) => {
  test.each(Object.keys(paths))('%s', (name) => {
    const [outcomes, scenario] = paths[name];
    expect(holds(scenario, { quarantine }).outcomes ?? []).toEqual(outcomes);
  });
});

test('a handle that is never disposed is a leak, and the trace names its fields', () => {
  const { message, trace } = violation('leak', () => {
    const { heap, Box, box } = setUp();
    const ticket = box(1).share();
    c.spawn('worker', () => {
      using theirs = heap.adopt(Box, ticket);
      theirs.value.id++;
    });
  });
  expect(message).toMatch(/^Box#1 \(allocated by main at small-heap.ts:\d+\) is never freed$/);
  expect(trace.join('\n')).toMatch(/handles.test.ts:\d+ \| reads Box#1.id = 1; sets Box#1.id = 2/);
  expect(trace.at(-1)).toMatch(/^worker \| handles.test.ts:\d+ \| .*Box#1's count 2 → 1$/);
});

test('a deadlock names a lock field, and the line that waits for it', () => {
  const { trace } = violation('deadlock', () => {
    const { heap, Box, box } = setUp();
    const mine = box(1);
    const ticket = mine.share();
    mine.value.lock.lock();
    c.join(c.spawn('worker', () => void heap.adopt(Box, ticket).value.lock.lock()));
  });
  expect(trace.at(-1)).toMatch(/handles.test.ts:\d+ \| waits for Box#1.lock, which main holds$/);
});

test('a handle that is shared with a thread, in place of a ticket, is refused', () => {
  const scenario = () => {
    using mine = setUp().box(1);
    c.spawn('worker', () => void mine.value.id);
  };
  expect(() => c.check(scenario)).toThrow(/worker depends on a JavaScript variable/);
});

test('array and string fields are seen, and so is a raw view that outlives its handle', () => {
  const Sample = struct('Sample', { name: string(8), values: array(f32, 2) });
  const scenario = (keepView: boolean) => () => {
    const { heap } = setUp();
    const mine = heap.alloc(Sample);
    const { values } = mine.value;
    mine.value.name = 'héllo';
    const ticket = mine.share();
    c.spawn('worker', () => {
      using theirs = heap.adopt(Sample, ticket);
      c.outcome(`${theirs.value.name} ${theirs.value.values[1]}`);
    });
    if (keepView) mine.dispose();
    values[1] = 1.5;
    mine.dispose();
  };
  expect(holds(scenario(false)).outcomes).toEqual(['héllo 0', 'héllo 1.5']);
  expect(violation('use-after-free', scenario(true)).message).toMatch(/^main writes Sample#1\+/);
});
