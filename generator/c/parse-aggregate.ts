// Structs, unions and enums.
import { attempt, Untranslatable } from './ast.js';
import type { Attributes, DefinitionOf, Field, TypeSyntax } from './ast.js';
import type { Cursor } from './cursor.js';
import { OMITTED } from './informal.js';
import { isIdentifier, looksLikeMacro } from './keywords.js';
import { merged, parseAttributes, skipUnknown } from './parse-attributes.js';
import { parseDeclarator } from './parse-declarator.js';
import { parseConditional } from './parse-expression.js';
import { parseSpecifiers, precedesDeclarator, startsKnownType } from './parse-specifiers.js';
import { spell } from './tokens.js';

type Members = DefinitionOf<'struct'>['members'];

/** Passes a static assertion. One outside any function is kept, if its condition parses. */
export function skipAssertion(cursor: Cursor): boolean {
  if (!/^(?:_Static_assert|static_assert)$/.test(cursor.peek().text)) return false;
  const { place: at, at: from } = cursor;
  cursor.at += 2;
  const condition = cursor.isAtFileScope && attempt(() => parseConditional(cursor));
  if (condition && !(condition instanceof Untranslatable))
    cursor.assertions.push({ condition, at });
  cursor.at = from + 1;
  cursor.skipBrackets();
  return true;
}

function parseMemberLine(cursor: Cursor): Field[] {
  const { type: base, attributes: shared } = parseSpecifiers(cursor);
  const isAnonymous = base.definition?.kind === 'struct' && !base.name.includes(' ');
  if (cursor.accept(';')) {
    if (isAnonymous) return [{ name: '', type: base, attributes: shared }];
    if (/^(?:struct|union|enum)\b/.test(base.name)) return [];
    // A line that declares no name is a macro for members.
    return [{ name: '', type: { kind: 'named', name: `${shared.unknown ?? base.name};` } }];
  }
  const fields: Field[] = [];
  do {
    const { name = '', type, attributes } = parseDeclarator(cursor, base);
    const width = cursor.accept(':') ? parseConditional(cursor) : undefined;
    if ((!name && !width) || type.kind === 'function') throw cursor.unexpected();
    fields.push({
      name,
      type,
      width,
      attributes: merged(shared, parseAttributes(cursor, attributes)),
    });
  } while (cursor.accept(','));
  if (!cursor.is('}')) cursor.expect(';');
  return fields;
}

/** A line that does not parse, as when its macro is unknown, becomes a member of no known type. */
function parseMembers(cursor: Cursor): Members {
  const members: Members = [];
  while (!cursor.accept('}')) {
    if (cursor.accept(';') || skipAssertion(cursor)) continue;
    const from = cursor.at;
    const line = cursor.is(OMITTED) ? ['omitted' as const] : attempt(() => parseMemberLine(cursor));
    if (Array.isArray(line)) members.push(...line);
    if (Array.isArray(line) && line[0] !== 'omitted') continue;
    cursor.at = from;
    const isMacro =
      isIdentifier(cursor.peek()) && (cursor.is('(', 1) || looksLikeMacro(cursor.peek()));
    if (line instanceof Untranslatable && !isMacro) throw line;
    while (!cursor.is(';') && !cursor.is('}') && !cursor.isAtEnd) cursor.skipBrackets();
    const name = spell(cursor.tokens.slice(from, Math.min(cursor.at, from + 12)));
    if (line instanceof Untranslatable) members.push({ name: '', type: { kind: 'named', name } });
  }
  return members;
}

function parseEnumerators(cursor: Cursor): DefinitionOf<'enum'>['enumerators'] {
  const enumerators = [];
  while (!cursor.accept('}')) {
    if (cursor.accept(OMITTED)) cursor.at += 2;
    if (cursor.accept(',') || cursor.is('}')) continue;
    const name = cursor.name();
    if (looksLikeMacro(cursor.peek())) skipUnknown(cursor, {});
    parseAttributes(cursor);
    cursor.declare(name, false);
    enumerators.push({ name, value: cursor.accept('=') ? parseConditional(cursor) : undefined });
    if (!cursor.is('}')) cursor.expect(',');
  }
  return enumerators;
}

/** Reads from `struct`, `union` or `enum`. With no tag, the type's name is its keyword alone. */
export function parseTagged(cursor: Cursor, isInTypedef: boolean): TypeSyntax & { kind: 'named' } {
  const at = cursor.place;
  const { text: keyword, pack } = cursor.take();
  const attributes: Attributes = parseAttributes(cursor);
  const afterWord = cursor.is('(', 1) ? cursor.pastBrackets(1) : 1;
  const isBeforeTag = isIdentifier(cursor.peek(afterWord)) && cursor.is('{', afterWord + 1);
  if (looksLikeMacro(cursor.peek()) && isBeforeTag) skipUnknown(cursor, attributes);
  const tag = isIdentifier(cursor.peek()) ? cursor.take().text : undefined;
  const isFixed = keyword === 'enum' && cursor.is(':') && startsKnownType(cursor, 1);
  const underlying = isFixed
    ? (cursor.take(), cursor.nested(() => parseSpecifiers(cursor).type))
    : undefined;
  if (!cursor.accept('{')) {
    if (!tag) throw cursor.unexpected();
    return { kind: 'named', name: `${keyword} ${tag}` };
  }
  const content = cursor.nested(() =>
    keyword === 'enum'
      ? { kind: 'enum' as const, underlying, enumerators: parseEnumerators(cursor) }
      : { kind: 'struct' as const, members: parseMembers(cursor), pack },
  );
  parseAttributes(cursor, attributes);
  // After a tagged type, `NAME;` is far more often an attribute's macro than a variable.
  const isMacro =
    looksLikeMacro(cursor.peek()) &&
    (cursor.is('(', 1) || (isInTypedef ? precedesDeclarator(cursor) : tag));
  if (isMacro) skipUnknown(cursor, attributes);

  // A typedef's name serves as the tag, unless another type has that tag.
  const { text: word } = cursor.peek();
  const isAlias = isInTypedef && isIdentifier(cursor.peek()) && cursor.is(';', 1);
  const alias = isAlias && !cursor.definesTag(word) && word;
  const name = tag || alias ? `${keyword} ${tag ?? alias}` : keyword;
  const definition: DefinitionOf<'struct' | 'enum'> = { ...content, name, at, attributes };
  const isFoundByName = cursor.isAtFileScope && name !== keyword;
  if (isFoundByName) cursor.hoisted.push(definition);
  if (cursor.isAtFileScope && definition.kind === 'enum') {
    for (const { name } of definition.enumerators) {
      cursor.hoisted.push({ kind: 'enumerator', name, of: definition, at });
    }
  }
  return isFoundByName ? { kind: 'named', name } : { kind: 'named', name, definition };
}
