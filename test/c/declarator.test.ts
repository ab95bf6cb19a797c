import { expect, test } from 'vitest';
import { blankAttributes, blankComments } from '../../generator/c/normalize.js';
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

test('attributes become spaces, and look-alikes stay', () => {
  const source = '__must_check __u32 __f(int __rcu *p) __releases(\n&(p)->l) { g("__rcu"); }';
  expect(blankAttributes(source)).toBe(
    '             __u32 __f(int       *p)            \n         { g("__rcu"); }',
  );
});

test('comments become spaces, but not inside literals', () => {
  expect(blankComments('a /* b\nc */ "/*" \'"\' // d\ne')).toBe('a     \n     "/*" \'"\'     \ne');
});
