import type { Root } from 'mdast';
import type { SourceFile } from '../spec/source-file.js';
import type { DocSymbol, Topic } from '../spec/symbol.js';

/**
 * A Markdown or RST page, less the entries that became symbols. Every node has a position. That of
 * a `code` node starts at its first line of code, not at a fence, and its lines are the page's.
 */
export interface Page {
  file: string;
  root: Root;
}

/** All that the readers found in the inputs, each list in document order. */
export interface Reading {
  pages: Page[];
  symbols: DocSymbol[];
  topics: Topic[];
  /** The C files that were given, comments blanked so that positions stand. */
  sources: SourceFile[];
  /** In the same form, the other headers that those include. */
  headers: SourceFile[];
}
