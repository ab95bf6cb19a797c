// Finds and reads the declaration that a kernel-doc comment stands before.
import type { Declaration, Unreadable } from '../../c/declaration.js';
import { readAggregate } from '../../c/members.js';
import { blankPreprocessor, blankSnippets } from '../../c/normalize.js';
import { readFunction, readMacro, readTypedef } from '../../c/prototype.js';
import { cut, findOutside, type Snippet, split } from '../../c/snippet.js';
import type { Subject } from './comment.js';

const SYSCALL = /^SYSCALL_DEFINE\d\s*\(([^]*)\)$/;
const TRACEPOINT =
  /^(?:TRACE_EVENT\w*\s*\(|DEFINE_EVENT\w*\s*\(\s*\w+\s*,)\s*(\w+)\s*,\s*TP_PROTO\s*\(([^]*)/;

/** The prototype that a system call's or a tracepoint's macro stands for. */
function expanded(source: Snippet): string | undefined {
  const syscall = SYSCALL.exec(source.text)?.[1];
  if (syscall !== undefined) {
    const [name, ...args] = split({ text: syscall, offset: 0 }, ',').map(({ text }) => text);
    const params = args.map((arg, index) => (index % 2 ? ` ${arg}` : `${index ? ',' : ''}${arg}`));
    return `long sys_${name}(${params.join('')})`;
  }
  const [, name, rest] = TRACEPOINT.exec(source.text) ?? [];
  return rest && `void trace_${name}(${rest.slice(0, findOutside(rest, ')'))})`;
}

/** Blanks what lies between a `private:` comment and the next `public:` one, or the last brace. */
function hidePrivate(source: Snippet, comments: Snippet[]): Snippet {
  const hidden: Snippet[] = [];
  let from: number | undefined;
  const hideTo = (end: number): void => {
    if (from !== undefined && end > from)
      hidden.push({ text: source.text.slice(from, end), offset: from });
    from = undefined;
  };
  for (const { text, offset } of comments) {
    if (/^\/\*\s*private:/i.test(text)) from ??= offset - source.offset;
    else if (/^\/\*\s*public:/i.test(text)) hideTo(offset - source.offset);
  }
  hideTo(source.text.lastIndexOf('}'));
  // Braces stay, so that a region may start inside a nested struct and end outside it.
  const parts = hidden.flatMap(({ text, offset }) =>
    [...text.matchAll(/[^{}]+/g)].map((match) => ({
      text: match[0],
      offset: offset + match.index,
    })),
  );
  const text = blankSnippets(source.text, parts);
  return { ...source, text };
}

/** The code of the declaration at the start of `code`, up to its semicolon or body. */
export function extentOf(subject: Subject, code: Snippet): Snippet {
  const start = code.text.search(/^ *(?:[^#\s]|# *define\b)/m);
  const rest = cut(code, start < 0 ? code.text.length : start);
  if (!subject.keyword && rest.text.startsWith('#')) {
    return cut(rest, 0, /^(?:.*\\\n)*.*/.exec(rest.text)![0].length);
  }
  const text = rest.text.includes('#') ? blankPreprocessor(rest.text) : rest.text;
  const end = findOutside(text, subject.keyword ? ';' : ';{');
  return cut({ text, offset: rest.offset }, 0, end < 0 ? text.length : end);
}

/** `comments` are those inside the declaration. */
export function readTarget(
  subject: Subject,
  source: Snippet,
  comments: Snippet[],
): Declaration | Unreadable {
  const { text, offset } = source;
  if (!text) return { problem: 'no declaration follows it', offset };
  const define = /^# *define\s+/.exec(text);
  if (define) return readMacro(cut(source, define[0].length));
  if (subject.keyword === 'typedef') {
    if (/^typedef\b/.test(text)) return readTypedef(cut(source, 'typedef'.length));
    return { problem: 'what follows it is not a typedef', offset };
  }
  if (subject.keyword) return readAggregate(hidePrivate(source, comments));
  const keyword = /^(typedef\b|(?:struct|union|enum)(?=\s*\w*$))/.exec(text)?.[0];
  if (keyword) return { problem: `its first line should start with '${keyword}'`, offset };
  const prototype = expanded(source);
  const result = readFunction(prototype ? { text: prototype, offset } : source);
  if (!prototype || 'problem' in result) return result;
  return { ...result, fields: result.fields?.map((field) => ({ ...field, offset })) };
}
