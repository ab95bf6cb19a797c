// Finds the headers that C files include. Conditions are not looked at, so a -D can change them later.
import { basename, dirname, join } from 'node:path';
import { IMPLIED_HEADER } from '../c/library.js';
import { separateComments } from '../c/normalize.js';
import { includesIn } from '../c/outline.js';
import { InputError } from '../diagnostics.js';
import type { SourceFile } from '../spec/source-file.js';
import type { Collector } from './collector.js';
import { expandTabs } from './input/decode.js';
import { isFolder, type Files, type Input } from './input/files.js';
import { ancestorsOf } from './input/tree.js';

export interface IncludeOptions {
  /** The folders that are searched, as after `-I`. */
  folders: string[];
  /** Whether the toolchain stands in for a header, which is spelt with its quotes or brackets. */
  isReplaced(header: string): boolean;
  /** A file that a page takes its entries from may be missing, which is then a warning. */
  areEntriesOptional?: boolean;
}

export interface CFiles {
  /** The given files, after the headers that they include and that share their stem. */
  sources: SourceFile[];
  /** The other headers that any of those lead to. */
  headers: SourceFile[];
}

/** As a compiler searches, and then where a library's headers lie in relation to each other. */
function candidatesFor(header: string, from: Input, files: Files, folders: string[]): string[] {
  const name = header.slice(1, -1);
  const [folder, tree] = [dirname(from.path), files.treeOf(from.path)];
  const roots = [...(header.startsWith('"') ? [folder] : []), ...folders];
  if (tree)
    return [...roots, join(tree, 'include'), join(tree, 'include/uapi')].map((root) =>
      join(root, name),
    );
  // `a/b/c.h` may include `<b/d.h>`.
  const above = ancestorsOf(from.path).filter((each) => basename(each) === name.split('/')[0]);
  return [...roots, folder, ...above.map(dirname)].map((root) => join(root, name));
}

/** `refcount_types.h` shares the stem of `refcount.h`, and is part of its module. */
function sharesStem(header: string, { file }: Input): boolean {
  const [stem, name] = [basename(file).replace(/(~\d+)?\.\w+$/, ''), basename(header.slice(1, -1))];
  return name.startsWith(stem) && /^[._-]/.test(name.slice(stem.length));
}

function readHeader(candidates: string[], files: Files): Input | undefined {
  const path = files.find(candidates);
  try {
    return path && !isFolder(path) ? files.read(path) : undefined;
  } catch (error) {
    // An empty header defines nothing. One that is no text is missing, if a branch ever needs it.
    if (!(error instanceof InputError)) throw error;
    return error.rule === 'empty'
      ? { path: path!, file: files.nameOf(path!), format: 'c', text: '' }
      : undefined;
  }
}

export function readIncludes(
  { cFiles, sources, files }: Collector,
  options: IncludeOptions,
): CFiles {
  const found = new Map<string, SourceFile>(sources.map((source) => [source.file, { ...source }]));
  const own = new Set([...cFiles.keys()].map(({ file }) => file));
  const known = new Map<string, Input | undefined>();
  // The map grows as it is walked.
  const inputs = new Map([...cFiles.keys()].map((input) => [input.file, input]));
  for (const from of inputs.values()) {
    const source = found.get(from.file)!;
    if (files.treeOf(from.path)) source.isInTree = true;
    const implied = source.isInTree && cFiles.has(from) ? [IMPLIED_HEADER] : [];
    for (const header of [...implied, ...includesIn(source.text)]) {
      const isOwn = own.has(from.file) && sharesStem(header, from) && !/^.asm/.test(header);
      if (!isOwn && options.isReplaced(header)) continue;
      const key = `${dirname(from.path)} ${header} ${isOwn}`;
      // Outside a tree, a file and its header may have been copied into one folder.
      const beside =
        isOwn && !source.isInTree ? [join(dirname(from.path), basename(header.slice(1, -1)))] : [];
      if (!known.has(key))
        known.set(
          key,
          readHeader([...candidatesFor(header, from, files, options.folders), ...beside], files),
        );
      const input = known.get(key);
      if (!input) continue;
      (source.includes ??= {})[header] = input.file;
      if (isOwn) own.add(input.file);
      if (found.has(input.file)) continue;
      inputs.set(input.file, input);
      found.set(input.file, {
        file: input.file,
        text: separateComments(expandTabs(input.text)).code,
        isIncluded: true,
      });
    }
  }
  const all = [...found.values()];
  const included = all.filter(({ isIncluded }) => isIncluded);
  return {
    sources: [
      ...included.filter(({ file }) => own.has(file)),
      ...all.filter(({ isIncluded }) => !isIncluded),
    ],
    headers: included.filter(({ file }) => !own.has(file)),
  };
}
