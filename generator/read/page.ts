// Reads one Markdown, RST or plain-text page.
import type { Nodes, Root } from 'mdast';
import { basename, dirname, join } from 'node:path';
import { blankComments, blankLiterals } from '../c/normalize.js';
import type { Position } from '../spec/position.js';
import type { Collector } from './collector.js';
import { expandTabs } from './input/decode.js';
import type { Input } from './input/files.js';
import { checkBrackets } from './input/limits.js';
import { KernelDocDirectives } from './kernel-doc/directive.js';
import { locator, positionOf, textOf } from './lines.js';
import { takeMarkdownEntries } from './markdown/entries.js';
import { isC } from './markdown/fence.js';
import { parsePlainText } from './plain-text.js';
import { parseRst } from './rst/blocks.js';
import { takeRstEntries } from './rst/entries.js';
import type { Directive } from './rst/explicit.js';

function checkExamples(node: Nodes, file: string): void {
  if ('children' in node) for (const child of node.children) checkExamples(child, file);
  else if (isC(node)) {
    checkBrackets(
      blankLiterals(blankComments(node.value)),
      locator(node.value, positionOf(node, file)),
    );
  }
}

export class PageReader {
  private readonly seen = new Set<Input>();

  constructor(
    private readonly collector: Collector,
    private readonly given: string[],
  ) {}

  async read(input: Input): Promise<void> {
    if (input.format === 'rst') return this.readRst(input);
    // remark takes longer to load than most headers take to read.
    const { parseMarkdown } = await import('./markdown/parse.js');
    this.addPage(input, parseMarkdown, (root) => {
      const found = takeMarkdownEntries(root, input.file);
      this.collector.add(found);
      if (found.code) this.collector.sources.push({ file: input.file, text: found.code });
    });
  }

  private addPage(
    input: Input,
    parse: (text: string, file: string) => Root,
    take: (root: Root) => void,
  ): void {
    if (this.seen.has(input)) return;
    this.seen.add(input);
    const root = parse(input.text, input.file);
    checkExamples(root, input.file);
    this.collector.pages.push({ file: input.file, root });
    take(root);
  }

  private readRst(input: Input): void {
    const kernelDoc = new KernelDocDirectives(this.collector, input.path, this.given);
    const parseText = /\.(rst|rest|inc)\b/i.test(basename(input.file)) ? parseRst : parsePlainText;
    const parse = (text: string, file: string): Root => parseText(expandTabs(text), file);
    this.addPage(input, parse, (root) =>
      takeRstEntries(root, input.file, {
        entry: (entry) => this.collector.add({ entries: [entry] }),
        warn: (...warning) => this.collector.diagnostics.warn(...warning),
        include: (directive, position) => {
          if (directive.name === 'kernel-doc') kernelDoc.follow(directive, position);
          else this.include(input, directive, position);
        },
      }),
    );
  }

  /** An included page becomes a page of its own, since a page has one file. */
  private include(from: Input, { argument, options }: Directive, position: Position): void {
    const name = textOf(argument);
    // The rest are docutils' own files, and text shown as it is.
    if (!/\.(rst|inc)$/.test(name) || options.has('literal') || options.has('code')) return;
    const { files, diagnostics } = this.collector;
    const path = files.find([name, `${name}.txt`].map((it) => join(dirname(from.path), it)));
    const page = path && files.readUnlessEmpty(path);
    if (page) this.readRst(page);
    if (!path)
      diagnostics.warn('missing-include', `cannot find the included page ${name}`, position);
  }
}
