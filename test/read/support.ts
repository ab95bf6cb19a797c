import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { Diagnostics, InputError } from '../../generator/diagnostics.js';
import { formatCType } from '../../generator/spec/c-type.js';
import { readInputs } from '../../generator/read/index.js';

/** A folder with these files in it, which lasts as long as the test. */
export function folderWith(files: Record<string, string | Buffer>): string {
  const folder = mkdtempSync(join(tmpdir(), 'krefgen read '));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function fileWith(name: string, content: string | Buffer): string {
  return join(folderWith({ [name]: content }), name);
}

/** The Reading, with each warning as `line:column rule: message`. */
export async function read(...paths: string[]) {
  const diagnostics = new Diagnostics();
  const reading = await readInputs(paths, diagnostics);
  const warnings = diagnostics.warnings.map(
    ({ position, rule, message }) => `${position.line}:${position.column} ${rule}: ${message}`,
  );
  return { ...reading, warnings };
}

export function readText(name: string, ...lines: string[]) {
  return read(fileWith(name, lines.join('\n')));
}

/** The message with which the inputs are refused. */
export async function refusal(...paths: string[]): Promise<string> {
  const diagnostics = new Diagnostics();
  try {
    await readInputs(paths, diagnostics);
  } catch (error) {
    if (error instanceof InputError) return diagnostics.format(error);
    throw error;
  }
  throw new Error('the inputs were read');
}

export function codeBlocks({ pages }) {
  const within = (node) => (node.type === 'code' ? [node] : (node.children ?? []).flatMap(within));
  return pages.flatMap(({ root }) => within(root));
}

/** A symbol as plain strings: sentences are joined by spaces, and paragraphs by ` / `. */
export function outline({ name, summary, params = [], sections }) {
  const flat = (text) =>
    text.map((sentences) => sentences.map((it) => it.text).join(' ')).join(' / ');
  return {
    name,
    summary: flat([summary]),
    ...Object.fromEntries(
      params.map((it) => [it.type ? formatCType(it.type, it.name) : it.name, flat(it.text)]),
    ),
    ...Object.fromEntries(sections.map((it) => [it.title, flat(it.text)])),
  };
}
