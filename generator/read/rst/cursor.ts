import type { BlockContent, Paragraph } from 'mdast';
import { dedent, indentOf, type Line, type Point, shift, spanOf } from '../lines.js';
import { parseInline } from './inline.js';

/** What the blocks of one page share. */
export interface PageState {
  file: string;
  /** Title adornments in order of first use, which is what gives a title its level. */
  titleStyles: string[];
  /** The language of `::` blocks, as the last `highlight` directive set it. */
  literalLang: string | null;
}

/** Reads the construct at the cursor and moves past it, or declines and leaves the cursor. */
export type BlockRule = (cursor: Cursor) => BlockContent[] | undefined;

/** A place in the lines of one block, whose own indentation has been removed. */
export class Cursor {
  at = 0;

  constructor(
    readonly lines: Line[],
    readonly page: PageState,
    /** Reads the lines of a block inside this one. */
    readonly parse: (lines: Line[]) => BlockContent[],
  ) {}

  get line(): Line {
    return this.lines[this.at]!;
  }

  /** The text of a line at or after the cursor; empty past the end. */
  peek(ahead = 0): string {
    return this.lines[this.at + ahead]?.text ?? '';
  }

  /** Moves to the next line with text, and tells whether there is one. */
  skipBlank(): boolean {
    while (this.at < this.lines.length && !this.peek()) this.at++;
    return this.at < this.lines.length;
  }

  takeWhile(accepts: (line: Line) => boolean): Line[] {
    const start = this.at;
    while (this.at < this.lines.length && accepts(this.line)) this.at++;
    return this.lines.slice(start, this.at);
  }

  /** The lines that are blank or indented by at least `width`. */
  takeIndented(width = 1): Line[] {
    return this.takeWhile((line) => !line.text || indentOf(line) >= width);
  }

  /** The rest of this line after a marker, and the indented lines that continue it. */
  takeHanging(markerWidth: number): Line[] {
    const first = shift(this.lines[this.at++]!, markerWidth);
    return [first, ...dedent(this.takeIndented())];
  }

  /** From `first` to the last line with text before the cursor. */
  spanFrom(first: Line): { start: Point; end: Point } {
    let last = this.at - 1;
    while (last > 0 && !this.lines[last]!.text) last--;
    return spanOf(first, this.lines[last]);
  }
}

export function paragraphNode(lines: Line[]): Paragraph {
  const position = spanOf(lines[0]!, lines.at(-1));
  return { type: 'paragraph', children: parseInline(lines), position };
}
