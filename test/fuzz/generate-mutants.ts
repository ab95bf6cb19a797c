// Takes mutants of one document through generation and verification, in a process that can be timed.
//
//   generate-mutants.ts SAMPLE FOLDER FIRST_SEED COUNT
//
// Each mutant is left in FOLDER/SEED/ with its output, unless an earlier one gave the same.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { loadApis, loadSpec } from '../../generator/cli/load.js';
import { Diagnostics, InputError } from '../../generator/diagnostics.js';
import { emitAll } from '../../generator/emit/index.js';
import { runProgram } from '../../generator/verify/run.js';
import { verifyExamples } from '../../generator/verify/verify.js';
import { mutate } from './mutate.js';

const [sample, folder, first, count] = process.argv.slice(2);
const text = readFileSync(sample, 'utf8');
const seen = new Set<string>();

async function generate(input: string): Promise<void> {
  const log = new Diagnostics();
  const spec = await loadSpec([input], {}, log);
  const apis = await loadApis(spec, [input], log);
  const files = [...emitAll(spec, apis, { log, run: runProgram })].filter(([name]) =>
    name.endsWith('.ts'),
  );
  const output = files.join('\n');
  if (seen.has(output)) return;
  seen.add(output);
  for (const [name, content] of files) {
    mkdirSync(dirname(join(dirname(input), name)), { recursive: true });
    writeFileSync(join(dirname(input), name), content);
  }
  Array.from(verifyExamples(spec, apis, () => ({ maxStates: 200 })));
}

for (let seed = Number(first); seed < Number(first) + Number(count); seed++) {
  const input = join(folder, String(seed), basename(sample));
  mkdirSync(dirname(input), { recursive: true });
  writeFileSync(input, mutate(text, seed));
  const outcome = await generate(input).then(
    () => 'generated',
    (error) => (error instanceof InputError ? 'refused' : `crashed: ${error?.stack ?? error}`),
  );
  console.log(JSON.stringify({ seed, outcome }));
}
