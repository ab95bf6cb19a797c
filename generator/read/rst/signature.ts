// What the argument of a C domain directive declares.
import { nameIn } from '../../c/outline.js';
import type { RootContent } from 'mdast';
import type { Declaration, Unreadable } from '../../c/declaration.js';
import { readFunction, readMacro } from '../../c/prototype.js';
import { cut, type Snippet } from '../../c/snippet.js';
import type { SymbolKind } from '../../spec/symbol.js';
import type { Line } from '../lines.js';
import { Passage } from '../prose/passage.js';

type Result = Declaration | Unreadable;

/** The signatures of a directive: one to a line, unless a bracket is open or a `\` ends it. */
export function signaturesOf(lines: Line[]): Line[][] {
  const signatures: Line[][] = [];
  let depth = 0;
  let complete = true;
  for (const line of lines) {
    if (complete) signatures.push([]);
    signatures.at(-1)!.push(line);
    depth += line.text.split('(').length - line.text.split(')').length;
    complete = depth <= 0 && /\);?$/.test(line.text);
  }
  return signatures;
}

/** kernel-doc names a macro or a function typedef alone, and declares it in a later paragraph. */
function readNamed(source: Snippet, body: RootContent[]): Result {
  const texts = body.slice(0, 4).map((node) => new Passage([node]).text);
  const at = texts.findIndex((text) => /^`.*\)`$/.test(text) && text.includes(`${source.text} (`));
  const [first] = body;
  if (at >= 0) body.splice(at, 1);
  const text = texts[at]?.slice(1, -1) ?? source.text;
  let result: Result;
  if (at >= 0 && first?.type === 'paragraph' && texts[0]!.startsWith('Typedef:')) {
    const [, colon, ...rest] = first.children;
    const summary = colon?.type === 'text' ? [{ ...colon, value: ` ${colon.value.slice(1)}` }] : [];
    body[0] = { ...first, children: [...summary, ...rest] };
    result = readFunction({ ...source, text });
    if ('name' in result) result.kind = 'typedef';
  } else result = readMacro({ ...source, text: text.replace(' (', '(') });
  if (at < 0 || 'problem' in result) return result;
  const { offset } = source;
  return { ...result, fields: result.fields?.map((field) => ({ ...field, offset })) };
}

/** `role` is the directive's name after `c:`. Blocks that only declare are taken out of `body`. */
export function readSignature(role: string, text: string, body: RootContent[]): Result {
  const source = cut({ text, offset: 0 }, 0);
  // Before Sphinx 3, kernel-doc wrote a macro as a function without types.
  const isUntyped = /^\w+ ?\([\w,.\s]*\)$/.test(source.text) && !/\w\s+\w/.test(source.text);
  if (role === 'macro' || isUntyped) return readNamed(source, body);
  if (role === 'function') return readFunction(source);
  const keyword = /^(struct|union|enum)\b/.exec(source.text)?.[0];
  const kind = (keyword ?? (role === 'type' ? 'typedef' : role)) as SymbolKind;
  const name = nameIn(source.text.slice(0, 400));
  if (!name) return { problem: 'it has no name', offset: source.offset };
  return { kind, name, offset: source.offset, attributes: [] };
}
