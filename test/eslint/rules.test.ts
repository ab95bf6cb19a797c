import { mkdtempSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { Linter } from 'eslint';
import krefgen from 'krefgen/eslint';
import tseslint from 'typescript-eslint';
import { afterAll, describe, expect, test } from 'vitest';

const IMPORTS = `
  import { kref_get_unless_zero, kref_put, kref_put_mutex } from 'krefgen/kref';
  import { kfree } from 'krefgen/runtime';
`;
const folder = mkdtempSync(join(tmpdir(), 'krefgen lint '));
afterAll(() => rmSync(folder, { recursive: true }));

function lint(code: string, spec?: unknown) {
  const typescript = { files: ['**/*.ts'], languageOptions: { parser: tseslint.parser } };
  const config = [typescript, krefgen.configs.recommended, { settings: { krefgen: { spec } } }];
  return new Linter({ cwd: folder }).verify(code, config, join(folder, 'user.ts'));
}

const broken = (code: string) =>
  lint(IMPORTS + code).map(({ ruleId, message }) => ruleId ?? message);

describe('no-unchecked-result', () => {
  test.each([
    'kref_get_unless_zero(k);',
    'void kref_get_unless_zero(k);',
    'entry && kref_get_unless_zero(k);',
    'entry ? kref_get_unless_zero(k) : null;',
    'if ((kref_get_unless_zero(k), entry)) use();',
    'for (kref_get_unless_zero(k); ; ) use();',
    'kref_get_unless_zero?.(k)! as number;',
    'kref_get_unless_zero(k) === 1;',
    'const got = kref_get_unless_zero(k);',
    'let got; got = kref_get_unless_zero(k); void got;',
    'all.forEach(kref_get_unless_zero);',
    'all.forEach((k) => kref_get_unless_zero(k));',
    'kref_get_unless_zero.call(null, k);',
    'const pin = kref_get_unless_zero; pin(k);',
    "import { kref_get_unless_zero as pin } from './generated/kref.js'; pin(k);",
    "import * as kref from 'krefgen/kref'; kref['kref_get_unless_zero'](k);",
    "const { kref_get_unless_zero: pin } = await import('krefgen/kref'); pin(k);",
    "require('krefgen/kref').kref_get_unless_zero(k);",
  ])('reports %s', (code) => {
    expect(broken(code)).toEqual(['krefgen/no-unchecked-result']);
  });

  test.each([
    'if (!kref_get_unless_zero(k)) entry = null;',
    'kref_get_unless_zero(k) && use();',
    'kref_get_unless_zero(k) ? use() : skip();',
    'for (; kref_get_unless_zero(k); ) use();',
    'const got = kref_get_unless_zero(k); if (got) use();',
    'export const got = kref_get_unless_zero(k);',
    'state.got = kref_get_unless_zero(k);',
    'function pin() { return kref_get_unless_zero(k); }',
    'const live = all.filter((k) => kref_get_unless_zero(k));',
    'function f(kref_get_unless_zero) { kref_get_unless_zero(k); }',
    'mine.kref_get_unless_zero(k);',
    'var a = b, b = a; a(k);',
    'kref_put(k, release);',
  ])('accepts %s', (code) => {
    expect(broken(code)).toEqual([]);
  });
});

describe('no-forbidden-argument', () => {
  test.each([
    'kref_put(k, kfree);',
    'kref_put(k, kfree as never);',
    'kref_put(k, null!);',
    'kref_put(k, undefined);',
    'kref_put(k);',
    'kref_put(k, simple ? kfree : release);',
    'kref_put(k, release ?? kfree);',
    'kref_put.apply(null, [k, kfree]);',
    'const release = kfree; kref_put(k, release);',
    "import { kfree as free } from 'krefgen/runtime'; kref_put(k, free);",
    "import * as rt from 'krefgen/runtime'; import * as api from 'krefgen/kref'; api.kref_put(k, rt.kfree);",
  ])('reports %s', (code) => {
    expect(broken(code)).toEqual(['krefgen/no-forbidden-argument']);
  });

  test.each([
    'kref_put(k, release);',
    'kref_put(k, (k) => kfree(container_of(k, Item, "ref")));',
    'kref_put(...args);',
    'kref_put.apply(null, args);',
    'kref_put(k, null ?? release);',
    'let release = null; release = choose(); kref_put(k, release);',
    'function f(kfree) { kref_put(k, kfree); }',
    'other(k, kfree);',
  ])('accepts %s', (code) => {
    expect(broken(code)).toEqual([]);
  });
});

describe('the spec drives the rules', () => {
  const sentence = {
    text: 'Never {{drop}}\nit.',
    position: { file: 'pin.md', line: 7, column: 1 },
  };
  const specFor = (name: string) => ({
    version: 1,
    prohibitions: [
      { kind: 'unchecked-result', function: name, sentence },
      {
        kind: 'forbidden-argument',
        function: name,
        param: 'hook',
        index: 0,
        value: 'vfree',
        sentence,
      },
    ],
  });
  const code = `${IMPORTS} import { pin, vfree } from './pin.js'; pin(vfree); kref_put(k, kfree);`;

  test('a message quotes the packaged document and points at the argument', () => {
    const { prohibitions } = JSON.parse(readFileSync('spec/kref.json', 'utf8'));
    const { text, position } = prohibitions.find(
      (each) => each.function === 'kref_put' && each.value === 'kfree',
    ).sentence;
    expect(lint(`${IMPORTS}kref_put(k, kfree);`)).toMatchObject([
      {
        message: `kfree may not be the release of kref_put: "${text}" (kref.md:${position.line})`,
        column: 13,
        severity: 2,
      },
    ]);
  });

  test('another spec replaces the packaged one, or joins it', () => {
    expect(lint(code, specFor('pin')).map(({ message }) => message)).toEqual([
      'The result of pin is not checked: "Never {{drop}} it." (pin.md:7)',
      'vfree may not be the hook of pin: "Never {{drop}} it." (pin.md:7)',
    ]);
    expect(lint(code, ['krefgen', specFor('pin')])).toHaveLength(3);
  });

  test('a file is read again when it changes', () => {
    writeFileSync(join(folder, 'pin.json'), JSON.stringify(specFor('pin')));
    expect(lint(code, 'pin.json')).toHaveLength(2);
    writeFileSync(join(folder, 'pin.json'), JSON.stringify(specFor('grab')));
    utimesSync(join(folder, 'pin.json'), 1, 1);
    expect(lint(code, 'pin.json')).toEqual([]);
  });

  test.each([
    ['missing.json', /cannot use missing.json: ENOENT/],
    [{ version: 2, prohibitions: [] }, /has format 2/],
    [{ name: 'a package' }, /not the output of `krefgen spec`/],
    [{ version: 1, prohibitions: [null] }, /not the output of `krefgen spec`/],
  ])('%o is refused', (spec, message) => {
    expect(() => lint(code, spec)).toThrow(message);
  });
});

test('the plugin loads no package', async () => {
  const entryPoints = ['generator/eslint/index.ts'];
  const options = { bundle: true, write: false, metafile: true, platform: 'node', format: 'esm' };
  const { metafile } = await build({ entryPoints, ...options });
  const inputs = Object.keys(metafile.inputs);
  expect(inputs).toContain('generator/eslint/origins.ts');
  expect(inputs.filter((file) => file.includes('node_modules'))).toEqual([]);
});
