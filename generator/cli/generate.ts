import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createTwoFilesPatch } from 'diff';
import type { Api } from '../ir/module/api.js';
import { InputError, type Diagnostics } from '../diagnostics.js';
import { diffSpecs, formatChanges } from '../diff/index.js';
import { emitAll } from '../emit/index.js';
import type { Spec } from '../spec/spec.js';
import { specSchema } from '../spec/schemas.js';
import { runProgram } from '../verify/run.js';
import type { Flags } from './arguments.js';
import { loadApis, loadSpec } from './load.js';
import { applyEdits, contentOf, parsedOrNothing, planEdits, type Edit } from './output.js';
import { packaged } from '../package-root.js';
import { complain, denyWarnings, EXIT, flushWarnings, say } from './report.js';

const DEFAULT_INPUT = 'spec/kref.md';
const DEFAULT_FOLDER = 'generated';
const MOST_DIFF_LINES = 40;

export function inputsOrDefault(inputs: string[]): string[] {
  if (inputs.length > 0) return inputs;
  return [existsSync(DEFAULT_INPUT) ? DEFAULT_INPUT : packaged(DEFAULT_INPUT)];
}

function enforceStrictness(log: Diagnostics): void {
  const gaps = log.warnings.filter(({ rule }) => rule === 'untranslated');
  for (const gap of gaps) gap.severity = 'error';
  if (!gaps[0]) return;
  const message = `--strict allows nothing to go untranslated, so nothing was written`;
  throw new InputError('strict', message, gaps[0].position);
}

function showStale(edits: Edit[]): void {
  for (const { path, before, after } of edits) {
    const state =
      before === undefined ? 'missing' : after === undefined ? 'no longer generated' : 'stale';
    complain(`${path}:1:1: error: this file is ${state} [stale]`);
    if (before === undefined || after === undefined) continue;
    const patch = createTwoFilesPatch(path, `${path} (regenerated)`, before, after, '', '', {
      context: 1,
      timeout: 1000,
    });
    const lines = (patch ?? '').split('\n').slice(1, -1);
    const rest =
      lines.length > MOST_DIFF_LINES
        ? [`... and ${lines.length - MOST_DIFF_LINES} more lines`]
        : [];
    say([...lines.slice(0, MOST_DIFF_LINES), ...rest].join('\n'));
  }
  say(
    `${edits.length} ${edits.length === 1 ? 'file is' : 'files are'} out of date; regenerate without --check.`,
  );
}

function describeApiChanges(before: Spec | undefined, spec: Spec, apis: Api[]): string {
  const exportsOf = ({ name, functions }: Api): string =>
    `${name}.ts is new: ${functions
      .filter(({ isExported }) => isExported)
      .map((fn) => fn.name)
      .join(', ')}`;
  if (!before) return apis.map(exportsOf).join('\n');
  const changes = diffSpecs(before, spec);
  return changes.length > 0 ? formatChanges(changes).trimEnd() : 'The API is unchanged.';
}

export async function generate(inputs: string[], flags: Flags, log: Diagnostics): Promise<number> {
  const folder = flags.out ?? DEFAULT_FOLDER;
  const spec = await loadSpec(inputs, flags, log);
  const apis = await loadApis(spec, inputs, log);
  const files = emitAll(spec, apis, { log, runtime: flags.runtime, run: runProgram });
  if (flags.strict) enforceStrictness(log);
  if (flags['deny-warnings']) denyWarnings(log);

  // A project's own guide keeps its spec beside it; any other spec goes with its output.
  const isOwnGuide =
    inputs.length === 1 &&
    resolve(inputs[0]!) === resolve(DEFAULT_INPUT) &&
    resolve(folder) === resolve(DEFAULT_FOLDER);
  const specPath = isOwnGuide ? DEFAULT_INPUT.replace(/md$/, 'json') : join(folder, 'spec.json');
  const json = `${JSON.stringify(spec, null, 2)}\n`;
  const beside = new Map(isOwnGuide ? [[specPath, json]] : []);
  if (!isOwnGuide) files.set('spec.json', json);

  const edits = planEdits(folder, files, beside);
  flushWarnings(log);
  if (edits.length === 0) {
    say(`${folder} is up to date.`);
    return EXIT.done;
  }
  if (flags.check) {
    showStale(edits);
    return EXIT.finding;
  }
  const before = specSchema.safeParse(parsedOrNothing(contentOf(specPath))).data;
  applyEdits(folder, edits);
  const removed = edits.filter(({ after }) => after === undefined).length;
  say(describeApiChanges(before, spec, apis));
  say(`${folder}: ${edits.length - removed} written, ${removed} removed.`);
  return EXIT.done;
}
