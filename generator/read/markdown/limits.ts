// Refuses, before remark sees it, what would take remark minutes or all of the stack.
import { startOf } from '../../diagnostics.js';
import { MAX_NESTING, tooDeep, tooLarge } from '../input/limits.js';

const MAX_CHARACTERS = 2 << 20;
/** In one paragraph, list, quote or table. */
const MAX_LINES_AND_MARKS = 5000;

const CONTAINER = /[ \t]*(?:>|(?:[-*+]|\d{1,9}[.)])(?=[ \t]))/y;
const MARK = /[*[\]<`]|(?<![^\W_])_|_(?![^\W_])/g;

/** Whether a line, unless it lies in a fence or a comment, ends every block before it. */
export function mayStartPiece(lines: string[], index: number): boolean {
  const line = lines[index]!;
  const continues = /^(?:[\s>]|(?:[-*+]|\d+[.)])(?:\s|$)|$)/.test(line);
  return /^#{1,6} /.test(line) || (lines[index - 1] === '' && !continues);
}

export function checkMarkdown(text: string, file: string): void {
  if (text.length > MAX_CHARACTERS)
    throw tooLarge('this page', '2 MiB for Markdown', startOf(file));
  const lines = text.split('\n');
  let fence = '';
  let block = { line: 1, size: 0 };
  for (const [index, line] of lines.entries()) {
    if (fence) {
      if (line.trim().startsWith(fence)) fence = '';
      continue;
    }
    fence = /^(?:`{3,}(?!.*`)|~{3,})/.exec(line)?.[0] ?? '';
    if (mayStartPiece(lines, index)) block = { line: index + 1, size: 0 };
    if (line) block.size += 1 + (line.match(MARK)?.length ?? 0);
    CONTAINER.lastIndex = 0;
    for (let depth = 1; CONTAINER.test(line); depth++) {
      const position = { file, line: index + 1, column: CONTAINER.lastIndex };
      if (depth > MAX_NESTING) throw tooDeep('lists and quotes', position);
    }
    if (block.size > MAX_LINES_AND_MARKS) {
      const limit = `${MAX_LINES_AND_MARKS} lines and marks (* _ \` [ ] <)`;
      throw tooLarge('this paragraph, list or table', limit, { file, line: block.line, column: 1 });
    }
  }
}
