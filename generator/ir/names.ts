// C's names and strings as TypeScript's.

/** Keywords, and the names that emitted code relies on. */
const RESERVED = new Set(
  `arguments as async await break case catch class const continue debugger default delete do else
  enum eval export extends false finally for function if implements import in instanceof interface
  let new null package private protected public return static super switch this throw true try
  typeof undefined var void while with yield NaN Infinity globalThis exports require
  Array Atomics BigInt Boolean Error Int32Array Math Number Object Record SharedArrayBuffer String
  TypeError Box C Kernel Member View ViewType at cast element intCell kernel loadPointer pointerCell
  same scenario statics storePointer`.split(/\s+/),
);

const VIEW_PROPERTIES = new Set([
  'words',
  'index',
  'buffer',
  'byteOffset',
  ...Object.getOwnPropertyNames(Object.prototype),
]);

/** The runtime's views, which emitted code names wherever C has their types. */
const VIEWS = /^(?:Atomic|ListHead|Mutex|RcuHead|Refcount|Spinlock)_*$/;

export function safeName(name: string): string {
  return VIEWS.test(name) ? `${name}_` : unreserved(name);
}

function unreserved(name: string): string {
  const identifier = name.replace(/[^\w$]/g, '_').replace(/^(?=\d|$)/, '_');
  // `new_` must stay apart from what `new` becomes.
  return RESERVED.has(identifier.replace(/_+$/, '')) ? `${identifier}_` : identifier;
}

export function propertyName(member: string): string {
  // `index_` must stay apart from what `index` becomes.
  const isTaken = [member, member.replace(/_+$/, '')].some((name) => VIEW_PROPERTIES.has(name));
  return isTaken ? `${member}_` : member.replace(/[^\w$]/g, '_');
}

/** `struct list_head` gives `ListHead`, and `refcount_t` gives `Refcount`. */
export function viewName(cName: string): string {
  const words = cName
    .replace(/^(?:struct|union) /, '')
    .replace(/_t$/, '')
    .split(/[^A-Za-z\d]+/);
  return unreserved(words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join(''));
}

/** Line separators, and what test runners and bundlers search for even inside strings. */
const UNSAFE_IN_STRINGS = /[\u2028\u2029]|@(?=vitest-|jest-)|(?<=sourceMappingURL)=/g;

/** A string literal that holds `text`, whatever is in it. */
export function quote(text: string): string {
  const literal = JSON.stringify(text).replace(
    UNSAFE_IN_STRINGS,
    (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return text.includes("'") || text.includes('\\')
    ? literal
    : `'${literal.slice(1, -1).replaceAll('\\"', '"')}'`;
}

export function indent(lines: string[]): string[] {
  return lines.map((line) => (line ? `  ${line}` : line));
}
