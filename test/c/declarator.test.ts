import { expect, test } from 'vitest';
import { blankAttributes, blankComments } from '../../generator/c/normalize.js';
import { readFunction } from '../../generator/c/prototype.js';
import { readVariables } from '../../generator/c/variable.js';
import { formatCType } from '../../generator/spec/c-type.js';

test.each([
  'unsigned long n',
  'const struct pin *pins[4]',
  'int drop(struct pin *pin, void (*done)(struct pin *pin))',
  'int (*table[N + 1])(void *, int (*)(char), ...)',
  'void (*pick(int which))(void)',
  'char (*rows)[]',
])('%s is read as it is written', (source) => {
  const [{ name, type }] = readVariables('member', source);
  expect(formatCType(type, name)).toBe(source);
});

test.each([
  ['static my_inline my_const int f(int a)', 'int'],
  ['__my_api __my_inline bool f(void)', 'bool'],
  ['my_deprecated my_cold const Frame *f(void)', 'const Frame *'],
  ['my_alloc_size(1, 2) void *f(size_t a, size_t b)', 'void *'],
  ['void *f(size_t a) my_malloc my_alloc_size(1)', 'void *'],
  ['int64_t my_const f(int a)', 'int64_t'],
])('macros that are not known leave %s readable', (text, type) => {
  const { name, returns } = readFunction({ text, offset: 0 });
  expect([name, formatCType(returns)]).toEqual(['f', type]);
});

test.each(['int', 'size_t'])('a second prototype, which returns %s, is no macro', (type) => {
  const { problem } = readFunction({ text: `int my_f(int a) ${type} my_g(int b)`, offset: 0 });
  expect(problem).toContain('follows the parameters');
});

test('attributes become spaces, and look-alikes stay', () => {
  const source = '__must_check __u32 __f(int __rcu *p) __releases(\n&(p)->l) { g("__rcu"); }';
  expect(blankAttributes(source)).toBe(
    '             __u32 __f(int       *p)            \n         { g("__rcu"); }',
  );
});

test('comments become spaces, but not inside literals', () => {
  expect(blankComments('a /* b\nc */ "/*" \'"\' // d\ne')).toBe('a     \n     "/*" \'"\'     \ne');
});
