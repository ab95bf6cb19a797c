// From the paths on the command line to all that they document.
import { join } from 'node:path';
import { type Diagnostics, InputError, startOf } from '../diagnostics.js';
import { Collector } from './collector.js';
import { isFolder } from './input/files.js';
import { TREE_HEADER, TREE_PAGES } from './input/tree.js';
import { readIncludes, type IncludeOptions } from './includes.js';
import type { PageReader } from './page.js';
import type { Reading } from './reading.js';

export { paragraphsOf, sentencesOf } from './prose/sentences.js';
export type { Page, Reading } from './reading.js';

/** The files that the root of a kernel tree stands for. */
function filesOfTree(root: string, { files, diagnostics }: Collector): string[] {
  const page = files.find(TREE_PAGES.map((name) => join(root, name)));
  const header = files.find([join(root, TREE_HEADER)]);
  if (page && header) return [page, header];
  const position = startOf(root);
  if (!header) {
    const message = `this folder is not the root of a kernel tree: it has no ${TREE_HEADER}`;
    throw new InputError('not-a-tree', message, position);
  }
  diagnostics.warn('missing-page', `this tree has no ${TREE_PAGES[0]}`, position);
  return [header];
}

/** Reads pages, C files and kernel trees. Input that cannot be read throws an `InputError`. */
export async function readInputs(
  paths: string[],
  diagnostics: Diagnostics,
  includes: IncludeOptions = { folders: [], isReplaced: () => false },
): Promise<Reading> {
  const collector = new Collector(diagnostics, includes.areEntriesOptional);
  const given = paths.flatMap((path) => (isFolder(path) ? filesOfTree(path, collector) : [path]));
  // All are named first, so that each is watched even if an earlier one is refused.
  for (const path of given) collector.files.nameOf(path);
  let pages: PageReader | undefined;
  for (const path of given) {
    const input = collector.files.read(path);
    if (input.format === 'c') collector.add(collector.kernelDocOf(input));
    else await (pages ??= new (await import('./page.js')).PageReader(collector, given)).read(input);
  }
  return {
    pages: collector.pages,
    symbols: collector.symbols,
    topics: [...collector.topics],
    ...readIncludes(collector, includes),
  };
}
