// Reads the JSON that users store: overrides files and specs.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { ZodType } from 'zod';
import { InputError, startOf, type Diagnostics } from '../diagnostics.js';
import type { Position } from '../spec/position.js';
import { decode } from './input/decode.js';
import { locator } from './lines.js';
import type { SourceFile } from '../spec/source-file.js';

export function readJsonText(path: string, log: Diagnostics): SourceFile {
  const file = basename(path);
  log.paths.set(file, path);
  try {
    return { file, text: decode(readFileSync(path)) };
  } catch (error) {
    const cause = (error as Error).message.replace(/^\w+: |, \w+(?: '.*)?$/g, '');
    throw new InputError('unreadable', `cannot read this file: ${cause}`, startOf(file));
  }
}

function positionAt({ file, text }: SourceFile, offset: number): Position {
  return locator(text, startOf(file))(offset);
}

/** The place of the value at `path` in valid JSON, or of the nearest value that encloses it. */
export function locateInJson(source: SourceFile, path: readonly PropertyKey[]): Position {
  const open: { key: string | number | undefined }[] = [];
  let best = { depth: 0, offset: 0 };
  for (const { 0: token, index } of source.text.matchAll(
    /"(?:[^"\\]|\\.)*"|[^\s:,\]}[{]+|[,\]}[{]/g,
  )) {
    const top = open.at(-1);
    if (token === ',') top!.key = typeof top!.key === 'number' ? top!.key + 1 : undefined;
    else if (token === ']' || token === '}') open.pop();
    else {
      if (top && top.key === undefined) top.key = JSON.parse(token) as string;
      if (open.length > best.depth && open.every(({ key }, depth) => key === path[depth])) {
        best = { depth: open.length, offset: index };
      }
      if (token === '[' || token === '{') open.push({ key: token === '[' ? 0 : undefined });
    }
  }
  return positionAt(source, best.offset);
}

/** Where invalid JSON goes wrong. Some of V8's messages do not say, so prefixes are tried. */
function offsetOfFault(text: string): number {
  const failsWithin = (length: number): boolean => {
    try {
      JSON.parse(text.slice(0, length));
      return false;
    } catch (error) {
      const { message } = error as Error;
      const position = / JSON at position (\d+)/.exec(message)?.[1];
      return position ? Number(position) < length : !message.startsWith('Unexpected end');
    }
  };
  let [good, bad] = [0, text.length];
  while (bad - good > 1) {
    const middle = (good + bad) >>> 1;
    if (failsWithin(middle)) bad = middle;
    else good = middle;
  }
  return good;
}

export function parseJsonFile<T>(
  source: SourceFile,
  format: { name: string; version: number; schema: ZodType<T> },
): T {
  const fail = (message: string, position: Position): never => {
    throw new InputError(`bad-${format.name}`, message, position);
  };
  let data: unknown;
  try {
    data = JSON.parse(source.text);
  } catch (error) {
    const { message } = error as Error;
    const cause = message.replace(/ in JSON at position.*/s, '').replace(/\s+/g, ' ');
    fail(`this is not valid JSON: ${cause}`, positionAt(source, offsetOfFault(source.text)));
  }
  const version = (data as { version?: unknown } | null)?.version;
  if (typeof version === 'number' && version > format.version) {
    fail(
      `this is version ${version} of the ${format.name} format, and this krefgen reads up to version ${format.version}; upgrade krefgen`,
      locateInJson(source, ['version']),
    );
  }
  const parsed = format.schema.safeParse(data);
  if (parsed.success) return parsed.data;
  const issue = parsed.error.issues[0]!;
  const path = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]!] : issue.path;
  const field = issue.path.map(String).join('.') || 'the top level';
  return fail(
    `${field} does not fit the ${format.name} format: ${issue.message}`,
    locateInJson(source, path),
  );
}
