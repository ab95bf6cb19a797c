import { spawn } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { BIN, edit, ENTRIES, folderWith, krefgen, ROOT } from './support.js';

const EXAMPLE = '# Getting\n\n```c\nkref_get(&p->k);\n```\n\n';
const PAGE = EXAMPLE + ENTRIES;

function snapshot(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  const paths = files.map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(
    paths.map((path) => [path.slice(folder.length + 1), readFileSync(path, 'utf8')]),
  );
}

let template;
/** A folder with page.md, and its output in out/. */
async function generated() {
  template ??= (async () => {
    const folder = folderWith({ 'page.md': PAGE });
    expect((await krefgen(folder, 'generate', 'page.md', '--out', 'out')).status).toBe(0);
    return folder;
  })();
  const folder = folderWith();
  cpSync(await template, folder, { recursive: true });
  const run = (...flags) => krefgen(folder, 'generate', 'page.md', '--out', 'out', ...flags);
  return {
    folder,
    out: join(folder, 'out'),
    run,
    save: (text) => writeFileSync(join(folder, 'page.md'), text),
  };
}

describe('generate', () => {
  test('the committed output is fresh', async () => {
    expect(await krefgen(ROOT, 'generate', '--check')).toEqual({
      status: 0,
      stdout: 'generated is up to date.\n',
      stderr: '',
    });
  });

  test('gives the same bytes from another folder, with CRLF and a byte-order mark', async () => {
    const { out } = await generated();
    const other = folderWith({ 'a b/page.md': `\ufeff${PAGE.replaceAll('\n', '\r\n')}` });
    await krefgen(ROOT, 'generate', join(other, 'a b/page.md'), '--out', join(other, 'x/y'));
    expect(snapshot(join(other, 'x/y'))).toEqual(snapshot(out));
  });

  test('--check shows what is stale, missing or left over, and writes nothing', async () => {
    const { out, run, save } = await generated();
    save(edit(ENTRIES, 'Sets the count to 1.', 'Sets the count to 2.'));
    rmSync(join(out, 'coverage.md'));
    const before = snapshot(out);
    const { status, stdout, stderr } = await run('--check');
    expect(status).toBe(1);
    expect(stdout).toContain('-  refcount_set(kref, 1);\n+  refcount_set(kref, 2);');
    expect(stderr).toContain('out/coverage.md:1:1: error: this file is missing');
    expect(stderr).toContain(
      'out/kref.examples.test.ts:1:1: error: this file is no longer generated',
    );
    expect(snapshot(out)).toEqual(before);
  });

  test('says what changed, and removes its own leftovers and nothing else', async () => {
    const { out, run, save } = await generated();
    cpSync(join(out, 'kref.ts'), join(out, 'my-copy.ts'));
    writeFileSync(join(out, 'kref.examples.test.ts'), '// Mine now.\n');
    save(edit(ENTRIES, /### `kref_read`[^]*/, ''));
    const { status, stdout } = await run();
    expect(status).toBe(0);
    expect(stdout).toMatch(/removed.*kref_read|kref_read.*removed/);
    expect(readdirSync(out).sort()).toEqual([
      '.krefgen.json',
      'coverage.md',
      'kref.examples.test.ts',
      'kref.test.ts',
      'kref.ts',
      'my-copy.ts',
      'spec.json',
    ]);
  });

  test("refuses to overwrite someone else's file, and writes nothing", async () => {
    const folder = folderWith({ 'page.md': PAGE, 'out/kref.test.ts': 'mine' });
    const { status, stderr } = await krefgen(folder, 'generate', 'page.md', '--out', 'out');
    expect(status).toBe(2);
    expect(stderr).toMatch(/^out\/kref\.test\.ts:1:1: error: krefgen did not write this file/);
    expect(snapshot(join(folder, 'out'))).toEqual({ 'kref.test.ts': 'mine' });
  });

  test('a failed run leaves the old output whole', async () => {
    const { out, run, save } = await generated();
    const before = snapshot(out);
    save(edit(PAGE, 'Increments the count.', 'Increments the count sometimes.'));
    const unreadable = await run();
    expect(unreadable).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^page\.md:\d+:1: error: kref_get has no body/),
    });
    save(`1. When you are done, you must call \`kref_put\`.\n\n${edit(PAGE, 'Getting', 'Taking')}`);
    writeFileSync(join(out, 'kref.rules'), 'in the way');
    expect(await run()).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('[cannot-write]'),
    });
    expect(snapshot(out)).toEqual({ ...before, 'kref.rules': 'in the way' });
  });

  test('--strict makes what is not translated an error', async () => {
    const folder = folderWith({ 'page.md': edit(PAGE, 'kref_get(&p->k);', 'asm("nop");') });
    const { status, stderr } = await krefgen(folder, 'generate', 'page.md', '--strict');
    expect(status).toBe(2);
    expect(stderr).toContain(
      'page.md:4:1: error: this example is not run: inline assembly is not supported',
    );
    expect(existsSync(join(folder, 'generated'))).toBe(false);
  });

  test('--watch survives a bad edit, a missing file and a save by rename', async () => {
    const { folder, out, save } = await generated();
    const child = spawn(process.execPath, [BIN, 'generate', 'page.md', '--out', 'out', '--watch'], {
      cwd: folder,
    });
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (data) => (output += data));
    const after = async (change, expected) => {
      output = '';
      change();
      await vi.waitFor(() => expect(output).toMatch(expected), { timeout: 60_000 });
    };
    try {
      await after(() => {}, /Watching/);
      await after(() => save(''), /error: .*empty[^]*Watching/);
      await after(() => rmSync(join(folder, 'page.md')), /no such file[^]*Watching/);
      for (const count of [2, 3]) {
        writeFileSync(join(folder, 'next'), edit(ENTRIES, 'count to 1.', `count to ${count}.`));
        await after(
          () => renameSync(join(folder, 'next'), join(folder, 'page.md')),
          /written[^]*Watching/,
        );
        expect(readFileSync(join(out, 'kref.ts'), 'utf8')).toContain(
          `refcount_set(kref, ${count});`,
        );
      }
    } finally {
      child.kill();
    }
  });
});

describe('verify', () => {
  const FAULTY = '# Late\n\n```c\nkref_put(&p->k, gone);\nkref_get(&p->k);\n```\n\n';

  test('prints a trace and a schedule that replays it, and exits 1 against the claim', async () => {
    const folder = folderWith({ 'page.md': EXAMPLE + FAULTY + ENTRIES });
    const { status, stdout } = await krefgen(folder, 'verify', 'page.md');
    expect(status).toBe(1);
    expect(stdout).toMatch(/^ok +page\.md:4:1 Getting: holds \[\d+ schedules?\]$/m);
    expect(stdout).toMatch(/page\.md:11 +kref_get\(&p->k\);.* after it was freed/);
    const [, schedule] = /replay: --line 10 --schedule '(.*)'/.exec(stdout);
    const replay = await krefgen(
      folder,
      'verify',
      'page.md',
      '--json',
      '--line',
      '10',
      '--schedule',
      schedule,
    );
    expect(JSON.parse(replay.stdout).examples).toMatchObject([
      {
        line: 10,
        claim: 'holds',
        verdict: 'violated',
        schedules: 1,
        violation: { kind: 'use-after-free' },
      },
    ]);
  });

  test('exits 0 when the text is right, and 1 when a search is cut off', async () => {
    const folder = folderWith({
      'page.md': EXAMPLE + FAULTY.replace('```c', '```c wrong') + ENTRIES,
    });
    expect((await krefgen(folder, 'verify', 'page.md')).status).toBe(0);
    const { status, stdout } = await krefgen(
      folder,
      'verify',
      'page.md',
      '--json',
      '--max-states',
      '1',
    );
    expect(status).toBe(1);
    expect(JSON.parse(stdout).examples[0].verdict).toBe('incomplete');
  });
});

test('a stored spec is the same as its document to diff, and a removal breaks callers', async () => {
  const { folder, save } = await generated();
  expect((await krefgen(folder, 'diff', 'out/spec.json', 'page.md')).status).toBe(0);
  save(edit(PAGE, /### `kref_read`[^]*/, ''));
  expect(await krefgen(folder, 'diff', 'out/spec.json', 'page.md')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('kref_read'),
  });
});

test.each([
  [[], 'no command was given'],
  [['make'], 'there is no command "make"'],
  [['spec'], 'spec needs an INPUT'],
  [['spec', 'page.md', '--watch'], 'spec takes no --watch'],
  [['generate', '--frob'], "Unknown option '--frob'"],
  [['spec', 'absent.md'], 'absent.md:1:1: error: cannot read this input: there is no such file'],
  [['spec', 'prose.md'], 'prose.md:1:1: error: no functions are documented here'],
  [['spec', 'folder'], 'not the root of a kernel tree'],
  [['spec', 'future.json'], 'future.json:1:3: error: this is version 9 of the spec format'],
])('krefgen %j exits 2 with the cause, and no stack trace', async (args, message) => {
  const folder = folderWith({
    'prose.md': '# Words\n\nOnly words.\n',
    'future.json': '{ "version": 9 }',
  });
  mkdirSync(join(folder, 'folder'));
  const { status, stdout, stderr } = await krefgen(folder, ...args);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});
