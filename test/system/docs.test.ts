// Runs the code of the README and the docs against the packed package.
//
// A `ts` or `js` block is a program that must exit 0. A block with `title=NAME` is a file beside the
// page's programs, and one named *.test.ts is run by Vitest. In an `sh` block, each `npx` line is
// run, and must exit 0 or as its `# exits N` says; each `npm run` line must name a script.
import { spawnSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import remarkParse from 'remark-parse';
import { unified } from 'unified';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { KERNEL_VERSIONS, kernelTree } from './support/kernel-trees.js';
import { packedProject, ROOT } from './support/packed.js';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const { scripts } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const TSCONFIG = {
  compilerOptions: {
    strict: true,
    module: 'nodenext',
    target: 'es2022',
    lib: ['es2024', 'esnext.disposable', 'dom'],
    types: ['node'],
    skipLibCheck: true,
  },
};

const nodesOf = (node) => [node, ...(node.children ?? []).flatMap(nodesOf)];
const pageNodes = (page) =>
  nodesOf(
    unified()
      .use(remarkParse)
      .parse(readFileSync(join(ROOT, page), 'utf8')),
  );

let project;
beforeAll(() => void (project = packedProject()));
afterAll(() => rmSync(project, { recursive: true, force: true }));

describe.each(PAGES)('%s', (page) => {
  const nodes = pageNodes(page);
  const blocks = nodes
    .filter(({ type }) => type === 'code')
    .map(({ lang, meta, value, position }) => ({
      lang,
      value,
      line: position.start.line,
      title: /title=(\S+)/.exec(meta ?? '')?.[1],
    }));

  test('links to files that exist', () => {
    const targets = nodes
      .filter(({ url }) => url && !/^(?:https?:|#)/.test(url))
      .map(({ url }) => url.replace(/#.*/, ''));
    expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
  });

  const programs = blocks.filter(({ lang, title }) => (lang === 'ts' || lang === 'js') && !title);
  const commands = blocks
    .filter(({ lang }) => lang === 'sh')
    .flatMap(({ value }) => value.replaceAll('\\\n', '').split('\n'));
  if (programs.length + commands.length === 0 && !blocks.some(({ title }) => title)) return;

  test('has code that runs', () => {
    const folder = join(project, page.replace(/\W/g, '-'));
    mkdirSync(folder);
    const sh = (command, status = 0) => {
      const result = spawnSync(command, {
        shell: true,
        cwd: folder,
        encoding: 'utf8',
        timeout: 300_000,
        maxBuffer: 1 << 28,
      });
      expect(
        result.status,
        `${command}\n${result.stdout.slice(-4000)}${result.stderr.slice(-4000)}`,
      ).toBe(status);
    };
    const tool = (path) => `node "${join(project, 'node_modules', path)}"`;
    for (const block of [...blocks.filter(({ title }) => title), ...programs]) {
      const path = join(folder, block.title ?? `line-${block.line}.${block.lang}`);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, `${block.value}\n`);
    }
    for (const version of KERNEL_VERSIONS) {
      if (commands.some((command) => command.includes(`linux-source-${version}`)))
        symlinkSync(kernelTree(version), join(folder, `linux-source-${version}`));
    }
    for (const command of commands) {
      const [, script] = /^npm run ([\w:]+)/.exec(command) ?? [];
      if (script) expect(Object.keys(scripts)).toContain(script);
      if (!command.startsWith('npx ')) continue;
      const local = command
        .replace(/^npx eslint/, tool('eslint/bin/eslint.js'))
        .replace(/^npx vitest/, tool('vitest/vitest.mjs'));
      sh(
        local.replace(/^npx krefgen/, tool('.bin/krefgen')),
        Number(/# exits (\d)/.exec(command)?.[1] ?? 0),
      );
    }
    const sources = [
      ...blocks.map(({ title }) => title),
      ...programs.map(({ line, lang }) => `line-${line}.${lang}`),
    ].filter((name) => name?.endsWith('.ts'));
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ ...TSCONFIG, files: sources }));
    if (sources.length > 0) sh(`${tool('typescript/bin/tsc')} -p .`);
    for (const { line } of programs) sh(`node line-${line}.js`);
    for (const name of sources.filter((source) => source.endsWith('.test.ts')))
      sh(`${tool('vitest/vitest.mjs')} run --root . ${name}`);
  });
});
