// The part of a declaration that gives a name its pointers, arrays and parameters.
import type { Attributes, FunctionSyntax, Place, TypeSyntax } from './ast.js';
import type { Cursor } from './cursor.js';
import { ASM, isIdentifier, looksLikeMacro, QUALIFIERS } from './keywords.js';
import { parseAttributes, skipUnknown, startsAttribute } from './parse-attributes.js';
import { parseAssignment } from './parse-expression.js';
import { parseSpecifiers, precedesDeclarator } from './parse-specifiers.js';
import { spell } from './tokens.js';

/** An abstract declarator has no name. */
export interface Declared {
  name?: string;
  type: TypeSyntax;
  attributes: Attributes;
  at: Place;
}

type Wrap = (type: TypeSyntax) => TypeSyntax;

function parsePointer(cursor: Cursor, attributes: Attributes): Wrap {
  const own: TypeSyntax & { kind: 'pointer' } = { kind: 'pointer', to: undefined! };
  for (;;) {
    parseAttributes(cursor, attributes);
    if (QUALIFIERS.has(cursor.peek().text)) {
      const qualifier = QUALIFIERS.get(cursor.take().text);
      if (qualifier) own[qualifier] = true;
    } else if (precedesDeclarator(cursor)) skipUnknown(cursor, attributes);
    else return (to) => ({ ...own, to });
  }
}

function parseArray(cursor: Cursor): Wrap {
  while (cursor.is('static') || QUALIFIERS.has(cursor.peek().text)) cursor.take();
  if (cursor.accept(']')) return (of) => ({ kind: 'array', of });
  const from = cursor.at;
  const size = parseAssignment(cursor);
  const length = spell(cursor.tokens.slice(from, cursor.at));
  cursor.expect(']');
  return (of) => ({ kind: 'array', of, length, size });
}

function parseParameters(cursor: Cursor): Wrap {
  const own: Omit<FunctionSyntax, 'returns'> = { kind: 'function', params: [] };
  while (!cursor.is(')') && !own.variadic) {
    if (cursor.accept('...')) own.variadic = true;
    else {
      const { name, type } = parseDeclarator(cursor, parseSpecifiers(cursor).type);
      if (type.kind !== 'named' || type.name !== 'void')
        own.params.push(name ? { name, type } : { type });
      if (name) cursor.declare(name, false);
      if (!cursor.is(')')) cursor.expect(',');
    }
  }
  cursor.expect(')');
  const { kind, ...rest } = own;
  return (returns) => ({ kind, returns, ...rest });
}

/** Whether the parenthesis here groups a declarator, and does not open a list of parameters. */
function opensGroup(cursor: Cursor): boolean {
  if (!cursor.is('(')) return false;
  if (cursor.is('*', 1) || cursor.is('(', 1) || startsAttribute(cursor, 1)) return true;
  const word = cursor.peek(1);
  if (!isIdentifier(word) || cursor.isType(word.text)) return false;
  const isConvention =
    looksLikeMacro(word) && cursor.is('*', 2) && cursor.is('(', cursor.pastBrackets());
  return isConvention || (cursor.is(')', 2) && /^[([]$/.test(cursor.peek(3).text));
}

/** Fills in `found`, and returns what the declarator does to the type before it. */
function parseWraps(cursor: Cursor, found: Omit<Declared, 'type'>): Wrap {
  const wraps: Wrap[] = [];
  parseAttributes(cursor, found.attributes);
  if (precedesDeclarator(cursor)) skipUnknown(cursor, found.attributes);
  for (; cursor.accept('*'); cursor.deepen()) wraps.push(parsePointer(cursor, found.attributes));
  let inner: Wrap | undefined;
  if (opensGroup(cursor)) {
    cursor.take();
    inner = cursor.nested(() => parseWraps(cursor, found));
    cursor.expect(')');
  } else if (isIdentifier(cursor.peek())) {
    found.at = cursor.place;
    found.name = cursor.take().text;
  }
  const suffixes: Wrap[] = [];
  for (; !startsAttribute(cursor); cursor.deepen()) {
    if (cursor.accept('[')) suffixes.unshift(parseArray(cursor));
    else if (cursor.accept('(')) suffixes.unshift(cursor.scoped(() => parseParameters(cursor)));
    else break;
  }
  const all = [...wraps, ...suffixes, ...(inner ? [inner] : [])];
  return (base) => all.reduce((type, wrap) => wrap(type), base);
}

export function parseDeclarator(cursor: Cursor, base: TypeSyntax): Declared {
  const found: Omit<Declared, 'type'> = { attributes: {}, at: cursor.place };
  const type = cursor.nested(() => parseWraps(cursor, found))(base);
  for (;;) {
    parseAttributes(cursor, found.attributes);
    const token = cursor.peek();
    const endsPrototype =
      type.kind === 'function' && isIdentifier(token) && /^[;{]$/.test(cursor.peek(1).text);
    if (!found.name || !(ASM.has(token.text) || looksLikeMacro(token) || endsPrototype)) {
      return { ...found, type };
    }
    skipUnknown(cursor, found.attributes);
  }
}

/** A type with no name after it, as in a cast. */
export function parseTypeName(cursor: Cursor): TypeSyntax {
  const { type, name } = parseDeclarator(cursor, parseSpecifiers(cursor).type);
  if (name) throw cursor.unexpected();
  return type;
}
