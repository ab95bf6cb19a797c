// The text of a kernel-doc comment: its first line, its parameters and its sections.
import type { Snippet } from '../../c/snippet.js';
import type { Position } from '../../spec/position.js';
import type { Paragraph } from '../../spec/prose.js';
import { EntryText, sectionTitle } from '../entry/entry.js';
import { indentOf, type Line, positionOf, shift, unindent } from '../lines.js';
import type { Dialect } from '../prose/passage.js';
import { commentParagraphs } from './prose.js';

/** What the first line of a comment says that it documents. */
export interface Subject {
  keyword?: 'struct' | 'union' | 'enum' | 'typedef';
  name: string;
  /** The rest of the line: the start of the summary. */
  rest: Line;
}

const TYPE_SUBJECT = /^(struct|union|enum|typedef)\b\s*(\w*)(?:\s*\(\))?/;
const SUBJECT = /^(?:define\s+)?(\w+)(?:\s*\([\w, ]*\))?(?=\s*(?:[-:–—]|$))/;
const OPENING = /^(?:@([\w.]+(?:->\w+)*)|(\w+))\s*:(?!:)\s*/;

/**
 * The lines of a comment, less its delimiters and the star and one space that start each line.
 * `margin` is the column in which lines start: past 1 in a page's indented code. `opening` is
 * the width of the first delimiter.
 */
export function commentLines(
  comment: Snippet,
  start: Position,
  margin: number,
  opening = /^\/\** ?/.exec(comment.text)![0].length,
): Line[] {
  const { text } = comment;
  let end = text.endsWith('*/') ? text.length - 2 : text.length;
  while (text[end - 1] === '*') end--;
  const lines = text.slice(0, Math.max(1, end)).split('\n');
  return lines.map((raw, index) => {
    const width = index === 0 ? opening : /^ *(?:\* ?)?/.exec(raw)![0].length;
    const column = (index === 0 ? start.column : margin) + width;
    return { text: raw.slice(width).trimEnd(), line: start.line + index, column };
  });
}

export function subjectOf(first: Line): Subject | undefined {
  const line = unindent(first);
  const type = TYPE_SUBJECT.exec(line.text);
  const match = type ?? SUBJECT.exec(line.text);
  if (!match) return undefined;
  const after = shift(line, match[0].length);
  const rest = shift(after, /^\s*[-:–—]*\s*/.exec(after.text)![0].length);
  if (!type) return { name: match[1]!, rest };
  return { keyword: type[1] as Subject['keyword'], name: type[2]!, rest };
}

/** Sorts lines into the parts of an entry. */
export class CommentReader {
  readonly text = new EntryText();
  private readonly dialect: Dialect = { kernelDoc: true };
  private target: Paragraph[] = [];
  private lines: Line[] = [];

  /** `titleOf` tells which words open a section, when a colon follows. */
  constructor(
    private readonly file: string,
    private readonly titleOf = sectionTitle,
  ) {}

  /** Reads the comment before a declaration. `lines` starts with the summary. */
  readMain(lines: Line[]): void {
    const summary = this.target;
    for (const [index, line] of lines.entries()) {
      if (index > 0 && this.opens(line)) continue;
      if (index > 0 && this.endsAt(line, lines[index - 1]!, summary)) {
        this.switchTo(this.text.section('Description'));
      }
      this.lines.push(line);
    }
    this.switchTo([]);
    this.text.summary = summary.flat();
  }

  /** Reads a comment among the members, and tells whether it described one. */
  readInline(lines: Line[]): boolean {
    const first = lines.findIndex((line) => line.text);
    if (!lines[first]?.text.trimStart().startsWith('@') || !this.opens(lines[first])) return false;
    this.lines = [...this.lines, ...lines.slice(first + 1)];
    this.switchTo([]);
    return true;
  }

  /** A blank line ends the summary. It ends another part unless indented text follows. */
  private endsAt(line: Line, before: Line, summary: Paragraph[]): boolean {
    if (this.target === summary) return !line.text;
    const resumes = line.text !== '' && before.text === '' && indentOf(line) === 0;
    return resumes && this.lines.findLast(({ text }) => text) !== undefined;
  }

  private opens(line: Line): boolean {
    const start = unindent(line);
    const match = OPENING.exec(start.text);
    if (!match) return false;
    const { 0: whole, 1: param, 2: word } = match;
    const title = word ? this.titleOf(word) : /^returns?$/i.test(param ?? '') && 'Return';
    if (!title && !param) return false;
    const position = positionOf(start, this.file);
    this.switchTo(title ? this.text.section(title) : this.text.param(param!, position));
    this.lines.push(shift(start, whole.length));
    return true;
  }

  private switchTo(target: Paragraph[]): void {
    for (const text of commentParagraphs(this.lines, this.file, this.dialect))
      this.target.push(text);
    this.target = target;
    this.lines = [];
  }
}
