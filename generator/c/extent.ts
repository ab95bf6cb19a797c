// Finds where declarations end, without parsing them. Comments must have been blanked.
import { blankPreprocessor } from './normalize.js';
import { closingOf, cut, findOutside, type Snippet } from './snippet.js';

type Keyword = 'struct' | 'union' | 'enum' | 'typedef';

/** The code of the declaration at the start of `code`, up to its semicolon or body. */
export function extentOf(subject: { keyword?: Keyword }, code: Snippet): Snippet {
  const start = code.text.search(/^ *(?:[^#\s]|# *define\b)/m);
  const rest = cut(code, start < 0 ? code.text.length : start);
  if (!subject.keyword && rest.text.startsWith('#')) {
    return cut(rest, 0, /^(?:.*\\\n)*.*/.exec(rest.text)![0].length);
  }
  const text = rest.text.includes('#') ? blankPreprocessor(rest.text) : rest.text;
  const end = findOutside(text, subject.keyword ? ';' : ';{');
  return cut({ text, offset: rest.offset }, 0, end < 0 ? text.length : end);
}

/** The kind of type that the declaration at the start of `code` defines, if it defines one. */
export function keywordOf(code: Snippet): Keyword | undefined {
  const head = extentOf({}, code).text;
  const aggregate = /^(?:typedef\s+)?(struct|union|enum)\b(?:\s+__\w+(?:\(\(.*\)\))?)*\s*\w*$/;
  const keyword = aggregate.exec(head)?.[1] as Keyword | undefined;
  if (keyword && extentOf({ keyword }, code).text.includes('{')) return keyword;
  return /^typedef\b/.test(head) ? 'typedef' : undefined;
}

/** The outermost braces of a file, less those of `extern "C"`, as the offsets of each pair. */
export function outerBraces(syntax: string): [open: number, close: number][] {
  const text = blankPreprocessor(syntax);
  const pairs: [number, number][] = [];
  for (let open = -1; (open = text.indexOf('{', open + 1)) >= 0;) {
    if (/\bextern\s*$/.test(text.slice(Math.max(0, open - 40), open))) continue;
    const close = closingOf(text, open);
    // The branches of an #if may each open a brace that is closed once.
    const end = close < 0 ? text.indexOf('\n}', open) : close;
    if (end < 0) break;
    pairs.push([open, end]);
    open = end;
  }
  return pairs;
}
