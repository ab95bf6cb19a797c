// Rewrites that make kernel C plain C. Each keeps every other character's line and column.
import { attributeShape } from './attributes.js';
import type { Snippet } from './snippet.js';

const LITERAL = String.raw`"(?:[^"\\\n]|\\[^])*"?|'(?:[^'\\\n]|\\.){1,8}'`;
const COMMENT = String.raw`/\*[^]*?(?:\*/|$)|//(?:\\ *\n|.)*`;

/** As many spaces as `text` has characters, with its line ends. */
export function blank(text: string): string {
  if (!text.includes('\n')) return ' '.repeat(text.length);
  return text.replace(/[^\n]+/g, (line) => ' '.repeat(line.length));
}

/** Blanks parts of `text`, which are in order and do not overlap. */
export function blankSnippets(text: string, parts: Snippet[]): string {
  let result = '';
  for (const part of parts) result += text.slice(result.length, part.offset) + blank(part.text);
  return result + text.slice(result.length);
}

/** Every comment of a C text. One that is never closed runs to the end. */
export function commentsOf(text: string): Snippet[] {
  const comments: Snippet[] = [];
  for (const match of text.matchAll(new RegExp(`${LITERAL}|(${COMMENT})`, 'g'))) {
    if (match[1]) comments.push({ text: match[1], offset: match.index });
  }
  return comments;
}

export function blankComments(text: string): string {
  return blankSnippets(text, commentsOf(text));
}

/** Whether `offset` is on a line that starts with `#`, or that continues another. */
function isInDirective(text: string, offset: number): boolean {
  const start = text.lastIndexOf('\n', offset) + 1;
  return text[start - 2] === '\\' || /^\s*#/.test(text.slice(start, Math.min(offset, start + 80)));
}

/**
 * Like `blankComments`, but leaves no spaces that only end a line, so the code is far shorter.
 * Each comment comes with its offset in that code.
 */
export function separateComments(text: string): { code: string; comments: Snippet[] } {
  const pieces: string[] = [];
  let [copied, length] = [0, 0];
  const comments = commentsOf(text).map((comment) => {
    const before = text.slice(copied, comment.offset);
    copied = comment.offset + comment.text.length;
    let filler = '';
    let lastLine = 0;
    // A comment does not end the directive that it stands in.
    const lineEnd =
      comment.text.includes('\n') && isInDirective(text, comment.offset) ? '\\\n' : '\n';
    for (let at; (at = comment.text.indexOf('\n', lastLine)) >= 0; lastLine = at + 1)
      filler += lineEnd;
    if (text[copied] !== '\n') filler += ' '.repeat(comment.text.length - lastLine);
    pieces.push(before, filler);
    length += before.length + filler.length;
    return { text: comment.text, offset: length - filler.length };
  });
  return { code: pieces.join('') + text.slice(copied), comments };
}

/** Blanks string and character literals, whose brackets and semicolons are not syntax. */
export function blankLiterals(code: string): string {
  return code.replace(new RegExp(LITERAL, 'g'), blank);
}

/** The offset past the parentheses that open at `from`, after any space; else `from`. */
function skipArguments(text: string, from: number): number {
  const opening = /\s*\(/y;
  opening.lastIndex = from;
  if (!opening.test(text)) return from;
  // No attribute is this long, and looking further for each of many would take quadratic time.
  const limit = Math.min(text.length, from + 1000);
  for (let at = opening.lastIndex, depth = 1; at < limit && text[at] !== ';'; at++) {
    if (text[at] === '(') depth++;
    else if (text[at] === ')' && --depth === 0) return at + 1;
  }
  return from;
}

const WORDS = new RegExp(`${LITERAL}|${COMMENT}|(\\w+)`, 'g');

/** The kernel's attributes, such as `__must_check`, `__rcu` and `__releases(lock)`. */
export function attributesOf(text: string): Snippet[] {
  const attributes: Snippet[] = [];
  WORDS.lastIndex = 0;
  for (let match; (match = WORDS.exec(text));) {
    const shape = match[1] && attributeShape(match[1]);
    if (!shape) continue;
    if (shape === 'call') {
      const end = skipArguments(text, WORDS.lastIndex);
      if (end === WORDS.lastIndex) continue;
      WORDS.lastIndex = end;
    }
    attributes.push({ text: text.slice(match.index, WORDS.lastIndex), offset: match.index });
  }
  return attributes;
}

export function blankAttributes(text: string): string {
  return blankSnippets(text, attributesOf(text));
}

/** Blanks preprocessor lines, with their continuations. */
export function blankPreprocessor(text: string): string {
  return text.replace(/^ *#(?:.*\\\n)*.*/gm, blank);
}
