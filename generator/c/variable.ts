// Reads one parameter or one line of members. Taking a declaration apart first, and parsing the
// parts, keeps a macro that the grammar does not know from spoiling all of it.
import type { CType } from '../spec/c-type.js';
import { baseType, type Declared, declared } from './declarator.js';
import { blank } from './normalize.js';
import { type Node, parseC } from './parser.js';

const KEYWORD =
  /^(auto|break|case|char|const|continue|default|do|double|else|enum|extern|float|for|goto|if|inline|int|long|register|restrict|return|short|signed|sizeof|static|struct|switch|typedef|union|unsigned|void|volatile|while)$/;
const PLAIN =
  /^(const )?((?:struct|union|enum) \w+|(?:(?:unsigned|long) ){0,2}(?:unsigned|long|short|char|int)|void|([A-Za-z_]\w*))\b ?(\**) ?(?:([A-Za-z_]\w*)(?:\[(\w*)\])?|\(\*([A-Za-z_]\w*)\) ?\( ?([^()]*?) ?\))?$/;
/** What may be a macro for an attribute: a reserved or upper-case name, with any arguments. */
const MACRO = /\b(?:__\w+|[A-Z][A-Z\d_]+)\b(?: ?\((?!\*)(?:[^()]|\([^()]*\))*\))?/g;
/** The parser's error recovery is slow on long text, and no real declaration comes near this. */
const MAX_LENGTH = 4096;

export function isKeyword(word: string): boolean {
  return KEYWORD.test(word);
}

/** Most declarations are a type, stars and a name, or point to a function of such. They need no parser. */
function readPlain(text: string): Declared | undefined {
  const match = PLAIN.exec(text);
  if (!match) return undefined;
  const { 1: isConst, 2: typeName, 3: alias, 4: stars, 6: length, 7: pointer, 8: list } = match;
  const name = pointer ?? match[5];
  if ((alias && isKeyword(alias)) || (name && isKeyword(name))) return undefined;
  let type: CType = { kind: 'named', name: typeName! };
  if (isConst) type.const = true;
  for (let depth = 0; depth < stars!.length; depth++) type = { kind: 'pointer', to: type };
  if (length !== undefined) type = { kind: 'array', of: type, ...(length && { length }) };
  if (pointer) {
    const params = list && list !== 'void' ? list.split(/ ?, ?/).map(readPlain) : [];
    if (!params.every((param) => param !== undefined)) return undefined;
    type = { kind: 'pointer', to: { kind: 'function', returns: type, params } };
  }
  return name ? { name, type } : { type };
}

function parseIn(context: 'member' | 'param', text: string): Declared[] | undefined {
  const root = parseC(context === 'member' ? `struct s { ${text}; };` : `void f(${text});`);
  try {
    if (root.hasError || root.namedChildCount !== 1) return undefined;
    const outer = root.firstNamedChild!;
    const list: Node | null | undefined =
      context === 'member'
        ? outer.childForFieldName('body')
        : outer.childForFieldName('declarator')?.childForFieldName('parameters');
    const node = list?.namedChildCount === 1 ? list.firstNamedChild : null;
    if (!node?.type.endsWith('_declaration')) return undefined;
    const base = baseType(node);
    const declarators = node.childrenForFieldName('declarator');
    return declarators.length > 0
      ? declarators.map((one) => declared(base, one))
      : [{ type: base }];
  } finally {
    root.tree.delete();
  }
}

/**
 * What `source` declares, or undefined if it is not C. Known attributes must have been blanked;
 * unknown ones are passed over where that makes sense of the rest.
 */
export function readVariables(context: 'member' | 'param', source: string): Declared[] | undefined {
  const text = source.trim().replace(/\s+/g, ' ');
  if (!text || text.length > MAX_LENGTH) return undefined;
  const plain = readPlain(context === 'member' ? text.replace(/ ?: ?\d+$/, '') : text);
  if (plain) return [plain];
  const found = parseIn(context, text);
  if (found) return found.some(({ name = '' }) => isKeyword(name)) ? undefined : found;
  const macros = [...text.matchAll(MACRO)].slice(-4).reverse();
  const without = (from: string, { 0: macro, index }: RegExpExecArray): string =>
    from.slice(0, index) + blank(macro) + from.slice(index + macro.length);
  const attempts = macros.map((macro) => without(text, macro));
  if (macros.length > 1) attempts.push(macros.slice(0, 2).reduce(without, text));
  for (const attempt of attempts) {
    const variables = parseIn(context, attempt);
    if (variables?.every(({ name }) => name && !isKeyword(name))) return variables;
  }
  return undefined;
}
