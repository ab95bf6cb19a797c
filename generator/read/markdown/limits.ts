import { MAX_NESTING, tooDeep } from '../input/limits.js';

const CONTAINER = /[ \t]*(?:>|(?:[-*+]|\d{1,9}[.)])(?=[ \t]))/y;

/** Refuses, before remark sees it, what would take remark minutes or all of the stack. */
export function checkMarkdown(text: string, file: string): void {
  for (const [index, line] of text.split('\n').entries()) {
    CONTAINER.lastIndex = 0;
    for (let depth = 1; CONTAINER.test(line); depth++) {
      const position = { file, line: index + 1, column: CONTAINER.lastIndex };
      if (depth > MAX_NESTING) throw tooDeep('lists and quotes', position);
    }
  }
}
