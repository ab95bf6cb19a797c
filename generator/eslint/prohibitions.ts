import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Rule } from 'eslint';
import { packaged } from '../package-root.js';
import type { Prohibition } from '../spec/prohibition.js';
import { SPEC_VERSION } from '../spec/spec.js';

type Kind = Prohibition['kind'];

/** An editor keeps ESLint running while a spec is regenerated, so entries go by the file's time. */
const cache = new Map<string, { modified: number; prohibitions: Prohibition[] }>();

function isProhibition(value: Partial<Prohibition> | null): boolean {
  const named = typeof value?.function === 'string' && typeof value.sentence?.text === 'string';
  if (value?.kind !== 'forbidden-argument') return named;
  return named && Number.isInteger(value.index) && typeof value.value === 'string';
}

function prohibitionsIn(spec: unknown): Prohibition[] {
  const { version, prohibitions } = Object(spec) as Record<string, unknown>;
  if (version !== undefined && version !== SPEC_VERSION) {
    throw new Error(`it has format ${String(version)}, and this krefgen reads ${SPEC_VERSION}`);
  }
  if (!version || !Array.isArray(prohibitions) || !prohibitions.every(isProhibition)) {
    throw new Error('it is not the output of `krefgen spec`');
  }
  return prohibitions;
}

function read(file: string): Prohibition[] {
  const modified = statSync(file).mtimeMs;
  if (cache.get(file)?.modified !== modified) {
    const spec: unknown = JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
    cache.set(file, { modified, prohibitions: prohibitionsIn(spec) });
  }
  return cache.get(file)!.prohibitions;
}

function load(spec: unknown, folder: string): Prohibition[] {
  try {
    if (spec === 'krefgen') return read(packaged('spec/kref.json'));
    return typeof spec === 'string' ? read(resolve(folder, spec)) : prohibitionsIn(spec);
  } catch (cause) {
    const what = typeof spec === 'string' ? spec : 'the object given';
    const why = (cause as Error).message;
    throw new Error(`settings.krefgen.spec: cannot use ${what}: ${why}`, { cause });
  }
}

/** The prohibitions of one kind, from the specs that `settings.krefgen.spec` names. */
export function prohibitionsOf<K extends Kind>(
  context: Rule.RuleContext,
  kind: K,
): Extract<Prohibition, { kind: K }>[] {
  const { spec = 'krefgen' } = Object(context.settings.krefgen) as { spec?: unknown };
  return [spec]
    .flat()
    .flatMap((each) => load(each, context.cwd))
    .filter((each): each is Extract<Prohibition, { kind: K }> => each.kind === kind);
}

/** The sentence, and where the document has it. */
export function citation({ sentence: { text, position } }: Prohibition): string {
  const place = position ? ` (${position.file}:${position.line})` : '';
  return `"${text.replace(/\s+/g, ' ')}"${place}`;
}
