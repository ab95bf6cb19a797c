// An example's unmarked accesses are plain, and its marked ones atomic.
import { expect, test } from 'vitest';
import { summary } from '../../generator/support.js';
import { verdictOf } from './support.js';

const SHARED = `struct pair { int x; struct pair *next; char c, d; u64 wide; unsigned p : 1, q : 1; int row[2]; };
static struct pair s, t; static int n, *to; static volatile int v; static atomic_t a;
void before(void) { to = &n; }`;

test.each([
  ['n++', 'n++', 'data-race'],
  ['*to = 1', 'int y = READ_ONCE(n)', 'data-race'],
  ['s.next = &t', 'void *y = s.next', 'data-race'],
  ['s.wide = 1', 'u64 y = s.wide', 'data-race'],
  ['s.row[1] = 1', 'WRITE_ONCE(s.row[1], 2)', 'data-race'],
  ['s.p = 1', 's.q = 1', 'data-race'],
  ['t = s', 'WRITE_ONCE(s.x, 1)', 'data-race'],
  ['memset(&s, 0, sizeof(s))', 'int y = READ_ONCE(s.x)', 'data-race'],
  ['WRITE_ONCE(n, 1)', 'int y = data_race(s.x) + n', 'data-race'],
  ['s.c = 1', 's.d = 1', 'holds'],
  ['s.row[0] = n', 's.row[1] = n', 'holds'],
  ['WRITE_ONCE(*to, 1)', 'int y = READ_ONCE(n)', 'holds'],
  ['rcu_assign_pointer(s.next, &t)', 'void *y = rcu_access_pointer(s.next)', 'holds'],
  ['v = 1', 'v = 2', 'holds'],
  ['n = 1', 'int y = data_race(n && s.x)', 'holds'],
  ['data_race(n++)', 'data_race(n++)', 'holds'],
  ['n = 1; smp_store_release(&s.x, 1)', 'if (smp_load_acquire(&s.x)) n++', 'holds'],
  ['n = 1; atomic_inc(&a)', 'if (atomic_read(&a)) n++', 'holds'],
])('%s beside %s: %s', async (one, two, expected) => {
  const verdict = await verdictOf(
    `${SHARED}\nvoid one(void) { ${one}; }\nvoid two(void) { ${two}; }`,
  );
  expect(summary(verdict)).toBe(expected);
  if (expected !== 'holds')
    expect(verdict.violation.message).toMatch(/page.md:5.* and .*page.md:6/);
});
