import { basename, dirname, join } from 'node:path';
import { separateComments } from '../../c/normalize.js';
import { expandTabs } from '../input/decode.js';
import type { Files, Input } from '../input/files.js';
import type { SourceFile } from '../../spec/source-file.js';
import type { KernelDoc } from './c-file.js';

/** The headers that `given` include and that share their stem, and so on from those. */
export function readIncludes(given: Map<Input, KernelDoc>, files: Files): SourceFile[] {
  const seen = new Set(given.keys());
  const includes: SourceFile[] = [];
  // The set grows as it is walked.
  for (const input of seen) {
    const stem = basename(input.file).replace(/(~\d+)?\.\w+$/, '');
    const text = (given.get(input) ?? separateComments(expandTabs(input.text))).code;
    if (!given.has(input)) includes.push({ file: input.file, text });
    for (const [, header = ''] of text.matchAll(/# *include *[<"]([\w./-]+)[>"]/g)) {
      const name = basename(header);
      if (!name.startsWith(stem) || !/^[._-]/.test(name.slice(stem.length))) continue;
      const tree = files.treeOf(input.path);
      const beside = (path: string): string => join(dirname(input.path), path);
      const path = files.find([
        beside(header),
        tree ? join(tree, 'include', header) : beside(name),
      ]);
      const included = path && files.readUnlessEmpty(path);
      if (included) seen.add(included);
    }
  }
  return includes;
}
