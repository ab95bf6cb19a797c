import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

test('the manual lists just the hooks that the seam has', () => {
  const [observer] = /interface Observer \{.*?\n\}/s.exec(read('runtime/kernel/seam.ts'))!;
  const hooks = [...observer.matchAll(/^ {2}(\w+)[(<]/gm)].map(([, name]) => name);
  const [table] = /^\| hook \|.*?\n\n/ms.exec(read('docs/checker.md'))!;
  const listed = table
    .split('\n')
    .flatMap((row) => row.split('|')[1]?.match(/(?<=`)\w+(?=`)/g) ?? []);
  expect(hooks).toContain('summarize');
  expect(listed.sort()).toEqual(hooks.sort());
});
