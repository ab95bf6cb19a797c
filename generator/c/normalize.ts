// Rewrites that make kernel C plain C. Each keeps every other character's line and column.
import { attributeShape } from './attributes.js';

const LITERAL = String.raw`"(?:[^"\\\n]|\\[^])*"?|'(?:[^'\\\n]|\\.){1,8}'`;
const COMMENT = String.raw`/\*[^]*?(?:\*/|$)|//.*`;

/** As many spaces as `text` has characters, with its line ends. */
export function blank(text: string): string {
  return text.replace(/[^\n]+/g, (line) => ' '.repeat(line.length));
}

export interface Comment {
  text: string;
  offset: number;
}

/** Every comment of a C text. One that is never closed runs to the end. */
export function commentsOf(text: string): Comment[] {
  const comments: Comment[] = [];
  for (const match of text.matchAll(new RegExp(`${LITERAL}|(${COMMENT})`, 'g'))) {
    if (match[1]) comments.push({ text: match[1], offset: match.index });
  }
  return comments;
}

export function blankComments(text: string): string {
  const pattern = new RegExp(`${LITERAL}|(${COMMENT})`, 'g');
  return text.replace(pattern, (match, comment?: string) => (comment ? blank(match) : match));
}

/** The offset past the parentheses that open at `from`, after any space; else `from`. */
function skipArguments(text: string, from: number): number {
  const opening = /\s*\(/y;
  opening.lastIndex = from;
  if (!opening.test(text)) return from;
  for (let at = opening.lastIndex, depth = 1; at < text.length && text[at] !== ';'; at++) {
    if (text[at] === '(') depth++;
    else if (text[at] === ')' && --depth === 0) return at + 1;
  }
  return from;
}

/** Blanks the kernel's attributes, such as `__must_check`, `__rcu` and `__releases(lock)`. */
export function blankAttributes(text: string): string {
  const words = new RegExp(`${LITERAL}|${COMMENT}|(\\w+)`, 'g');
  let result = '';
  let copied = 0;
  for (let match; (match = words.exec(text));) {
    const shape = match[1] && attributeShape(match[1]);
    if (!shape) continue;
    if (shape === 'call') {
      const end = skipArguments(text, words.lastIndex);
      if (end === words.lastIndex) continue;
      words.lastIndex = end;
    }
    result += text.slice(copied, match.index) + blank(text.slice(match.index, words.lastIndex));
    copied = words.lastIndex;
  }
  return result + text.slice(copied);
}
