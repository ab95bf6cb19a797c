// From the paths on a command line to a Spec, and from there to the APIs in it.
import { existsSync } from 'node:fs';
import type { Api } from '../ir/module/api.js';
import { isReplaced } from '../c/library.js';
import { Primitives } from '../ir/primitive.js';
import { EXAMPLE_PRIMITIVES, KERNEL_CONFIGURATION, PRIMITIVES } from '../primitives/index.js';
import { InputError, startOf, type Diagnostics } from '../diagnostics.js';
import { extractSpec } from '../extract/index.js';
import type { Overrides } from '../extract/overrides.js';
import { SPEC_VERSION, type Spec } from '../spec/spec.js';
import { readInputs } from '../read/index.js';
import type { Reading } from '../read/reading.js';
import { locateInJson, parseJsonFile, readJsonText } from '../read/json-file.js';
import type { Flags } from './arguments.js';
import { packaged } from '../package-root.js';

async function loadOverrides(
  inputs: string[],
  reading: Reading,
  flags: Flags,
  log: Diagnostics,
): Promise<Overrides[]> {
  const beside = inputs.map((path) =>
    path.replace(/(?:\.\w+)?(?:\.txt)?(?:\.gz)?[/\\]?$/, '.overrides.json'),
  );
  for (const path of beside) log.paths.set(`beside ${path}`, path);
  const errata =
    flags['no-errata'] || reading.pages.length === 0 ? [] : [packaged('spec/kernel-errata.json')];
  const paths = new Set([...errata, ...beside.filter(existsSync), ...(flags.overrides ?? [])]);
  if (paths.size === 0) return [];
  const { OVERRIDES_VERSION, overridesSchema } = await import('../spec/schemas.js');
  return [...paths].map((path) => {
    const source = readJsonText(path, log);
    const data = parseJsonFile(source, {
      name: 'overrides',
      version: OVERRIDES_VERSION,
      schema: overridesSchema,
    });
    return {
      data,
      locate: (...keys) => locateInJson(source, keys),
      packaged: errata.includes(path),
    };
  });
}

async function loadStoredSpec(path: string, isAlone: boolean, log: Diagnostics): Promise<Spec> {
  const source = readJsonText(path, log);
  if (!isAlone) {
    const message =
      'a stored spec is whole: give it with no other input, no -D or -I, and no overrides (those go after --overrides)';
    throw new InputError('bad-spec', message, startOf(source.file));
  }
  const { specSchema } = await import('../spec/schemas.js');
  return parseJsonFile(source, { name: 'spec', version: SPEC_VERSION, schema: specSchema });
}

function noFunctions(inputs: string[], log: Diagnostics): InputError {
  const name = [...log.paths].find(([, path]) => path === inputs[0])?.[0] ?? inputs[0]!;
  const message =
    'no functions are documented here; add their entries (see docs/input-formats.md), or give their header as well';
  return new InputError('no-functions', message, startOf(name));
}

export async function loadSpec(
  inputs: string[],
  flags: Flags,
  log: Diagnostics,
  needsFunctions = true,
): Promise<Spec> {
  const stored = inputs.find((path) => /\.json$/i.test(path));
  if (stored)
    return loadStoredSpec(
      stored,
      inputs.length === 1 &&
        !(flags.overrides ?? flags.define ?? flags.undefine ?? flags['include-dir']),
      log,
    );
  const reading = await readInputs(inputs, log, {
    folders: flags['include-dir'] ?? [],
    isReplaced: (header) => isReplaced(header, PRIMITIVES),
    areEntriesOptional: !needsFunctions,
  });
  if (needsFunctions && reading.symbols.length === 0 && reading.sources.length === 0)
    throw noFunctions(inputs, log);
  const spec = extractSpec(reading, await loadOverrides(inputs, reading, flags, log), log);
  const { define: defines, undefine: undefines } = flags;
  return { ...spec, ...(defines && { defines }), ...(undefines && { undefines }) };
}

let primitives: Primitives | undefined;

export async function loadApis(spec: Spec, inputs: string[], log: Diagnostics): Promise<Api[]> {
  const { buildApis } = await import('../ir/module/build.js');
  primitives ??= new Primitives(PRIMITIVES, EXAMPLE_PRIMITIVES);
  const warned = log.warnings.length;
  const apis = buildApis(spec, { primitives, kernelConfiguration: KERNEL_CONFIGURATION }, log);
  if (apis.length > 0) return apis;
  const first = log.warnings.slice(warned).find(({ rule }) => rule === 'untranslated');
  if (!first) throw noFunctions(inputs, log);
  throw new InputError('untranslated', 'none of the functions can be translated', first.position);
}
