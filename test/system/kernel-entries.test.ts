// What the grammar makes of the get, put, tryget and init entries in the kernel's headers.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Diagnostics } from '../../generator/diagnostics.js';
import { extractSpec } from '../../generator/extract/index.js';
import { readInputs } from '../../generator/read/index.js';
import { effectOf } from '../../generator/spec/contract.js';
import { kernelTree } from './support/kernel-trees.js';

const NAMED = /(?:^|_)(?:get|put|tryget|init)(?:_|$)/;
const COUNTS = /\bref(?:erence)?s?\b|ref ?count|refcnt|us(?:ag)?e count/i;

test('the counting entries of 6.12 are read as their names suggest, or refused', async () => {
  const include = join(kernelTree('6.12'), 'include');
  const opening = String.raw`^ \* *\w*(get|put|init)\w*(\(\))? *[-:]`;
  const headers = execFileSync('grep', ['-rlE', opening, include, '--include=*.h'], {
    encoding: 'utf8',
  });
  const log = new Diagnostics();
  const reading = await readInputs(headers.trim().split('\n').sort(), log);
  const entries = extractSpec(reading, [], log).symbols.filter(
    ({ kind, name, summary, sections }) => {
      const text = [summary, ...sections.flatMap(({ text }) => text)]
        .flat()
        .map(({ text }) => text);
      return kind === 'function' && NAMED.test(name) && COUNTS.test(text.join(' '));
    },
  );
  const contracted = entries.filter(({ contract }) => contract);
  const whole = contracted.filter(({ sentences }) =>
    sentences.every(({ fate }) => fate !== 'unread'),
  );
  const unfit = entries.filter(
    ({ contract, unread, returns }) =>
      !contract && (/parameter/.test(unread.reason) || returns.kind === 'pointer'),
  );
  console.log(
    `${entries.length} entries: ${whole.length} read whole, ${contracted.length - whole.length} with a sentence not read, ` +
      `${entries.length - contracted.length} refused (${unfit.length} return a pointer or have a parameter with no role)`,
  );
  for (const { name, contract } of contracted) {
    const kind = /init/.test(name) ? 'set' : /put/.test(name) ? 'decrement' : 'increment';
    expect(effectOf(contract).kind, name).toBe(kind);
  }
  expect(contracted.length).toBeGreaterThanOrEqual(20);
});
