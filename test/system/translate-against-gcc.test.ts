// Random C functions, translated and run, must give what gcc's build of them gives.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { folderWith, moduleOf, typeErrors } from '../generator/support.js';

const TYPES = ['int', 'unsigned int', 'unsigned char', 'short', 'bool'];
const EDGES = [0, 1, -1, 2, 255, 2 ** 31 - 1, -(2 ** 31), -(2 ** 30), 12345];

const variable = fc.constantFrom('a', 'b', 'c', 'd');
const { expression } = fc.letrec((tie) => {
  const inner = tie('expression');
  const operator = fc.constantFrom(...'+ - * & | ^ < <= > >= == != && ||'.split(' '));
  const of = (parts, format) => fc.tuple(...parts).map((values) => format(...values));
  return {
    expression: fc.oneof(
      { maxDepth: 4, depthSize: 'large' },
      fc.oneof(
        variable,
        variable,
        fc.constantFrom('0', '1', '7', '3U', '0x80000000', 'INT_MAX', 'INT_MIN', 'UINT_MAX'),
      ),
      of([inner, operator, inner], (x, op, y) => `(${x} ${op} ${y})`),
      of([inner, operator, inner, operator, inner], (...parts) => `(${parts.join(' ')})`),
      of(
        [inner, fc.constantFrom('/ 3', '% 5', '/ 7U', '% -3', '>> 3', '<< 5')],
        (x, rest) => `(${x} ${rest})`,
      ),
      of(
        [fc.constantFrom('-', '~', '!', ...TYPES.map((type) => `(${type})`)), inner],
        (op, x) => `(${op} ${x})`,
      ),
      of([inner, inner, inner], (x, y, z) => `(${x} ? ${y} : ${z})`),
    ),
  };
});

const assignment = fc
  .tuple(variable, fc.constantFrom('=', '+=', '-=', '*=', '^='), expression)
  .map((parts) => `${parts.join(' ')};`);
const statement = fc.oneof(
  assignment,
  fc.tuple(expression, assignment, assignment).map(([test, x, y]) => `if (${test}) ${x} else ${y}`),
  fc
    .tuple(expression, assignment)
    .map(
      ([test, x]) => `for (int i = 0; i < 3; i++) { if (${test}) continue; ${x} if (c) break; }`,
    ),
  fc
    .tuple(expression, fc.constantFrom('first', 'second'))
    .map(([test, label]) => `if (${test}) goto ${label};`),
  expression.map((test) => `if (fuel-- > 0 && ${test}) goto again;`),
);
const type = fc.constantFrom(...TYPES);
const body = fc
  .tuple(type, type, fc.array(statement, { minLength: 1, maxLength: 5 }), assignment, expression)
  .map(([c, d, statements, last, result]) =>
    [
      `int fuel = 2; ${c} c = a; ${d} d = b;`,
      'again:',
      ...statements,
      `first: ${last}`,
      `second: return ${result} + a + b + c + d;`,
    ].join('\n'),
  );

test('400 random functions agree with gcc on 81 pairs of arguments each', async () => {
  const functions = fc
    .sample(body, { numRuns: 400, seed: 20261221 })
    .map((code, n) => `int lab_${n}(int a, unsigned int b) {\n${code}\n}`);
  const main = `#include <limits.h>\n#include <stdbool.h>\n#include <stdio.h>\n#include "lab.h"
    int edges[] = { ${EDGES.map((n) => `${n}LL`)} };
    int (*all[])(int, unsigned) = { ${functions.map((_, n) => `lab_${n}`)} };
    int main(void) {
      for (int f = 0; f < ${functions.length}; f++, puts(""))
        for (int i = 0; i < ${EDGES.length ** 2}; i++) printf("%d ", all[f](edges[i / ${EDGES.length}], edges[i % ${EDGES.length}]));
    }`;
  const header = `/**\n * lab_0 - the first\n * @a: one\n * @b: another\n */\n${functions.join('\n')}\n`;
  const folder = folderWith({ 'lab.h': header, 'main.c': main });
  execFileSync('gcc', ['-w', '-fwrapv', '-o', 'main', 'main.c'], { cwd: folder });
  const expected = execFileSync(join(folder, 'main'), { encoding: 'utf8' }).split('\n');

  const { exports, text, warnings } = await moduleOf({ 'lab.h': header });
  expect(warnings).toEqual([]);
  expect(await typeErrors(folderWith({ 'lab.ts': text }))).toEqual([]);
  for (const [n, code] of functions.entries()) {
    const results = EDGES.flatMap((a) => EDGES.map((b) => exports[`lab_${n}`](a, b >>> 0)));
    expect(results, code).toEqual(expected[n].trim().split(' ').map(Number));
  }
});
