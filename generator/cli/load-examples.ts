// What `verify` runs: the examples of pages, or else whole C files, and the functions that they call.
import { Diagnostics } from '../diagnostics.js';
import type { Api } from '../ir/module/api.js';
import { packaged } from '../package-root.js';
import type { Example } from '../spec/example.js';
import type { Spec } from '../spec/spec.js';
import type { Flags } from './arguments.js';
import { loadApis, loadSpec } from './load.js';

export interface Examples {
  spec: Spec;
  apis: Api[];
  /** What every verdict assumes because of how the inputs were given. */
  notes: string[];
}

/** Where no page has an example, each `.c` file is one, and its functions are no API. */
function withFilesAsExamples(spec: Spec): Spec {
  const programs = spec.sources.filter(
    ({ file, isIncluded }) => file.endsWith('.c') && !isIncluded,
  );
  if (spec.examples.length > 0 || programs.length === 0) return spec;
  const files = new Set(programs.map(({ file }) => file));
  return {
    ...spec,
    examples: programs.map(({ file, text }): Example => ({
      file,
      line: 1,
      column: 1,
      title: 'The whole file',
      code: text,
      claim: 'holds',
    })),
    sources: spec.sources.filter(({ file }) => !files.has(file)),
    symbols: spec.symbols.filter(({ position }) => !files.has(position.file)),
  };
}

export async function loadExamples(
  inputs: string[],
  flags: Flags,
  log: Diagnostics,
): Promise<Examples> {
  const spec = withFilesAsExamples(await loadSpec(inputs, flags, log, false));
  if (spec.symbols.some(({ kind }) => kind === 'function') || spec.sources.length > 0)
    return { spec, apis: await loadApis(spec, inputs, log), notes: [] };
  // The guide's own warnings and paths are no concern of this run.
  const [guide, quiet] = [[packaged('spec/kref.json')], new Diagnostics()];
  const apis = await loadApis(
    { ...(await loadSpec(guide, {}, quiet)), defines: spec.defines },
    guide,
    quiet,
  );
  const usesKref = spec.examples.some(({ code }) => /\bkref/.test(code));
  return {
    spec,
    apis,
    notes: usesKref ? ["no input documents a function, so kref is as krefgen's guide has it"] : [],
  };
}
