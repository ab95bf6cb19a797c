// Finds and reads the declaration that a kernel-doc comment stands before.
import type { Declaration, Field, Unreadable } from '../../c/declaration.js';
import { readAggregate } from '../../c/members.js';
import { readFunction, readMacro, readTypedef } from '../../c/prototype.js';
import { cut, findOutside, type Snippet, split } from '../../c/snippet.js';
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
