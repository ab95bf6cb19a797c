// Reads one parameter or one line of members, as a document shows it: with no macro expanded.
// Taking a declaration apart first keeps a macro that is not known from spoiling all of it.
import type { CType } from '../spec/c-type.js';
import { attempt, Untranslatable, type TypeSyntax } from './ast.js';
import { Cursor } from './cursor.js';
import { parseDeclarator } from './parse-declarator.js';
import { parseConditional } from './parse-expression.js';
import { parseSpecifiers } from './parse-specifiers.js';
import { Source, tokenize } from './tokens.js';

export interface Declared {
  name?: string;
  type: CType;
}

/** No real declaration comes near this. */
const MAX_LENGTH = 4096;
const NOWHERE = { file: '', line: 1, column: 1 };

/** What the Spec keeps of a type. */
function stored(type: TypeSyntax): CType {
  switch (type.kind) {
    case 'named':
      return type.const
        ? { kind: 'named', name: type.name, const: true }
        : { kind: 'named', name: type.name };
    case 'pointer':
      return { kind: 'pointer', to: stored(type.to) };
    case 'array':
      return { kind: 'array', of: stored(type.of), ...(type.length && { length: type.length }) };
    case 'function':
      return { ...type, returns: stored(type.returns), params: type.params.map(declared) };
  }
}

function declared({ name, type }: { name?: string; type: TypeSyntax }): Declared {
  return name ? { name, type: stored(type) } : { type: stored(type) };
}

function parseVariables(context: 'member' | 'param', text: string): Declared[] | undefined {
  const cursor = new Cursor(tokenize(new Source(text, NOWHERE)));
  const { type } = parseSpecifiers(cursor);
  const variables: Declared[] = [];
  do {
    variables.push(declared(parseDeclarator(cursor, type)));
    if (context === 'member' && cursor.accept(':')) parseConditional(cursor);
  } while (context === 'member' && cursor.accept(','));
  return cursor.isAtEnd ? variables : undefined;
}

/** What `source` declares, or undefined if it is not C. */
export function readVariables(context: 'member' | 'param', source: string): Declared[] | undefined {
  const text = source.trim().replace(/\s+/g, ' ');
  const variables =
    text.length <= MAX_LENGTH ? attempt(() => parseVariables(context, text)) : undefined;
  return variables instanceof Untranslatable ? undefined : variables;
}
