// Reads function prototypes, macro heads and typedefs.
import type { CType, FunctionType } from '../spec/c-type.js';
import { type Declaration, type Field, quoted, type Unreadable } from './declaration.js';

import { attributesOf, blank, blankSnippets } from './normalize.js';
import { closingOf, cut, findOutside, type Snippet, split } from './snippet.js';
import { isKeyword } from './keywords.js';
import { readVariables, type Declared } from './variable.js';

type Result = Declaration | Unreadable;

const STORAGE = /\b(static|extern|inline|__inline__|__inline|_Noreturn)\b/g;
const TRAILING_MACROS =
  /^(?:\s*(?:(?:__\w+|[A-Z][A-Z\d_]+)\b(?:\s*\([^;]*?\))?|[a-z]+_\w+\b(?:\([\d, ]*\))?)){0,4}$/;

function readParams(list: Snippet): Field[] | Unreadable {
  if (list.text === '' || list.text === 'void') return [];
  const fields: Field[] = [];
  const names = new Set<string | undefined>();
  for (const { text, offset } of split(list, ',')) {
    const [param]: Partial<Declared>[] =
      text === '...' ? [{ name: text }] : (readVariables('param', text) ?? []);
    if (names.has('...')) return { problem: 'a parameter follows the ellipsis', offset };
    if (!text) return { problem: 'a parameter is missing between commas', offset };
    if (!param) return { problem: `the parameter ${quoted(text)} is not valid C`, offset };
    if (param.name && names.has(param.name)) {
      return { problem: `two parameters are named '${param.name}'`, offset };
    }
    names.add(param.name);
    fields.push({ name: param.name, type: param.type, offset });
  }
  return fields;
}

function fieldsOf(type: FunctionType, offset: number): Field[] {
  const fields: Field[] = type.params.map((param) => ({ ...param, offset }));
  return type.variadic ? [...fields, { name: '...', offset }] : fields;
}

/** Reads a declarator whole, which is needed where the name stands inside parentheses. */
function readWhole(kind: 'function' | 'typedef', source: Snippet, orPointer: boolean): Result {
  const { offset } = source;
  const [{ name, type } = {}] = readVariables('member', source.text) ?? [];
  if (!name || !type) return { problem: `${quoted(source.text)} is not valid C`, offset };
  const declaration: Declaration = { kind, name, offset, attributes: [] };
  const callable: CType = orPointer && type.kind === 'pointer' ? type.to : type;
  if (callable.kind === 'function') {
    return { ...declaration, returns: callable.returns, fields: fieldsOf(callable, offset) };
  }
  return kind === 'typedef' ? declaration : { problem: `'${name}' is not a function`, offset };
}

function readPlainFunction(source: Snippet, orPointer: boolean): Result {
  const { text, offset } = source;
  const open = text.indexOf('(');
  if (open < 0) return { problem: `${quoted(text)} has no parameter list`, offset };
  const close = closingOf(text, open);
  if (close < 0) return { problem: 'its brackets do not match', offset: offset + open };
  const head = cut(source, 0, open);
  const tail = cut(source, close + 1);
  const isNested = /^\(\s*\*/.test(text.slice(open)) || tail.text.startsWith('(');
  if (isNested) return readWhole('function', source, orPointer);
  const onlyMacrosFollow = tail.text.length <= 200 && TRAILING_MACROS.test(tail.text);
  const macro = /\b(?:__\w+|[A-Z][A-Z\d_]+|^\w+)$/.exec(head.text.slice(-100));
  if (macro && !onlyMacrosFollow && tail.text.includes('(') && text.length < 2000) {
    // Those were the arguments of an attribute that is not on the list.
    const from = head.text.length - macro[0].length;
    const attribute = { text: text.slice(from, close + 1), offset: from };
    return readPlainFunction(cut({ text: blankSnippets(text, [attribute]), offset }, 0), orPointer);
  }
  if (/^\w+$/.test(head.text)) return { problem: `'${head.text}' has no return type`, offset };
  const [result, ...others] = readVariables('member', `${head.text}()`) ?? [];
  if (!result?.name || others.length > 0 || result.type.kind !== 'function') {
    return { problem: `${quoted(head.text)} is not a return type and a name`, offset };
  }
  if (!onlyMacrosFollow) {
    return { problem: `${quoted(tail.text)} follows the parameters`, offset: tail.offset };
  }
  const fields = readParams(cut(source, open + 1, close));
  if ('problem' in fields) return fields;
  return {
    kind: 'function',
    name: result.name,
    offset,
    fields,
    returns: result.type.returns,
    attributes: [],
  };
}

/**
 * Reads a prototype without its semicolon or body. Comments must have been blanked. With
 * `orPointer`, a pointer to a function counts as one, as in a table of operations.
 */
export function readFunction(source: Snippet, { orPointer = false } = {}): Result {
  const found = attributesOf(source.text);
  const text = blankSnippets(source.text, found).replace(STORAGE, blank);
  const result = readPlainFunction(cut({ text, offset: source.offset }, 0), orPointer);
  if ('problem' in result) return result;
  // Those between the parentheses belong to parameters.
  const [open, close] = [text.indexOf('('), text.lastIndexOf(')')];
  const own = found.filter(({ offset }) => offset < open || offset > close);
  const attributes = own.map(({ text }) => text.replace(/\s+/g, ' '));
  return { ...result, offset: source.offset, attributes };
}

/** Reads `NAME` or `NAME(a, b)` at the start of `source`, as they stand after `#define`. */
export function readMacro(source: Snippet): Result {
  const { offset } = source;
  const name = /^[A-Za-z_]\w*/.exec(source.text)?.[0];
  if (!name || isKeyword(name)) return { problem: 'the macro has no name', offset };
  const macro: Declaration = { kind: 'macro', name, offset, attributes: [] };
  if (source.text[name.length] !== '(') return macro;
  const close = source.text.indexOf(')');
  if (close < 0) return { problem: 'its brackets do not match', offset };
  const text = source.text.slice(0, close).replaceAll('\\\n', ' \n');
  const list = cut({ text, offset }, name.length + 1);
  const params = list.text ? split(list, ',') : [];
  const bad = params.find(({ text }) => !/^([A-Za-z_]\w*|(\w+\s*)?\.\.\.)$/.test(text));
  if (bad) return { problem: `${quoted(bad.text)} is not a macro parameter`, offset: bad.offset };
  const fields = params.map(({ text, offset }) => ({ name: text.replace(/\s/g, ''), offset }));
  return { ...macro, fields };
}

/** Reads what follows the word `typedef`, without its semicolon. */
export function readTypedef(source: Snippet): Result {
  let text = blankSnippets(source.text, attributesOf(source.text));
  const open = findOutside(text, '{');
  // The members are not a typedef's to document, and may hold anything.
  if (open >= 0) text = `int ${text.slice(closingOf(text, open) + 1)}`;
  return readWhole('typedef', { text, offset: source.offset }, true);
}
