// Reads the doc comments of a C file: kernel-doc, and outside a kernel tree gtk-doc and Doxygen too.
import { quoted } from '../../c/declaration.js';
import { extentOf } from '../../c/extent.js';
import { blankLiterals, separateComments } from '../../c/normalize.js';
import type { Snippet } from '../../c/snippet.js';
import type { Diagnostic } from '../../diagnostics.js';
import type { Position } from '../../spec/position.js';
import type { Topic } from '../../spec/symbol.js';
import { docBlocks } from '../doxygen/blocks.js';
import { OtherStyles } from '../doxygen/other-styles.js';
import { type Entry, joinEntry } from '../entry/entry.js';
import { checkBrackets } from '../input/limits.js';
import { isNamedFromTree } from '../input/tree.js';
import { locator, positionOf, trimLines, unindent } from '../lines.js';
import { commentLines, CommentReader, subjectOf } from './comment.js';
import { commentParagraphs } from './prose.js';
import { readTarget } from './target.js';

export interface KernelDoc {
  entries: Entry[];
  topics: Topic[];
  /** About the comments that gave neither. */
  problems: Diagnostic[];
  /** The text with its comments blanked. */
  code: string;
}

class FileReader implements KernelDoc {
  readonly entries: Entry[] = [];
  readonly topics: Topic[] = [];
  readonly problems: Diagnostic[] = [];
  readonly code: string;
  private readonly syntax: string;
  private readonly locate: (offset: number) => Position;

  constructor(
    text: string,
    private readonly origin: Position,
    kernelDocOnly: boolean,
  ) {
    const { code, comments } = separateComments(text);
    this.code = code;
    this.syntax = blankLiterals(code);
    this.locate = locator(code, origin);
    checkBrackets(this.syntax, this.locate);
    const opens = ({ text, offset }: Snippet): boolean =>
      text.startsWith('/**\n') && (offset === 0 || code[offset - 1] === '\n');
    const starts = comments.flatMap((comment, index) => (opens(comment) ? [index] : []));
    const blocks = kernelDocOnly ? [] : docBlocks(comments, this.locate, origin.column);
    const others = new OtherStyles(this, this.syntax, blocks, origin.file, this.locate);
    const taken = others.read(new Set(starts.map((index) => comments[index]!.offset)));
    for (const [order, index] of starts.entries()) {
      if (taken.has(comments[index]!.offset)) continue;
      const next = starts[order + 1] ?? comments.length;
      this.readComment(comments.slice(index, next), comments[next]?.offset ?? code.length);
    }
    this.entries.sort((a, b) => a.symbol.position.line - b.symbol.position.line);
  }

  private skip(rule: string, message: string, position: Position): void {
    this.problems.push({ severity: 'warning', rule, message, position });
  }

  /** Reads a kernel-doc comment, given the plain comments and the offset up to the next one. */
  private readComment([comment, ...later]: Snippet[], limit: number): void {
    const { file } = this.origin;
    const start = this.locate(comment!.offset);
    const lines = commentLines(comment!, start, this.origin.column).slice(1);
    const [first, ...rest] = trimLines(lines);
    const position = first ? positionOf(unindent(first), file) : start;
    const title = first && /^ *DOC:(.*)/.exec(first.text)?.[1];
    if (title !== undefined) {
      const text = commentParagraphs(rest, file, { kernelDoc: true });
      this.topics.push({ title: title.trim() || 'Introduction', position, text });
      return;
    }
    const subject = first && subjectOf(first);
    if (!subject) {
      const expected = "its first line is not 'name - summary'";
      return this.skip(
        'not-kernel-doc',
        `this comment opens with '/**', but ${expected}`,
        position,
      );
    }
    const { offset } = comment!;
    const source = extentOf(subject, { text: this.syntax.slice(offset, limit), offset });
    const end = source.offset + source.text.length;
    const inside = later.filter(({ offset }) => offset > source.offset && offset < end);
    const declaration = readTarget(subject, source, inside);
    const named = quoted(`${subject.keyword ?? ''} ${subject.name}`);
    if ('problem' in declaration) {
      const message = `the comment for ${named} is left out: ${declaration.problem}`;
      const place = source.text ? this.locate(declaration.offset) : position;
      return this.skip('unreadable-declaration', message, place);
    }
    // Allocators are called through a macro that has the name without this suffix.
    if (declaration.name === `${subject.name}_noprof`) declaration.name = subject.name;
    if (declaration.name !== subject.name) {
      const message = `the comment for ${named} is left out: it stands before '${declaration.name}'`;
      return this.skip('wrong-name', message, position);
    }
    const reader = new CommentReader(file);
    reader.readMain([subject.rest, ...rest]);
    for (const inner of inside.filter(({ text }) => /^\/\*\*\s/.test(text))) {
      reader.readInline(commentLines(inner, this.locate(inner.offset), this.origin.column));
    }
    this.entries.push(joinEntry(declaration, reader.text, position, this.locate));
  }
}

/** `origin` is the position of the text's first character. */
export function readKernelDoc(
  text: string,
  origin: Position,
  kernelDocOnly = isNamedFromTree(origin.file),
): KernelDoc {
  const { entries, topics, problems, code } = new FileReader(text, origin, kernelDocOnly);
  return { entries, topics, problems, code };
}
