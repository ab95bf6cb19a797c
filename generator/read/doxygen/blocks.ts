// Finds the comments that Doxygen takes for documentation.
import type { Snippet } from '../../c/snippet.js';
import type { Position } from '../../spec/position.js';
import { commentLines } from '../kernel-doc/comment.js';
import { type Line, shift } from '../lines.js';

/** One block comment, or a run of line comments. */
export interface DocBlock {
  offset: number;
  lines: Line[];
  /** It has a `<`, and so describes what stands before it. */
  trails: boolean;
}

/** A row of stars or slashes is a banner. */
const MARKER = /^(?:\/\*\*(?![*/])|\/\*!|\/\/\/(?!\/)|\/\/!)(<?) ?/;

/** `margin` is the column in which the text's lines start. */
export function docBlocks(
  comments: Snippet[],
  locate: (offset: number) => Position,
  margin: number,
): DocBlock[] {
  const blocks: DocBlock[] = [];
  let run: DocBlock | undefined;
  for (const comment of comments) {
    const { text, offset } = comment;
    const marker = MARKER.exec(text);
    if (!marker) continue;
    const start = locate(offset);
    const trails = marker[1] === '<';
    const isLine = text.startsWith('//');
    const lines = isLine
      ? [shift({ ...start, text: text.trimEnd() }, marker[0].length)]
      : commentLines(comment, start, margin, marker[0].length);
    if (isLine && !trails && run?.lines.at(-1)!.line === start.line - 1) {
      run.lines.push(...lines);
      continue;
    }
    blocks.push({ offset, lines, trails });
    run = isLine && !trails ? blocks.at(-1) : undefined;
  }
  return blocks;
}
