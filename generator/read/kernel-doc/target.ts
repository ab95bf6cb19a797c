// Finds and reads the declaration that a kernel-doc comment stands before.
import type { Declaration, Field, Unreadable } from '../../c/declaration.js';
import { readAggregate } from '../../c/members.js';
import { blankPreprocessor } from '../../c/normalize.js';
import { readFunction, readMacro, readTypedef } from '../../c/prototype.js';
import { closingOf, cut, findOutside, type Snippet, split } from '../../c/snippet.js';
import { indexAt } from '../lines.js';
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

/** Drops the members that lie between a `private:` comment and the next `public:` one. */
function publicFields(fields: Field[], comments: Snippet[]): Field[] {
  const marks = comments.filter(({ text }) => /^\/\*\s*(private|public):/i.test(text));
  const offsets = marks.map(({ offset }) => offset);
  return fields.filter(({ offset }) => {
    const mark = marks[indexAt(offsets, offset)];
    return !mark || mark.offset > offset || /^\/\*\s*public/i.test(mark.text);
  });
}

/** The code of the declaration at the start of `code`, up to its semicolon or body. */
export function extentOf(subject: Pick<Subject, 'keyword'>, code: Snippet): Snippet {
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
  subject: Partial<Subject>,
  source: Snippet,
  comments: Snippet[],
): Declaration | Unreadable {
  const { text, offset } = source;
  if (!text) return { problem: 'no declaration follows it', offset };
  const define = /^# *define\s+/.exec(text);
  if (define) return readMacro(cut(source, define[0].length));
  const { keyword, name } = subject;
  if (keyword && keyword !== 'typedef') {
    const type = readAggregate(source, name);
    if ('problem' in type) return type;
    if ((type.kind === 'enum') !== (keyword === 'enum')) {
      return { problem: `what follows it is '${type.kind} ${type.name}'`, offset };
    }
    return { ...type, fields: publicFields(type.fields!, comments) };
  }
  if (/^typedef\b/.test(text)) {
    const type = readTypedef(cut(source, 'typedef'.length));
    if (keyword || 'returns' in type) return type;
  }
  if (keyword) return { problem: 'what follows it is not a typedef', offset };
  const missing = /^(typedef\b|(?:struct|union|enum)(?=\s*\w*$))/.exec(text)?.[0];
  if (missing) return { problem: `its first line should start with '${missing}'`, offset };
  const prototype = expanded(source);
  const result = readFunction(prototype ? { text: prototype, offset } : source, {
    orPointer: true,
  });
  if (!prototype || 'problem' in result) return result;
  return { ...result, fields: result.fields?.map((field) => ({ ...field, offset })) };
}

/** The keyword that kernel-doc would have for the declaration at the start of `code`. */
export function keywordOf(code: Snippet): Subject['keyword'] {
  const head = extentOf({}, code).text;
  const aggregate = /^(?:typedef\s+)?(struct|union|enum)\b(?:\s+__\w+(?:\(\(.*\)\))?)*\s*\w*$/;
  const keyword = aggregate.exec(head)?.[1] as Subject['keyword'];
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
