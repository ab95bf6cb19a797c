// Declarations, inside a function or outside, and function definitions.
import { attempt, Untranslatable } from './ast.js';
import type { Definition, DefinitionOf, Statement } from './ast.js';
import type { Cursor } from './cursor.js';
import { merged } from './parse-attributes.js';
import { parseDeclarator, type Declared } from './parse-declarator.js';
import { parseInitializer } from './parse-expression.js';
import { parseSpecifiers } from './parse-specifiers.js';
import { parseBlock } from './parse-statement.js';

/** With `isTolerant`, a body that does not parse becomes one statement that says so. */
function parseBody(
  cursor: Cursor,
  { type }: DefinitionOf<'function'>,
  isTolerant: boolean,
): Statement[] {
  const from = cursor.at;
  const body = attempt(() =>
    cursor.scoped(() => {
      for (const { name } of type.params) if (name) cursor.declare(name, false);
      return parseBlock(cursor);
    }),
  );
  if (!(body instanceof Untranslatable)) return body;
  if (!isTolerant) throw body;
  cursor.at = from;
  cursor.skipBrackets();
  const what = `code that fails to parse (${body.message})`;
  return [{ kind: 'unsupported', what, at: { ...body.position, text: '' } }];
}

/** A variable becomes a `declare`, and anything else a `define`. */
export function parseDeclaration(cursor: Cursor, isTolerant = false): Statement[] {
  const { type: base, storage, attributes: shared } = parseSpecifiers(cursor);
  const defined = (definition: Definition): Statement => ({
    kind: 'define',
    definition,
    at: definition.at,
  });
  const statements = base.definition ? [defined(base.definition)] : [];
  if (cursor.accept(';')) return statements;
  do {
    const declared: Declared = parseDeclarator(cursor, base);
    const { name, type, at } = declared;
    if (!name) throw cursor.unexpected();
    const attributes = merged(shared, declared.attributes);
    cursor.declare(name, storage.has('typedef'));
    if (storage.has('typedef'))
      statements.push(defined({ kind: 'typedef', name, type, attributes, at }));
    else if (type.kind === 'function') {
      const definition: Definition = {
        kind: 'function',
        name,
        type,
        isStatic: storage.has('static'),
        at,
      };
      statements.push(defined(definition));
      if (!cursor.is('{') || !cursor.isAtFileScope) continue;
      definition.body = parseBody(cursor, definition, isTolerant);
      return statements;
    } else {
      const init = cursor.accept('=') ? parseInitializer(cursor) : undefined;
      const isExtern = storage.has('extern');
      const isStatic = storage.has('static') || isExtern;
      statements.push({ kind: 'declare', name, type, init, isStatic, isExtern, attributes, at });
    }
  } while (cursor.accept(','));
  cursor.expect(';');
  return statements;
}
