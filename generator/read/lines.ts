// Pieces of lines that remember where they stand, and mdast positions made from them.
import type { Code, Nodes } from 'mdast';
import type { Position } from '../spec/position.js';

export interface Point {
  line: number;
  column: number;
}

/** The end of a line, from `column` on. It has no trailing spaces, so a blank one is empty. */
export interface Line extends Point {
  text: string;
}

export function linesOf(text: string, firstLine = 1): Line[] {
  return text.split('\n').map((text, index) => ({ text, line: firstLine + index, column: 1 }));
}

export function indentOf({ text }: Line): number {
  let width = 0;
  while (text[width] === ' ') width++;
  return width;
}

/** The line less its first `count` characters. */
export function shift({ text, line, column }: Line, count: number): Line {
  return { text: text.slice(count), line, column: column + count };
}

export function unindent(line: Line): Line {
  return line.text[0] === ' ' ? shift(line, indentOf(line)) : line;
}

/** Removes the indentation that all of the lines share. */
export function dedent(lines: Line[]): Line[] {
  const width = lines.reduce(
    (least, line) => (line.text ? Math.min(least, indentOf(line)) : least),
    Infinity,
  );
  return width === Infinity || width === 0 ? lines : lines.map((line) => shift(line, width));
}

/** Removes blank lines from both ends. */
export function trimLines(lines: Line[]): Line[] {
  const first = lines.findIndex((line) => line.text);
  return first < 0 ? [] : lines.slice(first, lines.findLastIndex((line) => line.text) + 1);
}

export function textOf(lines: Line[]): string {
  return lines.map((line) => line.text).join('\n');
}

export function spanOf(first: Line, last = first): { start: Point; end: Point } {
  return {
    start: { line: first.line, column: first.column },
    end: { line: last.line, column: last.column + last.text.length },
  };
}

export function positionOf(place: Nodes | Point, file: string): Position {
  const point = 'line' in place ? place : place.position?.start;
  return { file, line: point?.line ?? 1, column: point?.column ?? 1 };
}

/** A code node that starts at its first line of code, or at `fallback` if it has none. */
export function codeNode(lines: Line[], lang: string | null, fallback: Line): Code {
  const code = dedent(trimLines(lines));
  const position = spanOf(code[0] ?? fallback, code.at(-1));
  return { type: 'code', lang, meta: null, value: textOf(code), position };
}

/** The index of the last of the ascending `offsets` that is at most `offset`. */
export function indexAt(offsets: number[], offset: number): number {
  let [low, high] = [0, offsets.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (offsets[middle]! <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Maps offsets in `text` to positions, where each of its lines starts in `origin`'s column. */
export function locator(text: string, origin: Position): (offset: number) => Position {
  const starts = [0];
  for (let at = -1; (at = text.indexOf('\n', at + 1)) >= 0;) starts.push(at + 1);
  return (offset) => {
    const index = indexAt(starts, offset);
    const column = origin.column + offset - starts[index]!;
    return { file: origin.file, line: origin.line + index, column };
  };
}
