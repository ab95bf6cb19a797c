import { beforeAll, expect, test } from 'vitest';
import { baseType, declared } from '../../generator/c/declarator.js';
import { blankAttributes, blankComments } from '../../generator/c/normalize.js';
import { loadCParser, parseC } from '../../generator/c/parser.js';
import { readVariables } from '../../generator/c/variable.js';
import { formatCType } from '../../generator/spec/c-type.js';

beforeAll(loadCParser);

test.each([
  'unsigned long n',
  'const struct pin *pins[4]',
  'int drop(struct pin *pin, void (*done)(struct pin *pin))',
  'int (*table[N + 1])(void *, int (*)(char), ...)',
  'void (*pick(int which))(void)',
  'char (*rows)[]',
])('%s is read as it is written', (source) => {
  const node = parseC(`${source};`).firstNamedChild;
  const { name, type } = declared(baseType(node), node.childForFieldName('declarator'));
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

test('the short cut for plain declarations reads what the parser does', () => {
  const types = ['int', 'const char', 'struct pin', 'unsigned long', 'unsigned', 'long long', 'u8'];
  const declarators = ['', 'x', '*', '**x', '* const x', 'x[4]', '*x[]'];
  const params = types.flatMap((type) => declarators.map((it) => `${type} ${it}`));
  const lists = ['', 'void', ...params.map((param) => `${param}, void *`)];
  for (const source of [...params, ...lists.map((list) => `u8 *(*f)(${list})`)]) {
    const [node] = parseC(`void g(${source});`).descendantsOfType('parameter_declaration');
    const parsed = declared(baseType(node), node.childForFieldName('declarator'));
    expect(readVariables('param', source), source).toEqual([parsed]);
  }
});
