import { basename, dirname, join } from 'node:path';
import { blankComments } from '../../c/normalize.js';
import { expandTabs } from '../input/decode.js';
import type { Files, Input } from '../input/files.js';
import { treeOf } from '../input/tree.js';
import type { SourceFile } from '../reading.js';

/** The headers that `inputs` include and that share their stem, and so on from those. */
export function readIncludes(inputs: Input[], files: Files): SourceFile[] {
  const seen = new Set(inputs);
  const includes: SourceFile[] = [];
  // The set grows as it is walked.
  for (const input of seen) {
    const stem = basename(input.file).replace(/(~\d+)?\.\w+$/, '');
    const text = blankComments(expandTabs(input.text));
    if (!inputs.includes(input)) includes.push({ file: input.file, text });
    for (const [, header = ''] of text.matchAll(/^ *# *include *[<"]([\w./-]+)[>"]/gm)) {
      const name = basename(header);
      if (!name.startsWith(stem) || !/^[._-]/.test(name.slice(stem.length))) continue;
      const tree = treeOf(input.path);
      const beside = [header, name].map((path) => join(dirname(input.path), path));
      const path = files.find(tree ? [join(tree, 'include', header), ...beside] : beside);
      if (path) seen.add(files.read(path));
    }
  }
  return includes;
}
