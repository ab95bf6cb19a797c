// Reads C types off tree-sitter's declarations.
import type { CType, FunctionType } from '../spec/c-type.js';
import type { Node } from './parser.js';

export interface Declared {
  name?: string;
  type: CType;
}

const TAGGED = /^(struct|union|enum)_specifier$/;

function specifierName(specifier: Node | null): string {
  if (!specifier) return 'int';
  const keyword = TAGGED.exec(specifier.type)?.[1];
  if (!keyword) return specifier.text.replace(/\s+/g, ' ');
  const tag = specifier.childForFieldName('name');
  return tag ? `${keyword} ${tag.text}` : keyword;
}

/**
 * The type that a declaration's declarators start from. Takes any node with a `type` field: a
 * declaration, definition, member, parameter, typedef, or the `type_descriptor` of a cast.
 */
export function baseType(declaration: Node): CType {
  const name = specifierName(declaration.childForFieldName('type'));
  const isConst = declaration.namedChildren.some(
    (child) => child.type === 'type_qualifier' && child.text === 'const',
  );
  return isConst ? { kind: 'named', name, const: true } : { kind: 'named', name };
}

function functionType(returns: CType, list: Node | null): FunctionType {
  const type: FunctionType = { kind: 'function', returns, params: [] };
  for (const child of list?.namedChildren ?? []) {
    if (child.type === 'variadic_parameter') type.variadic = true;
    if (child.type !== 'parameter_declaration') continue;
    const param = declared(baseType(child), child.childForFieldName('declarator'));
    const isVoid = param.type.kind === 'named' && param.type.name === 'void';
    if (!isVoid) type.params.push(param);
  }
  return type;
}

/** The name and type that `declarator` gives to `base`. An abstract declarator has no name. */
export function declared(base: CType, declarator: Node | null): Declared {
  let type = base;
  for (let node = declarator; node;) {
    let inner = node.childForFieldName('declarator');
    switch (node.type.replace(/^abstract_/, '')) {
      case 'pointer_declarator':
        type = { kind: 'pointer', to: type };
        break;
      case 'array_declarator': {
        const length = node.childForFieldName('size')?.text.replace(/\s+/g, ' ');
        type = length ? { kind: 'array', of: type, length } : { kind: 'array', of: type };
        break;
      }
      case 'function_declarator':
        type = functionType(type, node.childForFieldName('parameters'));
        break;
      case 'parenthesized_declarator':
      case 'attributed_declarator':
        inner = node.namedChildren.find((child) => child.type !== 'comment') ?? null;
        break;
      case 'init_declarator':
        break;
      default:
        return node.text ? { name: node.text, type } : { type };
    }
    node = inner;
  }
  return { type };
}
