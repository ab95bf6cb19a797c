// Brings an output folder up to date, touching only the generator's own files.
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, isAbsolute, join, relative } from 'node:path';
import { InputError, startOf } from '../diagnostics.js';
import { GENERATED_MARK } from '../emit/mark.js';

/** Lists the files that the last run wrote. */
const MANIFEST = '.krefgen.json';

export interface Edit {
  path: string;
  /** Absent when the file does not exist. */
  before?: string;
  /** Absent when the file is to be removed. */
  after?: string;
}

function failure(path: string, error: unknown): InputError {
  const cause = (error as Error).message.replace(/^\w+: |, \w+ '.*/g, '');
  return new InputError('cannot-write', `cannot write this file: ${cause}`, startOf(path));
}

export function contentOf(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw failure(path, error);
  }
}

export function parsedOrNothing(text: string | undefined): Record<string, unknown> | undefined {
  try {
    return JSON.parse(text ?? '') ?? undefined;
  } catch {
    return undefined;
  }
}

function looksGenerated(path: string, text: string): boolean {
  if (!path.endsWith('.json')) return text.split('\n', 1)[0]!.includes(GENERATED_MARK);
  const data = parsedOrNothing(text);
  return (
    path.endsWith(MANIFEST) ||
    (!!data && ['version', 'symbols', 'norms'].every((key) => key in data))
  );
}

function listedIn(folder: string): string[] {
  const files = parsedOrNothing(contentOf(join(folder, MANIFEST)))?.['files'];
  const isInside = (name: unknown): name is string =>
    typeof name === 'string' && !isAbsolute(name) && !name.split(/[/\\]/).includes('..');
  return Array.isArray(files) ? files.filter(isInside).map((name) => join(folder, name)) : [];
}

/**
 * The edits that make `folder` hold `files`, by their paths within it, and that write `beside`, by
 * their own paths. Throws if a file that the generator did not write is in the way.
 */
export function planEdits(
  folder: string,
  files: Map<string, string>,
  beside: Map<string, string>,
): Edit[] {
  const listed = listedIn(folder);
  const manifest = `${JSON.stringify({ version: 1, files: [...files.keys()].sort() }, null, 2)}\n`;
  const inside = [...files, [MANIFEST, manifest] as const].map(
    ([name, text]) => [join(folder, name), text] as const,
  );
  const wanted = new Map([...beside, ...inside]);
  const writes = [...wanted].flatMap(([path, after]): Edit[] => {
    const before = contentOf(path);
    // A checkout may have turned the line ends into CRLF.
    if (before?.replaceAll('\r\n', '\n') === after) return [];
    const isOurs =
      before === undefined ||
      listed.includes(path) ||
      beside.has(path) ||
      looksGenerated(path, before);
    if (isOurs) return [{ path, before, after }];
    const message =
      'krefgen did not write this file, and will not overwrite it; move it, or choose another --out';
    throw new InputError('not-generated', message, startOf(path));
  });
  const removals = listed.flatMap((path): Edit[] => {
    if (wanted.has(path) || !lstatSync(path, { throwIfNoEntry: false })?.isFile()) return [];
    const before = contentOf(path)!;
    return looksGenerated(path, before) ? [{ path, before }] : [];
  });
  return [...removals, ...writes];
}

/** Every new file is whole on disk before any old one is replaced. */
export function applyEdits(folder: string, edits: Edit[]): void {
  const staged = (path: string): string => `${path}.${process.pid}.tmp`;
  const writes = edits.filter(({ after }) => after !== undefined);
  let path = folder;
  try {
    for (const edit of writes) {
      path = edit.path;
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(staged(path), edit.after!);
    }
    for (const edit of edits) {
      path = edit.path;
      if (edit.after === undefined) rmSync(path);
      else renameSync(staged(path), path);
    }
  } catch (error) {
    for (const edit of writes) if (existsSync(staged(edit.path))) rmSync(staged(edit.path));
    throw failure(path, error);
  }
  for (const parent of new Set(
    edits.filter(({ after }) => after === undefined).map((edit) => dirname(edit.path)),
  )) {
    try {
      if (relative(folder, parent) !== '') rmdirSync(parent);
    } catch {
      // It holds other files.
    }
  }
}
