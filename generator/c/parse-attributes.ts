// GNU and C23 attributes, and the kernel's words for them.
import type { Attributes } from './ast.js';
import { attributeShape } from './attributes.js';
import type { Cursor } from './cursor.js';
import { integerAt } from './literals.js';
import { parseArgument, parseAssignment } from './parse-expression.js';

/** What `aligned` with no argument means on wasm32. */
const LARGEST_ALIGNMENT = 16;
/** These change a layout in ways that are not followed. */
const NOT_FOLLOWED = /^(?:mode|vector_size|ext_vector_type|scalar_storage_order|ms_struct)$/;

function parseOne(cursor: Cursor, into: Attributes): void {
  const at = cursor.place;
  const name = cursor.take().text.replace(/^__(.+)__$/, '$1');
  if (name === 'packed') into.packed = true;
  if (NOT_FOLLOWED.test(name)) into.unknown = name;
  if (name === 'cleanup') into.cleanup = cursor.peek(1).text;
  if (name === 'aligned') {
    const isStated = cursor.accept('(');
    (into.aligned ??= []).push(
      isStated ? parseAssignment(cursor) : integerAt(LARGEST_ALIGNMENT, at),
    );
    if (isStated) cursor.expect(')');
  } else if (cursor.is('(')) cursor.skipBrackets();
}

export function startsAttribute(cursor: Cursor, ahead = 0): boolean {
  const { kind, text } = cursor.peek(ahead);
  if (kind !== 'name') return text === '[' && cursor.is('[', ahead + 1);
  const shape = /^(?:_Alignas|alignas|__declspec)$/.test(text) ? 'call' : attributeShape(text);
  return shape === 'word' || (shape === 'call' && cursor.is('(', ahead + 1));
}

/** Reads any attributes that come next. */
export function parseAttributes(cursor: Cursor, into: Attributes = {}): Attributes {
  while (startsAttribute(cursor)) {
    const { text } = cursor.peek();
    if (text.startsWith('__attribute') || text === '[') {
      const [open, close] = text === '[' ? ['[', ']'] : ['(', ')'];
      if (text !== '[') cursor.take();
      cursor.expect(open);
      cursor.expect(open);
      while (!cursor.accept(close)) if (!cursor.accept(',')) parseOne(cursor, into);
      cursor.expect(close);
    } else if (/lignas$/.test(text)) {
      cursor.at += 2;
      const operand = parseArgument(cursor);
      const { at } = operand;
      (into.aligned ??= []).push(
        operand.kind === 'type' ? { kind: 'alignof', operand, at } : operand,
      );
      cursor.expect(')');
    } else {
      // The primitives define the words that change a layout; one that gets here has no definition.
      if (/align|packed|^__declspec/i.test(text) && !/assume/.test(text)) into.unknown = text;
      cursor.take();
      if (attributeShape(text) !== 'word') cursor.skipBrackets();
    }
  }
  return into;
}

/** Passes over a word that can only be a macro for an attribute, with its arguments. */
export function skipUnknown(cursor: Cursor, into: Attributes): void {
  into.unknown = cursor.take().text;
  if (cursor.is('(') && !cursor.is('*', 1)) cursor.skipBrackets();
}

export function merged(...all: Attributes[]): Attributes {
  const aligned = all.flatMap((each) => each.aligned ?? []);
  return Object.assign({}, ...all, aligned.length > 0 ? { aligned } : {});
}
